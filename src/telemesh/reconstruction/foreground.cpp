#include "telemesh/reconstruction/foreground.h"

#include <algorithm>

#include "telemesh/reconstruction/coarse_hull.h"
#include "telemesh/reconstruction/mask_growth.h"

namespace telemesh {
namespace {

constexpr float kSmallestObjectM2 = 0.0015F;
// Where nothing says who the performer is, the main object must be larger than leftover noise.
constexpr float kSmallestGuessM2 = 0.03F;
// Beyond any depth camera's range. It also bounds the memory for a frame of garbage.
constexpr float kFarthestReadingM = 20;
// A gap in the readings up to this wide is a dark or shiny spot, and no hole through the body.
constexpr float kWidestDropoutM = 0.03F;
// A guessed performer is no further from a camera, no larger, and no higher off the floor than
// this.
constexpr float kFarthestGuessM = 5.5F;
constexpr float kLargestGuessM = 3.5F;
constexpr float kHighestJumpM = 1.3F;

/// The depth, in metres, from which a ray is within the floor or a wall.
float depth_of_planes(std::span<const StagePlane> planes, const Eigen::Vector3f& eye,
                      const Eigen::Vector3f& direction) {
  float depth_m = kFarthestReadingM;
  for (const StagePlane& stage : planes) {
    const float approach = -stage.plane.normal().dot(direction);
    const float clearance_m = stage.plane.signedDistance(eye) - stage.thickness_m;
    if (approach > 0 && clearance_m > 0) depth_m = std::min(depth_m, clearance_m / approach);
  }
  return depth_m;
}

/// The nearest reading around a pixel, since edges flicker between their two sides. 0 if none.
int nearest_background(const DepthImage& background, int x, int y) {
  int nearest = 0;
  for (int n = 0; n < 9; ++n) {
    const int u = x + n % 3 - 1;
    const int v = y + n / 3 - 1;
    const int reading = background.contains(u, v) ? background(u, v) : 0;
    if (reading > 0 && (nearest == 0 || reading < nearest)) nearest = reading;
  }
  return nearest;
}

/// Whether a point lands on a masked pixel. Never for a camera without a mask.
bool lands_in_mask(const Eigen::Vector3f& point, const Projector& projector,
                   const MaskImage& mask) {
  const std::optional<Eigen::Vector3f> pixel = projector.project_inside(point);
  return pixel && !mask.empty() &&
         is_masked(mask(round_to_int(pixel->x()), round_to_int(pixel->y())));
}

}  // namespace

Foreground::Foreground(std::span<const Camera> cameras, const Stage& stage,
                       const std::optional<Eigen::AlignedBox3f>& bounds)
    : views_(cameras.size()),
      bounds_(bounds),
      floor_(stage.floor),
      is_one_sided_(is_one_sided(cameras)) {
  std::vector<StagePlane> planes = bounds ? std::vector<StagePlane>() : stage.walls;
  if (stage.floor) planes.push_back(*stage.floor);
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    const Lens& lens = cameras[k].depth;
    View& view = views_[k];
    projectors_.emplace_back(cameras[k].depth_viewpoint());
    view.focal_px = static_cast<float>(lens.fx);
    view.world_from_depth = projectors_[k].viewpoint().camera_from_world.inverse();
    view.depth_unit_m = static_cast<float>(cameras[k].depth_unit_m);
    view.probe_step = std::max(2, static_cast<int>(lens.fx / 115));
    view.rays = make_ray_table(lens);
    view.has_background = k < stage.backgrounds.size() && !stage.backgrounds[k].empty();
    view.mask = &view.made_mask;
    view.probes.reserve(view.rays.pixels().size() / view.probe_step / view.probe_step);
    view.stage_depth.resize(lens.width, lens.height);
    view.stage_is_seen.assign(lens.width, lens.height, 0);
    const Eigen::Vector3f eye = view.world_from_depth.translation();
    for (int y = 0; y < lens.height; ++y) {
      for (int x = 0; x < lens.width; ++x) {
        float depth_m = depth_of_planes(
            planes, eye, view.world_from_depth.linear() * view.rays(x, y).homogeneous());
        const int empty = view.has_background ? nearest_background(stage.backgrounds[k], x, y) : 0;
        if (empty > 0) {
          view.stage_is_seen(x, y) = stage.backgrounds[k](x, y) > 0 ? 1 : 0;
          const float empty_m = static_cast<float>(empty) * view.depth_unit_m;
          depth_m = std::min(depth_m, empty_m - std::max(0.015F, 0.003F * empty_m * empty_m));
        }
        view.stage_depth(x, y) =
            static_cast<std::uint16_t>(std::clamp(depth_m / view.depth_unit_m, 0.0F, 65535.0F));
      }
    }
  }
}

