#pragma once

// Matroska's elements (RFC 8794 and RFC 9559), and how they are written. Private to this layer.

#include <cstdint>
#include <string>
#include <string_view>

namespace telemesh {

enum EbmlId : std::uint32_t {
  kEbmlHeader = 0x1A45DFA3,
  kEbmlDocType = 0x4282,
  kEbmlDocTypeVersion = 0x4287,
  kEbmlDocTypeReadVersion = 0x4285,
  kEbmlVoid = 0xEC,
  kEbmlSegment = 0x18538067,
  kEbmlSeekHead = 0x114D9B74,
  kEbmlSeek = 0x4DBB,
  kEbmlSeekId = 0x53AB,
  kEbmlSeekPosition = 0x53AC,
  kEbmlInfo = 0x1549A966,
  kEbmlDuration = 0x4489,
  kEbmlTimestampScale = 0x2AD7B1,
  kEbmlMuxingApp = 0x4D80,
  kEbmlWritingApp = 0x5741,
  kEbmlTracks = 0x1654AE6B,
  kEbmlTrackEntry = 0xAE,
  kEbmlTrackNumber = 0xD7,
  kEbmlTrackUid = 0x73C5,
  kEbmlTrackType = 0x83,
  kEbmlFlagDefault = 0x88,
  kEbmlFlagLacing = 0x9C,
  kEbmlTrackName = 0x536E,
  kEbmlCodecId = 0x86,
  kEbmlCodecPrivate = 0x63A2,
  kEbmlVideo = 0xE0,
  kEbmlPixelWidth = 0xB0,
  kEbmlPixelHeight = 0xBA,
  kEbmlFourCc = 0x2EB524,
  kEbmlAttachments = 0x1941A469,
  kEbmlAttachedFile = 0x61A7,
  kEbmlFileName = 0x466E,
  kEbmlFileMediaType = 0x4660,
  kEbmlFileUid = 0x46AE,
  kEbmlFileData = 0x465C,
  kEbmlTags = 0x1254C367,
  kEbmlTag = 0x7373,
  kEbmlTargets = 0x63C0,
  kEbmlSimpleTag = 0x67C8,
  kEbmlTagName = 0x45A3,
  kEbmlTagString = 0x4487,
  kEbmlCluster = 0x1F43B675,
  kEbmlClusterTime = 0xE7,
  kEbmlBlockGroup = 0xA0,
  kEbmlBlock = 0xA1,
  kEbmlSimpleBlock = 0xA3,
  kEbmlCues = 0x1C53BB6B,
  kEbmlCuePoint = 0xBB,
  kEbmlCueTime = 0xB3,
  kEbmlCueTrackPositions = 0xB7,
  kEbmlCueTrack = 0xF7,
  kEbmlCueClusterPosition = 0xF1,
};

/// The low `count` bytes of `value`, the highest first.
inline std::string big_endian_bytes(std::uint64_t value, int count = 8) {
  std::string bytes;
  while (count-- > 0) bytes.push_back(static_cast<char>(value >> 8 * count));
  return bytes;
}

/// With as few bytes as hold it.
inline std::string shortest_bytes(std::uint64_t value) {
  int count = 1;
  while (count < 8 && value >> 8 * count != 0) ++count;
  return big_endian_bytes(value, count);
}

/// A size of `count` bytes. One with every bit set means that the size is not known.
inline std::string ebml_size(std::uint64_t size, int count) {
  const std::uint64_t mark = std::uint64_t{1} << 7 * count;
  return big_endian_bytes(mark | (size & (mark - 1)), count);
}

/// What stands in front of `size` bytes of content.
inline std::string ebml_head(EbmlId id, std::uint64_t size) {
  int count = 1;
  while ((size + 1) >> 7 * count != 0) ++count;
  return shortest_bytes(id) + ebml_size(size, count);
}

inline std::string ebml_element(EbmlId id, std::string_view content) {
  return ebml_head(id, content.size()).append(content);
}

inline std::string ebml_integer(EbmlId id, std::uint64_t value) {
  return ebml_element(id, shortest_bytes(value));
}

}  // namespace telemesh
