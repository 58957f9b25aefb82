#pragma once

#include <string>

#include "telemesh/core/bytes.h"
#include "telemesh/core/result.h"

namespace telemesh {

/// One of the parts into which a job is divided.
struct Shard {
  static constexpr int kMost = 1'000'000;

  /// From 0.
  int index = 0;
  int count = 1;

  bool operator==(const Shard&) const = default;
};

/// What the first message of a shard's .tmv says (docs/bitstreams.md).
struct ShardLabel {
  Shard shard;
  /// The same for all shards of one take with the same options.
  std::string job;
  /// How many frames are its share. It lacks those that were skipped.
  std::uint32_t frames = 0;

  bool operator==(const ShardLabel&) const = default;
};

inline std::string write_shard_label(const ShardLabel& label) {
  std::string payload;
  ByteWriter writer(payload);
  writer.write<std::uint8_t>(1);
  writer.write<std::int32_t>(label.shard.index);
  writer.write<std::int32_t>(label.shard.count);
  writer.write_block(label.job);
  writer.write<std::uint32_t>(label.frames);
  return payload;
}

/// Safe on untrusted bytes.
inline Result<ShardLabel> read_shard_label(std::string_view payload) {
  ByteReader reader(payload);
  if (reader.read<std::uint8_t>() > 1) return Error{"it is a newer kind of shard. Update telemesh"};
  ShardLabel label;
  Shard& shard = label.shard;
  shard.index = reader.read<std::int32_t>();
  shard.count = reader.read<std::int32_t>();
  label.job = reader.read_block();
  label.frames = reader.read<std::uint32_t>();
  if (reader.has_failed() || shard.index < 0 || shard.index >= shard.count ||
      shard.count > Shard::kMost)
    return Error{"its shard's label is damaged"};
  return label;
}

}  // namespace telemesh
