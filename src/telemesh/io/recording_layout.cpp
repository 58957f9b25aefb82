#include "telemesh/io/recording_layout.h"

#include <bit>
#include <map>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/ebml.h"
#include "telemesh/io/rig_file.h"

namespace telemesh {
namespace {

constexpr const char* kVersionTag = "TELEMESH_RECORDING_VERSION";
constexpr const char* kDeviceTag = "TELEMESH_DEVICE";
constexpr const char* kTakeTag = "TELEMESH_TAKE";
constexpr const char* kStartTag = "TELEMESH_START_US";
constexpr const char* kRigAttachment = "rig.json";
/// A file that is longer than this, and has no label, is damaged rather than cut off.
constexpr std::size_t kLongestLabel = 1 << 16;

/// Up to the segment's size.
std::string recording_signature() {
  return ebml_element(kEbmlHeader, ebml_element(kEbmlDocType, "matroska") +
                                       ebml_integer(kEbmlDocTypeVersion, 2) +
                                       ebml_integer(kEbmlDocTypeReadVersion, 2)) +
         shortest_bytes(kEbmlSegment);
}

/// Places in Matroska count from here.
std::uint64_t segment_offset() { return recording_signature().size() + 8; }

/// The end of the head, which never changes.
std::string fixed_recording_info() {
  return ebml_integer(kEbmlTimestampScale, 1000) + ebml_element(kEbmlMuxingApp, "telemesh") +
         ebml_element(kEbmlWritingApp, "telemesh");
}

/// Keeps the room of a short element that is not known yet.
std::string element_or_void(const std::string& element, bool is_known) {
  return is_known ? element : ebml_element(kEbmlVoid, std::string(element.size() - 2, '\0'));
}

std::string format_track(std::uint64_t number, std::string_view title, std::string_view codec,
                         const Lens& lens) {
  constexpr int kVideoTrack = 1;
  return ebml_element(
      kEbmlTrackEntry,
      ebml_integer(kEbmlTrackNumber, number) + ebml_integer(kEbmlTrackUid, number) +
          ebml_integer(kEbmlTrackType, kVideoTrack) +
          ebml_integer(kEbmlFlagDefault, title == kColorTrack ? 1 : 0) +
          ebml_integer(kEbmlFlagLacing, 0) + ebml_element(kEbmlTrackName, title) +
          ebml_element(kEbmlCodecId, codec) +
          ebml_element(kEbmlVideo, ebml_integer(kEbmlPixelWidth, lens.width) +
                                       ebml_integer(kEbmlPixelHeight, lens.height)));
}

std::string format_tag(std::string_view name, std::string_view value) {
  return ebml_element(kEbmlSimpleTag,
                      ebml_element(kEbmlTagName, name) + ebml_element(kEbmlTagString, value));
}

std::optional<RecordingLabel> parse_label(MatroskaIndex& index, const InputFile& file) {
  const std::string where = file.path().string();
  const std::optional<std::int64_t> version = parse_integer(index.tags[kVersionTag]);
  if (version > kCameraRecordingVersion) {
    throw InputError("{} has version {}, but this telemesh reads up to {}. Update telemesh.", where,
                     *version, kCameraRecordingVersion);
  }
  const std::string& rig = index.attachments[kRigAttachment];
  const bool has_blocks = std::ranges::any_of(
      index.tracks, [](const MatroskaTrack& track) { return !track.blocks.empty(); });
  if (rig.empty() && !has_blocks && !index.damage_at && file.size() < kLongestLabel)
    return std::nullopt;
  const std::optional<std::int64_t> start_us = parse_integer(index.tags[kStartTag]);
  if (rig.empty() || !version || !start_us) {
    throw InputError("{} is damaged where it describes its camera.\nCopy it again.", where);
  }
  return RecordingLabel{parse_rig(rig, where + ": its rig.json").cameras[0], index.tags[kDeviceTag],
                        index.tags[kTakeTag], *start_us};
}

}  // namespace

std::string format_recording_head(const std::optional<RecordingEnd>& end) {
  const RecordingEnd known = end.value_or(RecordingEnd());
  const std::string seek =
      ebml_integer(kEbmlSeekId, kEbmlCues) +
      ebml_element(kEbmlSeekPosition,
                   big_endian_bytes(known.cues_offset.value_or(0) - segment_offset()));
  const std::string duration = ebml_element(
      kEbmlDuration,
      big_endian_bytes(std::bit_cast<std::uint64_t>(static_cast<double>(known.duration_us))));
  return recording_signature() +
         ebml_size(end ? known.file_size - segment_offset() : ~std::uint64_t{0}, 8) +
         element_or_void(ebml_element(kEbmlSeekHead, ebml_element(kEbmlSeek, seek)),
                         known.cues_offset.has_value()) +
         ebml_element(kEbmlInfo,
                      element_or_void(duration, known.duration_us > 0) + fixed_recording_info());
}

std::string format_recording_label(const RecordingLabel& label) {
  const Camera& camera = label.camera;
  const std::string tracks = format_track(1, kColorTrack, "V_MJPEG", camera.color_lens()) +
                             format_track(2, kDepthTrack, "V_TELEMESH/DEPTH", camera.depth) +
                             format_track(3, kMaskTrack, "V_TELEMESH/MASK", camera.depth);
  const std::string tags = ebml_element(kEbmlTargets, "") +
                           format_tag(kVersionTag, std::to_string(kCameraRecordingVersion)) +
                           format_tag(kDeviceTag, label.device) +
                           format_tag(kTakeTag, label.take_id) +
                           format_tag(kStartTag, std::to_string(label.start_us));
  // The rig's text is last, so that a label that has it is whole.
  const std::string rig = ebml_element(kEbmlFileName, kRigAttachment) +
                          ebml_element(kEbmlFileMediaType, "application/json") +
                          ebml_integer(kEbmlFileUid, 1) +
                          ebml_element(kEbmlFileData, format_rig({{camera}, ""}));
  return ebml_element(kEbmlTracks, tracks) + ebml_element(kEbmlTags, ebml_element(kEbmlTag, tags)) +
         ebml_element(kEbmlAttachments, ebml_element(kEbmlAttachedFile, rig));
}

std::string format_recorded_frame(const PackedFrame& frame, std::int64_t time_us) {
  // No time beyond the cluster's, and the flag of a key frame.
  constexpr std::string_view kTimeAndFlags("\0\0\x80", 3);
  std::string content = ebml_integer(kEbmlClusterTime, time_us);
  content.reserve(frame.size() + 64);
  std::uint64_t track = 0;
  for (const std::string* image : {&frame.jpeg, &frame.depth, &frame.mask}) {
    const std::string head = ebml_size(++track, 1).append(kTimeAndFlags);
    if (image->empty()) continue;
    content += ebml_head(kEbmlSimpleBlock, head.size() + image->size()) + head;
    content += *image;
  }
  return ebml_element(kEbmlCluster, content);
}

std::string format_recording_cues(std::span<const RecordedFrame> frames) {
  std::string points;
  std::int64_t last_second = -1;
  for (const RecordedFrame& frame : frames) {
    const std::int64_t second = frame.timestamp_us / 1'000'000;
    if (std::exchange(last_second, second) == second) continue;
    const std::string place =
        ebml_integer(kEbmlCueTrack, frame.track) +
        ebml_integer(kEbmlCueClusterPosition, frame.offset - segment_offset());
    points += ebml_element(kEbmlCuePoint, ebml_integer(kEbmlCueTime, frame.timestamp_us) +
                                              ebml_element(kEbmlCueTrackPositions, place));
  }
  return ebml_element(kEbmlCues, points);
}

bool has_recording_head(const InputFile& file) {
  const auto agrees = [&](std::uint64_t offset, std::string_view expected) {
    return expected.starts_with(file.read(offset, expected.size()));
  };
  const std::string info = fixed_recording_info();
  return agrees(0, recording_signature()) &&
         agrees(format_recording_head({}).size() - info.size(), info);
}

bool is_camera_recording(const InputFile& file) {
  return has_recording_head(file) ||
         file.read(0, kLongestLabel).find(kVersionTag) != std::string::npos;
}

RecordingContents read_recording_contents(const InputFile& file) {
  RecordingContents contents;
  if (file.size() < segment_offset()) return contents;
  contents.index = index_matroska(file);
  contents.label = parse_label(contents.index, file);
  std::map<std::uint64_t, RecordedFrame> frames;
  for (MatroskaTrack& track : contents.index.tracks) {
    std::erase_if(track.blocks,
                  [&](const MatroskaBlock& block) { return block.cluster_end > file.size(); });
    for (const MatroskaBlock& block : track.blocks) {
      frames.try_emplace(block.cluster_offset, RecordedFrame{block.time_us, block.cluster_offset,
                                                             block.cluster_end, track.number});
    }
  }
  for (const auto& entry : frames) contents.frames.push_back(entry.second);
  contents.is_finished = contents.label && contents.index.has_size && !contents.index.is_cut_off;
  return contents;
}

}  // namespace telemesh
