#pragma once

#include <filesystem>
#include <map>
#include <mutex>

#include "telemesh/capture/held_frames.h"
#include "telemesh/io/rig_file.h"
#include "telemesh/network/node_desk.h"

namespace telemesh {

/// The nodes' cameras with all that the shoot knows of them, in the order of NodeDesk::nodes().
struct ShootCameras {
  std::vector<NodeView> nodes;
  /// With the rig's poses and lenses.
  std::vector<Camera> cameras;
  /// Never null, and empty where there is none.
  std::vector<std::shared_ptr<const DepthImage>> backgrounds;
  std::vector<std::string> warnings;

  [[nodiscard]] ShootCameras connected() const;
  [[nodiscard]] ShootCameras calibrated() const;
  [[nodiscard]] ShootCameras only(const std::vector<std::string>& names) const;

  /// Groups of these cameras' frames, as a take.
  [[nodiscard]] std::unique_ptr<HeldFrames> hold(std::vector<PackedGroup> groups) const;
};

/// A shoot's rig.json, and the pictures of its empty stage. The files are the truth: one that the
/// user replaces is read again. Any thread may call.
class ShootRig {
 public:
  /// Throws InputError if there is a rig.json that cannot be read.
  explicit ShootRig(std::filesystem::path folder);

  [[nodiscard]] std::filesystem::path path() const { return folder_ / "rig.json"; }

  /// A camera that the rig does not list keeps the pose that its node gave, if any.
  ShootCameras resolve(std::vector<NodeView> nodes);

  /// Rises when a file has changed.
  int revision();

  /// The former rig.json is kept beside it, under a numbered name. With `keeps_others`, cameras
  /// that are not among these keep their poses. Throws InputError.
  void save_cameras(std::span<const Camera> cameras, bool keeps_others);
  void save_background(const std::string& camera, const DepthImage& depth);

  /// Gives a take its own copy of what holds now. Cameras that it has already stay as they are.
  void copy_to(const std::filesystem::path& take, const ShootCameras& cameras) const;

 private:
  struct Background {
    std::filesystem::file_time_type written;
    std::shared_ptr<const DepthImage> depth;
  };

  [[nodiscard]] std::filesystem::path background_path(const std::string& camera) const {
    return folder_ / "stage" / (camera + ".png");
  }
  void refresh();
  std::shared_ptr<const DepthImage> background_of(const std::string& camera);

  std::filesystem::path folder_;
  std::mutex mutex_;
  Rig rig_;
  std::filesystem::file_time_type written_;
  std::string trouble_;
  std::map<std::string, Background> backgrounds_;
  int revision_ = 0;
};

}  // namespace telemesh
