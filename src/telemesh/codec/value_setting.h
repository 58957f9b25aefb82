#pragma once

#include <cstdint>
#include <vector>

#include "telemesh/codec/binarization.h"
#include "telemesh/codec/corner_mesh.h"
#include "telemesh/codec/quantization.h"

namespace telemesh {

enum class ValueKind : std::uint8_t { kPosition, kNormal, kUv, kColor, kOther };

/// What both ends know before an attribute's values are coded.
struct ValueSetting {
  ValueKind kind;
  /// Its vertices are the values. Values beyond them, as of a point cloud, follow the one before.
  const CornerMesh& mesh;
  /// For normals and texture coordinates: the same triangles by their positions.
  const CornerMesh* surface = nullptr;
  const ValueTable* positions = nullptr;
};

/// The earlier values in and across the first triangle of a value.
struct NearValues {
  /// The rest of the triangle, in its order. What is not known is the same as the other, or else
  /// the value before.
  std::uint32_t first = 0;
  std::uint32_t second = 0;
  /// Across their edge. `second` if that is not known.
  std::uint32_t across = 0;
  /// How many of the three are known.
  std::uint32_t known = 0;
  std::uint32_t corner = kNoIndex;

  /// For value 0 all three are 0, which is not known yet.
  [[gnu::always_inline]] static NearValues of(const CornerMesh& mesh, std::uint32_t index) {
    const std::uint32_t before = index == 0 ? 0 : index - 1;
    if (index >= mesh.first_corners.size()) return {before, before, before};
    const std::uint32_t corner = mesh.first_corners[index];
    const std::uint32_t first = mesh.vertex(next_corner(corner));
    const std::uint32_t second = mesh.vertex(previous_corner(corner));
    if (first >= index || second >= index) {
      const std::uint32_t lesser = std::min(first, second);
      const std::uint32_t only = lesser < index ? lesser : before;
      return {only, only, only, lesser < index ? 1U : 0U, corner};
    }
    const std::uint32_t facing = mesh.opposite(corner);
    if (facing == kNoIndex || mesh.vertex(facing) >= index)
      return {first, second, second, 2, corner};
    return {first, second, mesh.vertex(facing), 3, corner};
  }
};

/// Codes what is left after a prediction, and guesses its size from what was left nearby.
template <bool IsEncoding>
class ResidualCoder {
 public:
  ResidualCoder(NumberCoder<IsEncoding>& numbers, std::size_t values) : numbers_(numbers) {
    sizes_.reserve(values);
  }

  /// Before the residuals of each value.
  [[gnu::always_inline]] void begin(const NearValues& near) {
    is_blind_ = near.known < 3 && near.corner != kNoIndex;
    lane_ = 0;
    sum_ = 0;
    if (is_blind_ || sizes_.empty()) {
      expected_ = is_blind_ ? blind_sizes_[near.known] : Sizes{};
      blind_ = near.known;
      return;
    }
    for (std::size_t k = 0; k < 2; ++k) {
      expected_[k] = (3 * (sizes_[near.first][k] + sizes_[near.second][k]) +
                      sizes_[near.across][k] + sizes_.back()[k]) /
                     8;
    }
  }

  /// A number of the value's next lane.
  [[gnu::always_inline]] std::uint32_t code(std::uint32_t number) {
    const std::uint32_t expected = (expected_[0] * 3 + sum_) / (3 + lane_);
    number = numbers_.number(number, (is_blind_ ? 4 : 0) + lane_++, expected);
    sum_ += size_of(number);
    return number;
  }

  /// The last lane of a position: its height above a plane, which has sizes of its own.
  [[gnu::always_inline]] std::uint32_t code_height(std::uint32_t number) {
    const float surprise = static_cast<float>(sum_ + 4 * expected_[0] + 48) /
                           static_cast<float>(6 * expected_[0] + 48);
    const float expected = std::min(static_cast<float>(expected_[1]) * surprise, 1e8F);
    number = numbers_.number(number, is_blind_ ? 6 : 2, static_cast<std::uint32_t>(expected));
    expected_[1] = (expected_[1] + size_of(number)) / 2;
    return number;
  }

  [[gnu::always_inline]] void end() {
    if (lane_ > 0) expected_[0] = (expected_[0] + sum_ / lane_) / 2;
    if (is_blind_) {
      blind_sizes_[blind_] = expected_;
      // Its large residual says little about those of its neighbours.
      if (!sizes_.empty()) expected_ = Sizes(sizes_.back());
    }
    sizes_.push_back(expected_);
  }

 private:
  using Sizes = std::array<std::uint32_t, 2>;

  static std::uint32_t size_of(std::uint32_t number) {
    return std::min(number, 1U << 23) * NumberCoder<IsEncoding>::kExpectedUnit;
  }

  NumberCoder<IsEncoding>& numbers_;
  std::vector<Sizes> sizes_;
  /// For values without a parallelogram, by how many neighbours they have.
  std::array<Sizes, 4> blind_sizes_ = {{{4096, 4096}, {1024, 1024}, {1024, 1024}, {}}};
  Sizes expected_{};
  std::uint32_t sum_ = 0;
  std::uint32_t lane_ = 0;
  std::uint32_t blind_ = 0;
  bool is_blind_ = false;
};

}  // namespace telemesh
