#pragma once

#include <string>
#include <vector>

#include "telemesh/core/bytes.h"
#include "telemesh/core/printable.h"

namespace telemesh {

inline constexpr std::size_t kMostClips = 255;
inline constexpr std::size_t kLongestClipName = 64;

inline void write_clip_names(const std::vector<std::string>& names, ByteWriter& writer) {
  writer.write<std::uint8_t>(names.size());
  for (const std::string& name : names) writer.write_block(printable(name, kLongestClipName));
}

inline std::vector<std::string> read_clip_names(ByteReader& reader) {
  std::vector<std::string> names(reader.read<std::uint8_t>());
  for (std::string& name : names) name = printable(reader.read_block(), kLongestClipName);
  return names;
}

}  // namespace telemesh
