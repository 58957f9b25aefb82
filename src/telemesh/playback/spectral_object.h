#pragma once

#include <memory>
#include <optional>

#include "telemesh/codec/model_frame.h"
#include "telemesh/codec/spectral_frame.h"
#include "telemesh/codec/spectral_head.h"

namespace telemesh {

/// A frame in the object's own units, so that two can be mixed.
struct SpectralPose {
  Eigen::Quaternionf rotation = Eigen::Quaternionf::Identity();
  Eigen::Vector3f translation = Eigen::Vector3f::Zero();
  Eigen::Matrix3Xf coefficients = {};
  /// What each vertex adds to the mean of its supports' corrections. There may be none.
  Eigen::Matrix3Xf corrections = {};
};

/// From `a` at 0 to `b` at 1, and on beyond (Zhang et al. 2013, equation 7).
SpectralPose pose_between(const SpectralPose& a, const SpectralPose& b, float share);

/// As much of a deforming object as has come. It can be shown from its head on: first coarse and
/// rigid, then deforming, and then finer.
class SpectralObject {
 public:
  /// Safe on untrusted bytes, as is all that follows.
  static Result<std::unique_ptr<SpectralObject>> create(std::string_view head_bytes);

  SpectralObject(const SpectralObject&) = delete;
  SpectralObject& operator=(const SpectralObject&) = delete;
  ~SpectralObject() = default;

  /// Takes those of the levels and the harmonics that it lacks and `find` has. A part that is
  /// damaged is an error once, and the object then stays as it is.
  Status grow(AssetFinder find);

  [[nodiscard]] const SpectralHead& head() const { return head_; }
  [[nodiscard]] const ProgressiveModel& rest() const { return rest_; }
  /// Null until the harmonics have come.
  [[nodiscard]] const SpectralBasis* basis() const { return basis_ ? &*basis_ : nullptr; }
  [[nodiscard]] bool is_whole() const { return basis_ && rest_.size() == head_.vertices; }

  [[nodiscard]] SpectralPose pose_of(const SpectralFrame& frame) const;

  /// The inverse transform, for the first `positions.size()` vertices. They must have come.
  void place(const SpectralPose& pose, std::span<Eigen::Vector3f> positions);

  /// The first `count` vertices at rest, with the materials. The images have no bytes.
  [[nodiscard]] Model model_of(std::size_t count) const;

 private:
  explicit SpectralObject(SpectralHead head) : head_(std::move(head)), rest_(head_.layout) {}

  Status add_level(std::string_view bytes);

  SpectralHead head_;
  ProgressiveModel rest_;
  std::size_t levels_ = 0;
  std::optional<SpectralBasis> basis_;
  bool is_damaged_ = false;
};

/// Points as the columns of a matrix.
inline Eigen::Map<Eigen::Matrix3Xf> as_columns(std::span<Eigen::Vector3f> points) {
  return {reinterpret_cast<float*>(points.data()), 3, std::ssize(points)};
}

/// Unit normals, weighted by area, of triangles that count in `positions`.
std::vector<Eigen::Vector3f> smooth_normals(std::span<const Eigen::Vector3f> positions,
                                            std::span<const Triangle> triangles);

}  // namespace telemesh
