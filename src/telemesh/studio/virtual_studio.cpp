#include "telemesh/studio/virtual_studio.h"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numbers>
#include <numeric>
#include <utility>

#include "telemesh/core/input_error.h"
#include "telemesh/studio/builtin_performer.h"
#include "telemesh/studio/noise_streams.h"
#include "telemesh/studio/virtual_camera.h"

namespace telemesh {
namespace {

double ring_radius_of(const StudioOptions& options) {
  double farthest_m = 0;
  for (const Eigen::Isometry3d& pose : options.poses) {
    farthest_m = std::max(farthest_m, std::hypot(pose.translation().x(), pose.translation().z()));
  }
  if (!options.poses.empty()) return farthest_m;
  if (options.ring_radius_m) return *options.ring_radius_m;
  constexpr double kHalfHeightM = 1;
  constexpr double kStepForwardM = 0.45;
  double radius_m = 2.5;
  for (const Lens* lens : {&options.sensor.depth, &options.sensor.color}) {
    radius_m = std::max(radius_m, kStepForwardM + kHalfHeightM * lens->fy / (lens->height / 2.0));
  }
  return radius_m;
}

std::vector<Camera> ring_of_cameras(const StudioOptions& options) {
  const double radius_m = ring_radius_of(options);
  std::vector<Camera> cameras;
  for (int i = 0; i < options.camera_count; ++i) {
    const double angle = 2 * std::numbers::pi * i / options.camera_count;
    const Eigen::Vector3d eye(radius_m * std::sin(angle), options.camera_height_m,
                              radius_m * std::cos(angle));
    cameras.push_back(
        {.name = fmt::format("cam{}", i),
         .depth_unit_m = options.sensor.depth_unit_m,
         .depth = options.sensor.depth,
         .color = options.sensor.color,
         .color_from_depth = options.sensor.color_from_depth,
         .world_from_depth = world_from_camera_looking_at(eye, {0, options.target_height_m, 0})});
    if (!options.poses.empty()) cameras.back().world_from_depth = options.poses[cameras.size() - 1];
  }
  return cameras;
}

/// Lends memory to whichever thread needs it. A thread that waits for its tasks may start another
/// read meanwhile, so one object for each thread would not do.
template <typename Memory>
class LendingShelf {
 public:
  Memory borrow() {
    const std::scoped_lock lock(mutex_);
    if (idle_.empty()) return {};
    Memory memory = std::move(idle_.back());
    idle_.pop_back();
    return memory;
  }

  void give_back(Memory memory) {
    const std::scoped_lock lock(mutex_);
    idle_.push_back(std::move(memory));
  }

