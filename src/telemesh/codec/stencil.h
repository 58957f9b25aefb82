#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <vector>

#include "telemesh/codec/value_setting.h"

namespace telemesh {

// The fitted prediction is a weighted sum of what is known around a value. It is in single
// precision, with each operation in the order written, so that it is the same on every machine.

inline constexpr std::size_t kStencilPoints = 8;
using StencilWeights = std::array<float, kStencilPoints>;

/// Stencils are alike in a family: with 0, 1 or 2 neighbours, or with a parallelogram and what is
/// known on its two sides. Each of those four has kinds, by the valences of its triangle.
inline constexpr std::size_t kBlindFamilies = 3;
inline constexpr std::size_t kStencilFamilies = kBlindFamilies + 4;
inline constexpr std::size_t kKindsInFamily = 27;
inline constexpr std::size_t kStencilKinds = kBlindFamilies + 4 * kKindsInFamily;

inline std::size_t family_of_stencil(std::size_t kind) {
  return kind < kBlindFamilies ? kind : kBlindFamilies + (kind - kBlindFamilies) / kKindsInFamily;
}

struct Stencil {
  Eigen::Array4f origin;
  /// From the origin. What is not known is 0.
  std::array<Eigen::Array4f, kStencilPoints> offsets;

  std::size_t kind = 0;

  /// The prediction, from the origin.
  [[nodiscard, gnu::always_inline]] Eigen::Array4f sum(const StencilWeights& w) const {
    return ((w[0] * offsets[0] + w[1] * offsets[1]) + (w[2] * offsets[2] + w[3] * offsets[3])) +
           ((w[4] * offsets[4] + w[5] * offsets[5]) + (w[6] * offsets[6] + w[7] * offsets[7]));
  }
};

inline Eigen::Array4f cross_of(const Eigen::Array4f& a, const Eigen::Array4f& b) {
  return {a.y() * b.z() - a.z() * b.y(), a.z() * b.x() - a.x() * b.z(),
          a.x() * b.y() - a.y() * b.x(), 0};
}

inline float dot_of(const Eigen::Array4f& a, const Eigen::Array4f& b) {
  return a.x() * b.x() + a.y() * b.y() + a.z() * b.z();
}

/// The axis of the largest of three components; of equal ones, the last.
inline int largest_axis(const Eigen::Array4f& vector) {
  const float x = std::abs(vector.x());
  const float y = std::abs(vector.y());
  return std::max(x, y) > std::abs(vector.z()) ? (x > y ? 0 : 1) : 2;
}

/// The plane in which a position is expected. Heights above it are measured along its steepest
/// axis.
struct StencilPlane {
  int axis = 2;
  /// An offset's height is its dot product with this, which is 1 on `axis`.
  Eigen::Array4f slopes = {0, 0, 1, 0};

  [[gnu::always_inline]] static StencilPlane of(const Stencil& stencil,
                                                const Eigen::Array4f& predicted) {
    const Eigen::Array4f normal = cross_of(stencil.offsets[0], predicted - stencil.offsets[1]);
    const int axis = largest_axis(normal);
    const float steepest = axis == 0 ? normal.x() : axis == 1 ? normal.y() : normal.z();
    if (steepest == 0) return {};
    return {axis, normal / steepest};
  }
};

/// Gathers the stencil of each value from the earlier rows of `table`, which may still be filling.
class StencilMaker {
 public:
  StencilMaker(const ValueSetting& setting, const ValueTable& table);

  void make(std::uint32_t index, const NearValues& near, Stencil& stencil) const;

  /// A row as stencils see it: a normal is its point on the octahedron.
  [[nodiscard]] Eigen::Array4f point(std::uint32_t index) const {
    return (setting_.kind == ValueKind::kNormal ? fold_octahedron(table_.rows[index], radius_)
                                                : table_.rows[index])
        .cast<float>();
  }

 private:
  /// The normal of the triangles around a value, weighted in two ways.
  struct SurfaceNormals {
    Eigen::Array4f by_area = Eigen::Array4f::Zero();
    Eigen::Array4f by_angle = Eigen::Array4f::Zero();
  };

  void find_surface_normals();
  [[nodiscard]] Eigen::Array4f position_at(std::uint32_t corner) const;
  [[nodiscard]] std::size_t valence_kind(std::uint32_t index, const NearValues& near) const;
  void make_for_normal(std::uint32_t index, const NearValues& near, Stencil& stencil) const;
  void make_blind(std::uint32_t index, const NearValues& near, Stencil& stencil) const;
  /// Where the shape of its triangle puts the texture coordinate of `corner`, from that of the next
  /// corner: the foot on the far edge, the way out if angles are kept, and the way out if it is
  /// mapped like the triangle that faces it, should `is_faced` say that one is known.
  [[nodiscard]] std::array<Eigen::Array4f, 3> unfold(std::uint32_t corner, bool is_faced) const;

  const ValueSetting& setting_;
  const CornerMesh& mesh_;
  const ValueTable& table_;
  std::int32_t radius_;
  /// For each value: 0 with fewer than six triangles, 1 with six, and 2 with more. They are
  /// counted modulo 256.
  std::vector<std::uint8_t> valences_;
  std::vector<SurfaceNormals> normals_;
};

}  // namespace telemesh
