#include "telemesh/codec/performer_card.h"

#include "telemesh/codec/asset.h"
#include "telemesh/codec/message.h"
#include "telemesh/codec/pose_bytes.h"
#include "telemesh/core/printable.h"

namespace telemesh {

std::string write_performer_message(std::uint32_t sender, const PerformerCard& card,
                                    std::int64_t timestamp_us) {
  std::string payload;
  ByteWriter writer(payload);
  writer.write_block(printable(card.name, PerformerCard::kLongestName));
  write_pose(card.floor_from_world, writer);
  writer.write_bytes(card.avatar);
  if (!card.avatar.empty()) writer.write_bytes(card.avatar_model);
  return write_message({.track = Track::kPerformer, .sender = sender, .timestamp_us = timestamp_us},
                       payload);
}

Result<PerformerCard> read_performer_card(std::string_view payload) {
  ByteReader reader(payload);
  const std::string_view name = reader.read_block();
  const std::optional<Eigen::Isometry3f> pose = read_pose(reader);
  if (reader.has_failed() || !pose) return Error{"a performer's name or place is damaged"};
  return PerformerCard{printable(name, PerformerCard::kLongestName), *pose,
                       std::string(reader.read_bytes(Asset::kNameSize)),
                       std::string(reader.read_bytes(Asset::kNameSize))};
}

}  // namespace telemesh
