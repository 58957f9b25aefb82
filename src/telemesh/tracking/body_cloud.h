#pragma once

#include <span>
#include <vector>

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// Measured points of people, with their outward normals, in no order: any first few of them are
/// spread over all.
struct BodyCloud {
  /// x, y and z of each point, and then those of its normal.
  std::array<std::vector<float>, 6> columns;
  /// The part of a body's surface that each point stands for. What several cameras see is shared
  /// out among them.
  float area_m2 = 0;

  [[nodiscard]] std::size_t size() const { return columns[0].size(); }
  [[nodiscard]] float total_area_m2() const { return area_m2 * static_cast<float>(size()); }
  [[nodiscard]] Eigen::Vector3f point(std::size_t i) const {
    return {columns[0][i], columns[1][i], columns[2][i]};
  }
  [[nodiscard]] Eigen::Vector3f normal(std::size_t i) const {
    return {columns[3][i], columns[4][i], columns[5][i]};
  }

  void add(const Eigen::Vector3f& point, const Eigen::Vector3f& normal) {
    for (int axis = 0; axis < 3; ++axis) {
      columns[axis].push_back(point[axis]);
      columns[3 + axis].push_back(normal[axis]);
    }
  }

  /// The points at whose index `keeps` is true.
  template <typename Keeps>
  [[nodiscard]] BodyCloud where(Keeps keeps) const {
    BodyCloud some{.columns = {}, .area_m2 = area_m2};
    for (std::size_t i = 0; i < size(); ++i) {
      if (keeps(i)) some.add(point(i), normal(i));
    }
    return some;
  }

  /// At most this many points, which stand for the same area together.
  [[nodiscard]] BodyCloud thinned(std::size_t most) const;

  /// There must be a point.
  [[nodiscard]] Eigen::Vector3f nearest_to(const Eigen::Vector3f& place) const;
};

/// What the cameras saw at one instant: the performers' points, and the space that is empty.
class DepthEvidence {
 public:
  explicit DepthEvidence(std::span<const Camera> cameras);

  /// One of each for each camera. They must outlive the use of is_empty().
  void assign(std::span<const CameraFrame> frames, std::span<const MaskImage* const> masks);

  [[nodiscard]] const BodyCloud& cloud() const { return cloud_; }

  /// See is_one_sided().
  [[nodiscard]] bool sees_one_side() const { return is_one_sided_; }

  /// Whether the cameras see through this place.
  [[nodiscard]] bool is_empty(const Eigen::Vector3f& place) const;

  /// The mean of the directions from a place to the cameras that delivered. It is short if they
  /// stand all around.
  [[nodiscard]] Eigen::Vector3f towards_cameras(const Eigen::Vector3f& place) const;

 private:
  struct View {
    Projector projector;
    Eigen::Isometry3f world_from_camera;
    Image<Eigen::Vector2f> rays;
    float unit_m = 0;
    /// Null if the camera missed this instant.
    const DepthImage* depth = nullptr;
    const MaskImage* mask = nullptr;
    /// How much a pixel without a reading, outside the mask, says that nothing is there.
    float trust_in_silence = 0;
  };

  void sample(const View& view, float spacing_m);

  std::vector<View> views_;
  bool is_one_sided_;
  BodyCloud cloud_;
};

}  // namespace telemesh
