#pragma once

#include <cstdint>
#include <deque>
#include <optional>

namespace telemesh {

/// Decides whether one sender is drawn from its meshes or from its poses. Poses take over before a
/// stall of the meshes would be half a second long, and stay until those have been on time a while.
class PictureChoice {
 public:
  void add_pose(std::int64_t timestamp_us, std::int64_t now_us);
  void add_mesh(std::int64_t timestamp_us);

  /// Whoever `insists` on meshes gets poses only from a sender who has stopped making those.
  void update(std::int64_t now_us, bool wants_meshes, bool insists);

  [[nodiscard]] bool shows_poses() const { return shows_poses_; }

 private:
  struct Pose {
    std::int64_t timestamp_us;
    std::int64_t came_us;
  };

  /// Those that are newer than the newest mesh.
  std::deque<Pose> ahead_;
  std::optional<std::int64_t> mesh_us_;
  std::optional<Pose> newest_;
  std::optional<std::int64_t> last_late_us_;
  bool shows_poses_ = false;
};

}  // namespace telemesh
