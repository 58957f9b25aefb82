#include <limits>
#include <map>

#include "telemesh/reconstruction/survey.h"

#include <fmt/format.h>

#include "telemesh/capture/frame_ranges.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/statistics.h"
#include "telemesh/core/text.h"
#include "telemesh/reconstruction/camera_agreement.h"
#include "telemesh/reconstruction/foreground.h"
#include "telemesh/reconstruction/grid_placement.h"
#include "telemesh/reconstruction/hidden_side.h"

namespace telemesh {
namespace {

constexpr std::size_t kSurveyedFrames = 12;
constexpr std::size_t kSurveyedFramesOfEmptyStage = 120;
// Merged pixels are at most this share of a voxel.
constexpr float kLargestPixelInVoxels = 0.7F;
// Less noise than this is not worth averaging over time.
constexpr float kLeastFlickerM = 0.001F;
// Noise of this much gets one pass of smoothing, and twice as much gets four.
constexpr float kNoiseForOnePassInVoxels = 0.35F;

/// Gathers a survey from frames, one at a time.
class Surveyor {
 public:
  Surveyor(std::span<const Camera> cameras, std::vector<DepthImage> backgrounds,
           const ReconstructionOptions& options, Executor& executor)
      : cameras_(cameras),
        options_(&options),
        executor_(&executor),
        overlaps_(cameras),
        distances_m_(cameras.size()),
        best_confirmed_(cameras.size()),
        has_mask_(cameras.size()) {
    options.validate();
    if (cameras.empty()) throw InputError("There are no cameras to reconstruct from.");
    survey_.stage.backgrounds = std::move(backgrounds);
    survey_.cameras.resize(cameras.size());
  }

  [[nodiscard]] bool has_seen_performer() const { return frames_with_performer_ > 0; }

  void add(std::span<const CameraFrame> views) {
    check_views(cameras_, views);
    if (!foreground_ || (!has_seen_performer() && !survey_.stage.floor)) {
      survey_.stage = find_stage(cameras_, views, std::move(survey_.stage.backgrounds));
      foreground_.emplace(cameras_, survey_.stage, options_->bounds);
    }
    foreground_->find(views, *executor_);
    has_depth_ = has_depth_ || has_depth(views);
    for (std::size_t k = 0; k < cameras_.size(); ++k) {
      has_mask_[k] = has_mask_[k] || !views[k].mask.empty();
      best_confirmed_[k] = std::max(best_confirmed_[k], foreground_->share_confirmed(k, views));
    }
    const Eigen::AlignedBox3f box = with_hidden_side(foreground_->box(), cameras_);
    if (box.isEmpty()) return;
    if (frames_with_performer_ % 2 == 0) overlaps_.add(views, *foreground_, *executor_);
    if (frames_with_performer_++ == 0) {
      first_box_ = foreground_->box();
      first_object_count_ = foreground_->object_count();
    }
    for (int axis = 0; axis < 3; ++axis) extents_m_[axis].push_back(box.sizes()[axis]);
    for (std::size_t k = 0; k < cameras_.size(); ++k) {
      distances_m_[k] += (box.center() - cameras_[k].depth_viewpoint().center()).norm();
      survey_.cameras[k].noise_m +=
          measure_noise_m(cameras_[k], views[k].depth, foreground_->mask(k));
    }
  }

  Survey finish(const std::string& source_name) && {
    if (!has_depth_ && options_->method != Method::kHull) {
      throw InputError("{} has no depth images.\nWith masks alone, use --method hull.",
                       source_name);
    }
    if (!has_seen_performer()) {
      throw InputError(
          "{}: the stage is empty. Nothing was found {}.\n{}", source_name, method_note(),
          options_->bounds ? "Is the performer inside --bounds, which are in the world's metres?"
                           : "Check the depth images, depth_unit_m and the cameras' poses, or say "
                             "where the performer is with --bounds.");
    }
    for (std::size_t k = 0; k < cameras_.size(); ++k) {
      if (best_confirmed_[k].value_or(1) > 0.2F) continue;
      throw InputError(
          "{}: what {} measures is in no other camera's mask.\nCheck its depth_unit_m and "
          "world_from_depth in rig.json, or choose the other cameras with --cameras.",
          source_name, cameras_[k].name);
    }
    choose_sizes();
    make_cameras_agree();
    const Eigen::Vector3f low = first_box_.min();
    const Eigen::Vector3f high = first_box_.max();
    survey_.foreground_note =
        fmt::format("Foreground: {} {}, at first within {:.2f},{:.2f},{:.2f},{:.2f},{:.2f},{:.2f}.",
                    count_of(first_object_count_, "object"), method_note(), low.x(), low.y(),
                    low.z(), high.x(), high.y(), high.z());
    return std::move(survey_);
  }