[[gnu::flatten]] void Foreground::collect_probes(const CameraFrame& frame, View& view) const {
  view.probes.clear();
  const DepthImage& depth = frame.depth;
  const auto is_candidate = [&](int x, int y) {
    return frame.mask.empty() ? depth(x, y) < view.stage_depth(x, y) : is_masked(frame.mask(x, y));
  };
  const int step = view.probe_step;
  const int reach = step / 2;
  for (int y = reach; y + reach < depth.height(); y += step) {
    for (int x = reach; x + reach < depth.width(); x += step) {
      if (!is_candidate(x, y) || depth(x, y) == 0) continue;
      // Flying pixels, and the slivers of wall along a mask's edge, lack such neighbours.
      const float pixel_size = static_cast<float>(depth(x, y)) / view.focal_px;
      const auto largest_jump =
          static_cast<int>(5 * static_cast<float>(reach) * pixel_size + 0.01F / view.depth_unit_m);
      const auto continues = [&](int u, int v) {
        return is_candidate(u, v) && std::abs(depth(u, v) - depth(x, y)) <= largest_jump;
      };
      if (!continues(x - reach, y) || !continues(x + reach, y) || !continues(x, y - reach) ||
          !continues(x, y + reach)) {
        continue;
      }
      const Eigen::Vector3f position = view.point(x, y, depth(x, y));
      const bool is_in_range =
          static_cast<float>(depth(x, y)) * view.depth_unit_m < kFarthestReadingM;
      if (!is_in_range || !position.allFinite() || (bounds_ && !bounds_->contains(position)))
        continue;
      const float side_m = static_cast<float>(step) * pixel_size * view.depth_unit_m;
      view.probes.push_back({position, side_m * side_m, {x, y}, 0});
    }
  }
}

bool Foreground::is_shared(const Eigen::Vector3f& point, std::span<const CameraFrame> views) const {
  std::size_t looking = 0;
  std::size_t seeing = 0;
  for (std::size_t k = 0; k < views_.size(); ++k) {
    const MaskImage& mask = views[k].mask;
    if (mask.empty() && views[k].depth.empty()) continue;
    ++looking;
    if (!mask.empty()) {
      seeing += static_cast<std::size_t>(lands_in_mask(point, projectors_[k], mask));
    } else if (const std::optional<Eigen::Vector3f> pixel = projectors_[k].project_inside(point)) {
      // Cameras on one side share the whole room, so only the middle of their view counts.
      const float across = pixel->x() / static_cast<float>(views[k].depth.width());
      seeing += static_cast<std::size_t>(!is_one_sided_ || std::abs(across - 0.5F) < 0.4F);
    }
  }
  return 3 * seeing >= 2 * looking;
}

bool Foreground::could_be_performer(const Eigen::AlignedBox3f& box) const {
  const auto is_near = [&](const View& view) {
    return (box.center() - view.world_from_depth.translation()).norm() < kFarthestGuessM;
  };
  const Eigen::Vector3f feet(box.center().x(), box.min().y(), box.center().z());
  return box.sizes().maxCoeff() < kLargestGuessM && std::ranges::any_of(views_, is_near) &&
         (!floor_ || floor_->plane.signedDistance(feet) < kHighestJumpM);
}

std::optional<float> Foreground::share_confirmed(std::size_t camera,
                                                 std::span<const CameraFrame> views) const {
  const std::vector<Probe>& probes = views_[camera].probes;
  const auto masked = std::ranges::count_if(views, [](const auto& v) { return !v.mask.empty(); });
  if (views[camera].mask.empty() || masked < 2 || probes.size() < 50) return std::nullopt;
  const auto confirmed = std::ranges::count_if(probes, [&](const Probe& probe) {
    for (std::size_t k = 0; k < views.size(); ++k) {
      if (k != camera && lands_in_mask(probe.position, projectors_[k], views[k].mask)) return true;
    }
    return false;
  });
  return static_cast<float>(confirmed) / static_cast<float>(probes.size());
}

std::optional<std::size_t> Foreground::main_cluster(bool is_guess) const {
  const std::span<const Clusters::Cluster> clusters = clusters_.clusters();
  std::optional<std::size_t> main;
  float best = 0;
  for (std::size_t c = 0; c < clusters.size(); ++c) {
    float score = shared_area_m2_[c] + 0.01F * clusters[c].area_m2;
    if (is_guess && !bounds_) {
      if (shared_area_m2_[c] < std::max(kSmallestGuessM2, 0.3F * clusters[c].area_m2) ||
          !could_be_performer(clusters[c].box))
        continue;
      // From one side, the performer stands in front of the furniture.
      const Eigen::Vector3f eye = views_[0].world_from_depth.translation();
      if (is_one_sided_) score /= std::pow((clusters[c].box.center() - eye).squaredNorm(), 2.0F);
    }
    if (score > best) {
      best = score;
      main = c;
    }
  }
  return main;
}

