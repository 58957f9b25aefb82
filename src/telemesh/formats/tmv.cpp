#include "telemesh/formats/tmv.h"

#include <fmt/format.h>

#include <set>
#include <utility>

#include "telemesh/codec/crc32.h"
#include "telemesh/core/bytes.h"

namespace telemesh {

namespace {

constexpr std::string_view kSignature = "\x89TMV\r\n\x1A\n";
constexpr std::size_t kBeginningSize = 16;

Status check_beginning(std::string_view bytes) {
  if (bytes.empty()) return Error{"is empty."};
  if (!kSignature.starts_with(bytes.substr(0, kSignature.size()))) {
    return Error{"is not a telemesh stream: it does not begin as a .tmv file does."};
  }
  ByteReader reader(bytes);
  reader.read_bytes(kSignature.size());
  const auto version = reader.read<std::uint32_t>();
  if (reader.read<std::uint32_t>() != crc32_of(bytes.substr(0, kBeginningSize - 4)) ||
      reader.has_failed()) {
    return Error{"is cut off or damaged in its first 16 bytes. Copy it again."};
  }
  if (version > kTmvVersion) {
    return Error{fmt::format("is of version {}, and this telemesh reads up to {}. Update telemesh.",
                             version, kTmvVersion)};
  }
  return {};
}

/// The offset of the first sound header from `offset` on, or `size`.
std::uint64_t find_header(std::uint64_t offset, std::uint64_t size, ReadAt read) {
  constexpr std::size_t kBlock = 1 << 16;
  for (; offset < size; offset += kBlock) {
    const std::string_view block = read(offset, kBlock + MessageHeader::kSize);
    for (std::size_t at = block.find("TM"); at < kBlock; at = block.find("TM", at + 1)) {
      if (read_message_header(block.substr(at))) return offset + at;
    }
  }
  return size;
}

}  // namespace

std::string tmv_beginning() {
  std::string bytes(kSignature);
  ByteWriter writer(bytes);
  writer.write<std::uint32_t>(kTmvVersion);
  writer.write<std::uint32_t>(crc32_of(bytes));
  return bytes;
}

std::string tmv_ending() { return write_message({.track = Track::kEndOfFile}, {}); }

Result<TmvIndex> index_tmv(std::uint64_t size, ReadAt read) {
  if (const Status status = check_beginning(read(0, kBeginningSize)); !status)
    return status.error();
  TmvIndex index;
  const auto note = [&](std::string problem) {
    if (index.problem.empty()) index.problem = std::move(problem);
  };
  std::set<std::pair<std::uint32_t, Track>> with_key;
  std::uint64_t offset = kBeginningSize;
  while (offset + MessageHeader::kSize <= size) {
    const Result<MessageHeader> header = read_message_header(read(offset, MessageHeader::kSize));
    if (!header) {
      note(fmt::format("is damaged at byte {}; the frames there are left out.", offset));
      with_key.clear();
      offset = find_header(offset + 1, size, read);
      continue;
    }
    const TmvEntry entry{offset, *header};
    if (offset + entry.size() > size) break;
    offset += entry.size();
    if (header->track == Track::kEndOfFile) {
      if (offset < size)
        note(fmt::format("goes on after its end at byte {}; that is left out.", offset));
      return index;
    }
    if (header->is_key) with_key.emplace(header->sender, header->track);
    if (with_key.contains({header->sender, header->track})) index.entries.push_back(entry);
  }
  note(fmt::format("is cut off; it is read up to its last whole frame, which ends at byte {}.",
                   offset));
  return index;
}

}  // namespace telemesh
