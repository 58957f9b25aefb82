#pragma once

#include "telemesh/geometry/mesh.h"
#include "telemesh/geometry/point_index.h"

namespace telemesh {

struct LookDistance {
  /// The mean over both surfaces.
  float surface_m = 0;
  /// Between the nearest points, from 0 to 1. It is 0 unless both have colour.
  float color = 0;

  /// A tenth of the range of colours counts as a centimetre.
  [[nodiscard]] float in_meters() const { return surface_m + 0.1F * color; }
};

/// A sample of a mesh's surface and vertex colours, which shows what a skeleton cannot: a coat that
/// swings, a hat that has come off.
class Look {
 public:
  /// The mesh must have a vertex.
  explicit Look(const Mesh& mesh);

  [[nodiscard]] LookDistance distance_to(const Look& other,
                                         const Eigen::Isometry3f& own_from_other) const;

 private:
  [[nodiscard]] LookDistance one_way(const Look& other,
                                     const Eigen::Isometry3f& own_from_other) const;

  PointIndex points_;
  std::vector<Eigen::Vector3f> normals_;
  std::vector<Rgb> colors_;
};

}  // namespace telemesh
