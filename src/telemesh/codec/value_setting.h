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

/// A value's numbers, one for each lane.
using Residuals = std::array<std::uint32_t, 4>;

/// Codes what is left after a prediction, and guesses its size from what was left nearby. It never
/// looks at the values, so a decoder works on these and on the predictions at once.
template <bool IsEncoding>
class ResidualCoder {
 public:
  ResidualCoder(NumberCoder<IsEncoding>& numbers, std::size_t values) : numbers_(numbers) {
    sizes_.reserve(values);
  }

  /// Before the residuals of each value.
  [[gnu::always_inline]] void begin(const NearValues& near) {
    blind_ = near.corner != kNoIndex || sizes_.empty() ? near.known : 3;
    if (blind_ < 3) {
      expected_ = blind_sizes_[blind_];
    } else {
      expected_ = 0.3125F * (sizes_[near.first] + sizes_[near.second]) +
                  0.1875F * (sizes_[near.across] + sizes_.back());
    }
  }

  [[gnu::always_inline]] std::uint32_t code(std::uint32_t number, int lane) {
    return numbers_.number(number, (blind_ < 3 ? 4 : 0) + lane, expected_[lane]);
  }

  /// `is_coded` is 1 for the lanes that had a number, and 0 for the others.
  [[gnu::always_inline]] void end(const Residuals& numbers, const Eigen::Array4f& is_coded) {
    const auto whole = [&](std::size_t lane) { return static_cast<std::int32_t>(numbers[lane]); };
    // One wild residual should not spoil the guesses around it.
    const Eigen::Array4f found =
        Eigen::Array4i(whole(0), whole(1), whole(2), whole(3)).cast<float>().min(4 * expected_ + 8);
    const Eigen::Array4f sizes =
        (expected_ + (0.625F * is_coded) * (found - expected_)).max(kLeast);
    if (blind_ < 3) blind_sizes_[blind_] = sizes;
    // The large residual of a value without a parallelogram says little about its neighbours'.
    const Eigen::Array4f kept = blind_ < 3 && !sizes_.empty() ? sizes_.back() : sizes;
    sizes_.push_back(kept);
  }

  /// All three steps, for a value with a number in each of its lanes.
  [[gnu::always_inline]] void code_all(const NearValues& near, int lanes, Residuals& numbers) {
    begin(near);
    numbers[0] = code(numbers[0], 0);
    if (lanes > 1) numbers[1] = code(numbers[1], 1);
    if (lanes > 2) numbers[2] = code(numbers[2], 2);
    if (lanes > 3) numbers[3] = code(numbers[3], 3);
    end(numbers, Eigen::Array4f::Ones());
  }

 private:
  static constexpr float kLeast = 1.0F / 16;

  NumberCoder<IsEncoding>& numbers_;
  std::vector<Eigen::Array4f> sizes_;
  /// For values without a parallelogram, by how many neighbours they have.
  std::array<Eigen::Array4f, 3> blind_sizes_ = {
      Eigen::Array4f::Constant(256), Eigen::Array4f::Constant(64), Eigen::Array4f::Constant(64)};
  Eigen::Array4f expected_;
  std::uint32_t blind_ = 0;
};

}  // namespace telemesh