 private:
  std::mutex mutex_;
  std::vector<Memory> idle_;
};

}  // namespace

struct VirtualStudio::Equipment {
  std::vector<std::unique_ptr<VirtualDepthCamera>> depth_cameras;
  /// Null without colour.
  std::vector<std::unique_ptr<VirtualColorCamera>> color_cameras;
  LendingShelf<Scene> scenes;
  LendingShelf<std::pair<SceneView, FilmBuffers>> camera_memory;
};

void StudioOptions::validate() const {
  const auto require = [](std::string_view what, double value, double low, double high) {
    if (value >= low && value <= high) return;
    throw InputError("The studio's {} is {}, but must be from {} to {}.", what, value, low, high);
  };
  require("number of frames", frame_count, 1, 1e7);
  require("frame rate", frames_per_second, 0.01, 10000);
  require("number of cameras", camera_count, 1, 1000);
  if (!poses.empty()) {
    require("number of poses", static_cast<double>(poses.size()), camera_count, camera_count);
  }
  if (ring_radius_m) require("ring radius in metres", *ring_radius_m, 0.1, 50);
  require("camera height in metres", camera_height_m, 0.1, 50);
  require("target height in metres", target_height_m, 0, 50);
  require("exposure spread", flaws.exposure_spread, 0, 0.9);
  require("clock offset in milliseconds", flaws.clock_offset_ms, 0, 60000);
  require("clock drift in parts per million", flaws.clock_drift_ppm, 0, 100000);
  require("share of dropped frames", flaws.drop_share, 0, 0.9);
  require("rotation error in degrees", flaws.rotation_error_deg, 0, 180);
  require("position error in millimetres", flaws.position_error_mm, 0, 10000);
  sensor.validate();
}

VirtualStudio::VirtualStudio(const StudioOptions& options, Performers performers,
                             Executor& executor)
    : options_(options),
      performers_(std::move(performers)),
      executor_(&executor),
      equipment_(std::make_unique<Equipment>()) {
  options.validate();
  if (std::ranges::any_of(performers_, [](const auto& performer) { return !performer; })) {
    throw InputError("One of the studio's performers is null.");
  }
  cameras_ = true_cameras_ = ring_of_cameras(options);
  flaws_ = draw_camera_flaws(options.flaws, cameras_.size(), options.seed);
  for (std::size_t c = 0; c < cameras_.size(); ++c) {
    true_cameras_[c].clock_offset_us = flaws_[c].clock.offset_us;
    if (auto& pose = cameras_[c].world_from_depth) pose = *pose * flaws_[c].true_from_calibrated;
  }
  frame_numbers_.resize(static_cast<std::size_t>(options.frame_count));
  std::iota(frame_numbers_.begin(), frame_numbers_.end(), 0);

  const StudioRoom stage(static_cast<float>(std::max(ring_radius_of(options), 2.5) + 0.7),
                         static_cast<float>(std::max(options.camera_height_m, 2.5) + 1));
  const Sensor& sensor = options.sensor;
  equipment_->depth_cameras.resize(cameras_.size());
  equipment_->color_cameras.resize(cameras_.size());
  executor.for_each(cameras_.size(), [&](std::size_t c) {
    equipment_->depth_cameras[c] =
        std::make_unique<VirtualDepthCamera>(true_cameras_[c], sensor.depth_noise, stage);
    if (!options.with_color) return;
    equipment_->color_cameras[c] = std::make_unique<VirtualColorCamera>(
        true_cameras_[c].color_viewpoint(), flaws_[c].exposure_gain,
        ColorNoise(sensor.color.width, sensor.color_sigma,
                   noise_for(options.seed, NoiseStream::kColorTable, c)),
        stage);
  });
}

VirtualStudio::VirtualStudio(const StudioOptions& options, Executor& executor)
    : VirtualStudio(options, {builtin_performer()}, executor) {}

VirtualStudio::~VirtualStudio() = default;

double VirtualStudio::time_of(int number) const {
  if (number < 0 || number >= options_.frame_count) {
    throw InputError("The virtual studio has no frame {}. Its frames are 0 to {}.", number,
                     options_.frame_count - 1);
  }
  return number / options_.frames_per_second;
}

std::vector<DepthImage> VirtualStudio::backgrounds() const {
  std::vector<DepthImage> images(cameras_.size());
  if (!options_.with_depth) return images;
  executor_->for_each(images.size(), [&](std::size_t c) {
    images[c] = equipment_->depth_cameras[c]->background(
        noise_for(options_.seed, NoiseStream::kBackground, c));
  });
  return images;
}

double VirtualStudio::instant_s(std::size_t camera, int number) const {
  return flaws_.at(camera).clock.true_time_s(time_of(number));
}

bool VirtualStudio::is_dropped(std::size_t camera, int number) const {
  return noise_for(options_.seed, NoiseStream::kDrops, camera, number).uniform() <
         options_.flaws.drop_share;
}

void VirtualStudio::film(const Scene& scene, std::size_t camera, int number,
                         CameraFrame& frame) const {
  auto [view, buffers] = equipment_->camera_memory.borrow();
  view.assign(scene, true_cameras_[camera].depth_viewpoint().center(),
              true_cameras_[camera].color_viewpoint().center());
  equipment_->depth_cameras[camera]->film(
      view, noise_for(options_.seed, NoiseStream::kDepth, camera, number), buffers, frame);
  if (options_.with_color) {
    equipment_->color_cameras[camera]->film(
        view, noise_for(options_.seed, NoiseStream::kColor, camera, number), buffers, frame.color);
  }
  equipment_->camera_memory.give_back({std::move(view), std::move(buffers)});
}

void VirtualStudio::read(int number, FrameGroup& group) const {
  const double time_s = time_of(number);
  Scene scene = equipment_->scenes.borrow();
  scene.assign(performers_, time_s);

  group.number = number;
  group.timestamp_us = std::llround(time_s * 1e6);
  group.views.resize(cameras_.size());
  executor_->for_each(cameras_.size(), [&](std::size_t c) {
    CameraFrame& frame = group.views[c];
    frame.timestamp_us = group.timestamp_us;
    const bool is_taken = !is_dropped(c, number);
    if (is_taken && instant_s(c, number) == time_s) {
      film(scene, c, number, frame);
    } else if (is_taken) {
      Scene own = equipment_->scenes.borrow();
      own.assign(performers_, instant_s(c, number));
      film(own, c, number, frame);
      equipment_->scenes.give_back(std::move(own));
    }
    if (!is_taken || !options_.with_depth) frame.depth.resize(0, 0);
    if (!is_taken || !options_.with_masks) frame.mask.resize(0, 0);
    if (!is_taken || !options_.with_color) frame.color.resize(0, 0);
  });
  equipment_->scenes.give_back(std::move(scene));
}

StudioTruth VirtualStudio::truth(int number) const {
  const double time_s = time_of(number);
  StudioTruth truth;
  gather_meshes(performers_, time_s, truth.mesh);
  for (const auto& performer : performers_) truth.joints.push_back(performer->joints_at(time_s));
  return truth;
}

}  // namespace telemesh