 private:
  void choose_sizes() {
    float finest_pixel_m = std::numeric_limits<float>::max();
    for (std::size_t k = 0; k < cameras_.size(); ++k) {
      distances_m_[k] /= static_cast<float>(frames_with_performer_);
      finest_pixel_m =
          std::min(finest_pixel_m, distances_m_[k] / static_cast<float>(cameras_[k].depth.fx));
    }
    // One odd frame must not coarsen the whole take. The grid grows for it instead.
    Eigen::Vector3f extent_m;
    for (int axis = 0; axis < 3; ++axis) {
      extent_m[axis] = std::min(std::ranges::max(extents_m_[axis]), 3 * median(extents_m_[axis]));
    }
    // Voxels far smaller than the pixels would fall between the samples.
    survey_.voxel_size_m = choose_voxel_size(extent_m, options_->resolution, 0.6F * finest_pixel_m);
    for (std::size_t k = 0; k < cameras_.size(); ++k) {
      CameraSurvey& camera = survey_.cameras[k];
      camera.noise_m /= static_cast<float>(frames_with_performer_);
      if (options_->method == Method::kRaw) continue;
      const float voxel_m = survey_.voxel_size_m.minCoeff();
      camera.depth.merge_side =
          merge_side_for(cameras_[k].depth, distances_m_[k], kLargestPixelInVoxels * voxel_m);
      if (options_->method != Method::kRefined) continue;
      const float noise_m = camera.noise_m / static_cast<float>(camera.depth.merge_side);
      if (noise_m > kLeastFlickerM) camera.depth.flicker_m = noise_m;
      const float noise = noise_m / voxel_m;
      camera.depth.smoothing_passes =
          static_cast<int>(std::min(std::pow(noise / kNoiseForOnePassInVoxels, 2.0F), 6.0F));
    }
  }

  void make_cameras_agree() {
    const std::vector<float> gains = fit_color_gains(overlaps_.overlaps(), cameras_.size());
    const std::vector<float> offsets_m = fit_depth_offsets(overlaps_.overlaps(), cameras_.size());
    for (std::size_t k = 0; k < cameras_.size(); ++k) {
      if (options_->correct_colors) survey_.cameras[k].color_gain = gains[k];
      if (options_->method == Method::kRefined) survey_.cameras[k].depth.offset_m = offsets_m[k];
    }
  }

  [[nodiscard]] std::string method_note() const {
    const Stage& stage = survey_.stage;
    std::string automatic =
        options_->bounds ? "inside the bounds" : "in the cameras' shared volume";
    automatic += stage.floor
                     ? fmt::format(", above the floor at y = {:.2f} m",
                                   -stage.floor->plane.offset() / stage.floor->plane.normal().y())
                     : ", with no floor in sight";
    if (!stage.walls.empty() && !options_->bounds) {
      automatic += fmt::format(" and clear of {}", count_of(stage.walls.size(), "wall"));
    }
    std::map<std::string, std::vector<std::string>> users;
    for (std::size_t k = 0; k < cameras_.size(); ++k) {
      std::string way = stage.backgrounds[k].empty() ? automatic : "in front of background.png";
      if (has_mask_[k]) way = "in the masks";
      if (options_->bounds && way != automatic) way += " and inside the bounds";
      users[way].push_back(cameras_[k].name);
    }
    std::vector<std::string> parts;
    for (const auto& [way, names] : users) {
      parts.push_back(users.size() == 1 ? way
                                        : fmt::format("{} ({})", way, fmt::join(names, ", ")));
    }
    return fmt::to_string(fmt::join(parts, "; "));
  }

  std::span<const Camera> cameras_;
  const ReconstructionOptions* options_;
  Executor* executor_;
  OverlapFinder overlaps_;
  Survey survey_;
  std::optional<Foreground> foreground_;
  std::size_t frames_with_performer_ = 0;
  Eigen::AlignedBox3f first_box_;
  std::size_t first_object_count_ = 0;
  std::array<std::vector<float>, 3> extents_m_;
  /// Summed over the frames.
  std::vector<float> distances_m_;
  std::vector<std::optional<float>> best_confirmed_;
  std::vector<bool> has_mask_;
  bool has_depth_ = false;
};

}  // namespace

Survey survey_take(const FrameSource& source, const ReconstructionOptions& options,
                   Executor& executor) {
  Surveyor surveyor(source.cameras(), source.backgrounds(), options, executor);
  FrameGroup group;
  std::exception_ptr first_error;
  bool has_read = false;
  for (const std::size_t count : {kSurveyedFrames, kSurveyedFramesOfEmptyStage}) {
    for (const int number : spread_sample(source.frame_numbers(), count)) {
      try {
        source.read(number, group);
      } catch (const InputError&) {
        if (!first_error) first_error = std::current_exception();
        continue;
      }
      has_read = true;
      surveyor.add(group.views);
    }
    if (surveyor.has_seen_performer() || source.frame_numbers().size() <= count) break;
  }
  if (!has_read && first_error) std::rethrow_exception(first_error);
  if (!has_read) throw InputError("{} has no frames.", source.name());
  return std::move(surveyor).finish(source.name());
}

Survey survey_frames(std::span<const Camera> cameras, std::span<const CameraFrame> views,
                     const ReconstructionOptions& options, Executor& executor) {
  Surveyor surveyor(cameras, {}, options, executor);
  surveyor.add(views);
  return std::move(surveyor).finish("The frames");
}

void check_views(std::span<const Camera> cameras, std::span<const CameraFrame> views) {
  if (views.size() != cameras.size()) {
    throw InputError("There are {} for {}.", count_of(views.size(), "frame"),
                     count_of(cameras.size(), "camera"));
  }
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    const Camera& camera = cameras[k];
    if (!camera.world_from_depth) throw InputError("{} is not calibrated.", camera.name);
    const auto check = [&](const auto& image, const Lens& lens, std::string_view kind) {
      if (image.empty() || (image.width() == lens.width && image.height() == lens.height)) return;
      throw InputError("The {} image of {} is {}x{}, but its lens has {}x{}.", kind, camera.name,
                       image.width(), image.height(), lens.width, lens.height);
    };
    check(views[k].depth, camera.depth, "depth");
    check(views[k].mask, camera.depth, "mask");
    check(views[k].color, camera.color_lens(), "colour");
  }
}

}  // namespace telemesh
