#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/animation/body_rig.h"
#include "telemesh/codec/binary_coder.h"
#include "telemesh/codec/message.h"

namespace telemesh {

/// What the two ends of a skeleton track know of the group so far (docs/bitstreams.md).
struct SkeletonGroup {
  static constexpr std::size_t kMostPeople = 16;
  /// A reader need not follow a longer group.
  static constexpr int kMostFrames = 256;
  static constexpr std::size_t kChannels =
      3 + 3 * kBoneCount + Physique::measures().size() + kTableJointCount;

  struct Channel {
    std::int32_t value = 0;
    std::int32_t change = 0;
    /// What the last prediction missed by.
    std::int32_t miss = 0;
  };
  using Person = std::array<Channel, kChannels>;
  /// For the bits that give a number's length.
  using Lengths = std::array<BitModel, 28>;

  /// Those of the last frame, by their numbers.
  std::map<int, Person> people;
  std::array<Lengths, 10> models;
  int frames = 0;
};

/// Keeps each rotation within 0.2 degrees, the hips and each measure within half a millimetre along
/// an axis, and confidences to thirds. The points are not sent: they come back as the pose has
/// them. People after the first kMostPeople are left out.
class SkeletonEncoder {
 public:
  /// A whole message, with the sender, number and times of `header`.
  std::string encode(std::span<const TrackedBody> bodies, MessageHeader header);

  /// The next is a key.
  void restart() { group_.frames = 0; }

 private:
  SkeletonGroup group_;
  std::int64_t key_us_ = 0;
};

class SkeletonDecoder {
 public:
  /// Takes the messages of a group in order. After an error it needs a key. Safe on untrusted
  /// bytes.
  Result<std::vector<TrackedBody>> decode(const Message& message);

 private:
  SkeletonGroup group_;
};

}  // namespace telemesh
