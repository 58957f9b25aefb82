#pragma once

#include <memory>

#include "subject.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh::bench {

struct TimedMesh {
  Mesh mesh;
  double ms = 0;
};

/// Open3D's two ways from depth to a mesh, without colour, on all cores. Masking, undistorting,
/// outlier removal, normals and the conversions in and out are left out of its times.
class Open3dPeer {
 public:
  explicit Open3dPeer(const Views& views);
  Open3dPeer(const Open3dPeer&) = delete;
  Open3dPeer& operator=(const Open3dPeer&) = delete;
  ~Open3dPeer();

  /// ScalableTSDFVolume, truncated at three voxels: integrate and extract.
  [[nodiscard]] TimedMesh tsdf(double voxel_m) const;

  /// Screened Poisson on all inliers, with an octree of this depth. On several cores it
  /// is not reliable, and may end the process.
  [[nodiscard]] TimedMesh poisson(int depth, bool on_all_cores) const;

  static std::string version();

 private:
  struct Inputs;
  std::unique_ptr<Inputs> inputs_;
};

}  // namespace telemesh::bench
