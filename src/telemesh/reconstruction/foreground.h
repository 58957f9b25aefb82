#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/geometry/camera.h"
#include "telemesh/reconstruction/clusters.h"
#include "telemesh/reconstruction/stage.h"

namespace telemesh {

/// Tells the performers from everything else, frame by frame. Keeps its memory.
///
/// A camera's candidates are its masked pixels; without a mask, those in front of its background;
/// without that, those in front of the floor and the walls. The candidates of all cameras are
/// grouped into objects. The main object in the volume that the cameras share is kept, and so is
/// whatever else stands there and is either large or near it.
class Foreground {
 public:
  /// With `bounds`, everything in that box is kept instead.
  Foreground(std::span<const Camera> cameras, const Stage& stage,
             const std::optional<Eigen::AlignedBox3f>& bounds);

  /// One frame for each camera. They must outlive the use of mask().
  void find(std::span<const CameraFrame> views, Executor& executor);

  /// Around the performers. Empty if the stage is.
  [[nodiscard]] const Eigen::AlignedBox3f& box() const { return box_; }
  [[nodiscard]] std::size_t object_count() const { return object_count_; }

  /// The camera's own mask, or else one made from its depth. Empty if it has neither.
  [[nodiscard]] const MaskImage& mask(std::size_t camera) const { return *views_[camera].mask; }

  /// Whether a point belongs to what was kept. A masked pixel may still hold a stray reading.
  [[nodiscard]] bool contains(const Eigen::Vector3f& point) const {
    return region_.contains(point) && (!bounds_ || bounds_->contains(point));
  }

  /// The share of a masked camera's points that lie in some other camera's mask. Nothing where
  /// there is too little to tell.
  [[nodiscard]] std::optional<float> share_confirmed(std::size_t camera,
                                                     std::span<const CameraFrame> views) const;

 private:
  /// A candidate on a coarse lattice of pixels.
  struct Probe {
    Eigen::Vector3f position;
    float area_m2;
    Eigen::Vector2i pixel;
    std::uint32_t cell;
  };

  struct View {
    float focal_px = 0;
    Eigen::Isometry3f world_from_depth;
    float depth_unit_m = 0;
    int probe_step = 1;
    Image<Eigen::Vector2f> rays;
    /// Readings from here on are of the stage.
    DepthImage stage_depth;
    bool has_background = false;
    Image<std::uint8_t> stage_is_seen;
    std::vector<Probe> probes;
    MaskImage made_mask;
    const MaskImage* mask = nullptr;

    [[nodiscard]] Eigen::Vector3f point(int x, int y, std::uint16_t depth) const {
      const float z = static_cast<float>(depth) * depth_unit_m;
      return world_from_depth * Eigen::Vector3f(rays(x, y).x() * z, rays(x, y).y() * z, z);
    }
  };

  void cluster_candidates(std::span<const CameraFrame> views);
  void collect_probes(const CameraFrame& frame, View& view) const;
  [[nodiscard]] bool is_shared(const Eigen::Vector3f& point,
                               std::span<const CameraFrame> views) const;
  [[nodiscard]] std::optional<std::size_t> main_cluster(bool is_guess) const;
  [[nodiscard]] bool could_be_performer(const Eigen::AlignedBox3f& box) const;
  void choose_clusters(std::span<const CameraFrame> views);
  void make_mask(const DepthImage& depth, View& view) const;

  std::vector<Projector> projectors_;
  std::vector<View> views_;
  std::vector<Eigen::Vector3f> hull_points_;
  std::optional<Eigen::AlignedBox3f> bounds_;
  std::optional<StagePlane> floor_;
  bool is_one_sided_;
  Clusters clusters_;
  /// For each cluster.
  std::vector<float> shared_area_m2_;
  std::vector<std::uint8_t> is_kept_;
  CellRegion region_;
  Eigen::AlignedBox3f box_;
  std::size_t object_count_ = 0;
};

}  // namespace telemesh
