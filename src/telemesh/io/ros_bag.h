#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "telemesh/core/function_ref.h"
#include "telemesh/io/input_file.h"

namespace telemesh {

/// Where a message is: the chunk's place in the file, and the message's in the unpacked chunk.
struct BagPlace {
  std::uint64_t chunk = 0;
  std::size_t offset = 0;
  std::size_t size = 0;
};

struct BagMessage {
  std::string_view topic;
  /// When the recorder got it.
  std::int64_t arrival_us = 0;
  std::string_view bytes;
  BagPlace place;
};

struct BagState {
  bool is_cut_off = false;
  std::size_t damaged_chunks = 0;
};

/// Visits each whole message of a ROS 1 bag with plain or LZ4 chunks, in the file's order. It does
/// not need the index, which a recorder writes last. Throws InputError if it is no such bag.
BagState scan_bag(const InputFile& file, FunctionRef<void(const BagMessage&)> visit);

/// The bytes of a message that scan_bag() visited.
std::string read_bag_message(const InputFile& file, const BagPlace& place);

}  // namespace telemesh
