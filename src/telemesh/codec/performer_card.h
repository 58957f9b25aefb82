#pragma once

#include <Eigen/Geometry>
#include <cstdint>
#include <string>
#include <string_view>

#include "telemesh/core/result.h"

namespace telemesh {

/// What a sender says of itself, on the performer's track.
struct PerformerCard {
  static constexpr std::size_t kLongestName = 64;

  /// Any text. It is made printable, and cut to kLongestName bytes.
  std::string name;
  /// Stands the performer at the origin of the floor y = 0, with the side to show toward +Z.
  Eigen::Isometry3f floor_from_world = Eigen::Isometry3f::Identity();
  /// The name of the Asset, a GLB, that each of its skeletons wears. Empty if there is none.
  std::string avatar = {};
  /// With `avatar`: the named asset that is the same character as a coded model, or empty.
  std::string avatar_model = {};
};

/// A whole message.
std::string write_performer_message(std::uint32_t sender, const PerformerCard& card,
                                    std::int64_t timestamp_us = 0);

/// From a message's payload.
Result<PerformerCard> read_performer_card(std::string_view payload);

}  // namespace telemesh