void Foreground::choose_clusters(std::span<const CameraFrame> views) {
  const std::span<const Clusters::Cluster> clusters = clusters_.clusters();
  assign_reused(shared_area_m2_, std::max<std::size_t>(clusters.size(), 256), 0.0F);
  for (const Clusters::Cell& cell : clusters_.cells()) {
    if (is_shared(cell.box.center(), views)) shared_area_m2_[cell.cluster] += cell.area_m2;
  }
  bool has_masks = false;
  bool has_backgrounds = false;
  for (std::size_t k = 0; k < views.size(); ++k) {
    has_masks = has_masks || !views[k].mask.empty();
    has_backgrounds = has_backgrounds || views_[k].has_background;
  }
  const bool is_guess = !has_masks && !has_backgrounds;
  std::optional<std::size_t> main = main_cluster(is_guess);
  if (main && !has_masks && clusters[*main].area_m2 < 4 * kSmallestObjectM2) main.reset();

  assign_reused(is_kept_, shared_area_m2_.size(), std::uint8_t{0});
  box_.setEmpty();
  object_count_ = 0;
  for (std::size_t c = 0; main && c < clusters.size(); ++c) {
    const float gap_m = clusters[c].box.exteriorDistance(clusters[*main].box);
    const bool is_large = clusters[c].area_m2 > 0.1F * clusters[*main].area_m2;
    bool belongs = shared_area_m2_[c] > 0.5F * clusters[c].area_m2 && (is_large || gap_m < 1.5F);
    if (is_guess && is_one_sided_) {
      const Eigen::Vector3f apart = clusters[c].box.center() - clusters[*main].box.center();
      belongs = belongs && std::abs(apart.dot(projectors_[0].viewpoint().forward())) < 0.8F;
    }
    // A hand or a foot may be cut off from its body by a gap in the readings.
    const bool is_kept = c == *main || gap_m == 0 ||
                         (clusters[c].area_m2 >= kSmallestObjectM2 &&
                          (belongs || gap_m < 0.1F || bounds_.has_value()));
    if (!is_kept) continue;
    is_kept_[c] = 1;
    box_.extend(clusters[c].box);
    if (c == *main || clusters[c].area_m2 >= 4 * kSmallestObjectM2) ++object_count_;
  }
  region_.reset(box_);
  for (const Clusters::Cell& cell : clusters_.cells()) {
    if (is_kept_[cell.cluster] != 0) region_.add_around(cell.place);
  }
}

[[gnu::flatten]] void Foreground::make_mask(const DepthImage& depth, View& view) const {
  view.made_mask.assign(depth.width(), depth.height(), 0);
  PixelRect rect;
  for (const Probe& probe : view.probes) {
    if (is_kept_[clusters_.cells()[probe.cell].cluster] != 0) {
      rect = enclosing(rect, {probe.pixel.x(), probe.pixel.y(), 1, 1});
    }
  }
  rect = widened(rect, 9 * view.probe_step, depth.width(), depth.height());
  for (int y = rect.y; y < rect.y + rect.height; ++y) {
    const std::uint16_t* readings = depth.row(y);
    const std::uint16_t* stage = view.stage_depth.row(y);
    std::uint8_t* const row = view.made_mask.row(y);
    const int end = rect.x + rect.width;
    for (int x = rect.x; x < end; ++x)
      row[x] = static_cast<std::uint8_t>(
          -(static_cast<int>(readings[x] > 0) & static_cast<int>(readings[x] < stage[x])));
    for (int x = rect.x; x < end; ++x) {
      if (row[x] != 0 && !contains(view.point(x, y, readings[x]))) row[x] = 0;
    }
  }
  if (view.has_background) grow_into_blocked(depth, view.stage_is_seen, rect, view.made_mask);
  bridge_dropouts(depth, rect, kWidestDropoutM * view.focal_px / view.depth_unit_m, view.made_mask);
}

void Foreground::cluster_candidates(std::span<const CameraFrame> views) {
  hull_points_.clear();
  if (!has_depth(views)) find_coarse_hull(projectors_, views, hull_points_);
  std::size_t count = hull_points_.size();
  for (const View& view : views_) count += view.probes.size();
  clusters_.reset(count);
  for (const Eigen::Vector3f& point : hull_points_) {
    if (!bounds_ || bounds_->contains(point))
      clusters_.add(point, kCoarseHullStepM * kCoarseHullStepM);
  }
  for (View& view : views_) {
    for (Probe& probe : view.probes) probe.cell = clusters_.add(probe.position, probe.area_m2);
  }
  clusters_.connect();
}

void Foreground::find(std::span<const CameraFrame> views, Executor& executor) {
  executor.for_each(views_.size(), [&](std::size_t k) { collect_probes(views[k], views_[k]); });
  cluster_candidates(views);
  choose_clusters(views);

  executor.for_each(views_.size(), [&](std::size_t k) {
    View& view = views_[k];
    view.mask = views[k].mask.empty() ? &view.made_mask : &views[k].mask;
    if (views[k].mask.empty()) make_mask(views[k].depth, view);
  });
}

}  // namespace telemesh
