#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/codec/message.h"
#include "telemesh/core/function_ref.h"
#include "telemesh/core/result.h"

namespace telemesh {

inline constexpr std::uint32_t kTmvVersion = 1;

/// A .tmv file is these bytes, messages, and tmv_ending() (docs/protocol.md).
std::string tmv_beginning();
std::string tmv_ending();

struct TmvEntry {
  /// Of the message in the file.
  std::uint64_t offset = 0;
  MessageHeader header;

  [[nodiscard]] std::size_t size() const { return MessageHeader::kSize + header.payload_size; }
};

struct TmvIndex {
  /// The whole messages whose groups are whole up to them, in the file's order.
  std::vector<TmvEntry> entries;
  /// The first thing that is wrong, reading on from the file's name. Empty if nothing is.
  std::string problem;
};

/// Gives `count` bytes from `offset` on, or fewer at the end. They are valid until the next call.
using ReadAt = FunctionRef<std::string_view(std::uint64_t offset, std::size_t count)>;

/// Reads the headers of a file of `size` bytes, and no payloads. An error, which reads on from the
/// file's name, if it is not a .tmv of a known version.
Result<TmvIndex> index_tmv(std::uint64_t size, ReadAt read);

}  // namespace telemesh
