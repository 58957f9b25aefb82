#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "telemesh/capture/frame_source.h"
#include "telemesh/core/executor.h"
#include "telemesh/studio/performer.h"
#include "telemesh/studio/rig_flaws.h"
#include "telemesh/studio/sensor.h"

namespace telemesh {

struct Scene;

struct StudioOptions {
  /// Frames are numbered from 0, which is filmed at time 0.
  int frame_count = 120;
  double frames_per_second = 30;
  /// Evenly spaced on a ring around the origin, and named cam0, cam1 and so on. cam0 stands on +Z,
  /// in front of the performer, and the next towards +X.
  int camera_count = 4;
  Sensor sensor = sensor_named("kinect2");
  /// When absent, 2.5 m, or as much more as a narrow lens needs to see a whole person.
  std::optional<double> ring_radius_m = std::nullopt;
  double camera_height_m = 1.2;
  /// The depth cameras look at the point this high above the origin.
  double target_height_m = 0.9;
  bool with_color = true;
  bool with_masks = true;
  bool with_depth = true;
  /// Of all noise and flaws.
  std::uint64_t seed = 0;
  RigFlaws flaws = {};
  /// If not empty, each camera's world_from_depth, in place of the ring.
  std::vector<Eigen::Isometry3d> poses = {};

  /// Throws InputError for options that make no sense.
  void validate() const;
};

/// What was really on the stage.
struct StudioTruth {
  /// All performers together, unlit.
  Mesh mesh;
  /// For each performer.
  std::vector<std::vector<JointPosition>> joints;
};

/// Films performers with simulated depth cameras, in a lit room whose floor is at y = 0. A frame
/// depends on the options and its number alone: not on the order of reads or the number of threads.
class VirtualStudio final : public FrameSource {
 public:
  /// No performers is an empty stage. `executor` must outlive the studio. Throws InputError for bad
  /// options.
  VirtualStudio(const StudioOptions& options, Performers performers, Executor& executor);

  /// Films the built-in performer: `VirtualStudio studio({.frame_count = 90}, executor);`
  VirtualStudio(const StudioOptions& options, Executor& executor);

  ~VirtualStudio() override;

  [[nodiscard]] std::string name() const override { return "the virtual studio"; }
  [[nodiscard]] std::span<const Camera> cameras() const override { return cameras_; }
  [[nodiscard]] std::span<const int> frame_numbers() const override { return frame_numbers_; }
  [[nodiscard]] std::vector<DepthImage> backgrounds() const override;
  [[nodiscard]] std::int64_t timestamp_us(int number) const override {
    return std::llround(time_of(number) * 1e6);
  }

  /// Masks are the performers' true silhouettes, whether or not a pixel has a depth reading. Each
  /// view is filmed at its own instant_s(), and has no images if it is_dropped().
  void read(int number, FrameGroup& group) const override;

  /// At the first camera's instant. Throws InputError for a number that is not a frame's.
  [[nodiscard]] StudioTruth truth(int number) const;

  /// The cameras that filmed, where cameras() is what a calibration says of them.
  [[nodiscard]] std::span<const Camera> true_cameras() const { return true_cameras_; }
  [[nodiscard]] std::span<const CameraFlaws> camera_flaws() const { return flaws_; }

  /// When a camera really takes a frame.
  [[nodiscard]] double instant_s(std::size_t camera, int number) const;
  [[nodiscard]] bool is_dropped(std::size_t camera, int number) const;

 private:
  struct Equipment;

  [[nodiscard]] double time_of(int number) const;
  void film(const Scene& scene, std::size_t camera, int number, CameraFrame& frame) const;

  StudioOptions options_;
  Performers performers_;
  Executor* executor_;
  std::vector<CameraFlaws> flaws_;
  std::vector<Camera> true_cameras_;
  std::vector<Camera> cameras_;
  std::vector<int> frame_numbers_;
  std::unique_ptr<Equipment> equipment_;
};

}  // namespace telemesh
