#include "telemesh/calibration/scan.h"

#include <limits>

#include "telemesh/core/random.h"
#include "telemesh/core/statistics.h"
#include "telemesh/io/footage.h"
#include "telemesh/reconstruction/depth_view.h"

namespace telemesh {
namespace {

constexpr float kScanPixelM = 0.006F;
// Depth is blurred until its noise is about this share of a pixel's width.
constexpr float kCalmNoisePerPixel = 0.35F;
constexpr float kMostBlurPasses = 12;
// A mask may take in slivers of the room behind the subject.
constexpr float kDeepestSubjectM = 1.5F;
constexpr float kSteepestSlope = 4.5F;
constexpr std::size_t kIndexedSurfels = 1500;
constexpr std::size_t kLeastScanReadings = 50;

/// The mean depth of each square of pixels that lies wholly on one surface of the subject, or 0.
Image<float> merge_masked(const CameraFrame& frame, float unit_m, const PixelRect& crop, int side,
                          float middle_m, float jump_m) {
  Image<float> merged(crop.width, crop.height);
  for (int y = 0; y < crop.height; ++y) {
    for (int x = 0; x < crop.width; ++x) {
      float low = std::numeric_limits<float>::max();
      float high = 0;
      float sum = 0;
      for (int n = 0; n < side * side; ++n) {
        const int u = (crop.x + x) * side + n % side;
        const int v = (crop.y + y) * side + n / side;
        const bool is_subject = frame.mask.contains(u, v) && is_masked(frame.mask(u, v));
        const float depth_m = is_subject ? static_cast<float>(frame.depth(u, v)) * unit_m : 0;
        low = std::min(low, depth_m);
        high = std::max(high, depth_m);
        sum += depth_m;
      }
      if (low > 0 && high - low < jump_m && std::abs(low - middle_m) < kDeepestSubjectM) {
        merged(x, y) = sum / static_cast<float>(side * side);
      }
    }
  }
  return merged;
}

/// Neighbours count in opposite pairs, so that a slope stays where it is up to its rim.
Image<float> blur_along_surface(const Image<float>& depth_m, float jump_m) {
  Image<float> blurred(depth_m.width(), depth_m.height());
  for (int y = 1; y + 1 < depth_m.height(); ++y) {
    for (int x = 1; x + 1 < depth_m.width(); ++x) {
      const float here = depth_m(x, y);
      if (here == 0) continue;
      float sum = 2 * here;
      float count = 2;
      for (const auto& [dx, dy] : {std::pair{1, 0}, {0, 1}, {1, 1}, {1, -1}}) {
        const float ahead = depth_m(x + dx, y + dy);
        const float behind = depth_m(x - dx, y - dy);
        if (std::max(std::abs(ahead - here), std::abs(behind - here)) > jump_m) continue;
        sum += ahead + behind;
        count += 2;
      }
      blurred(x, y) = sum / count;
    }
  }
  return blurred;
}

Image<Eigen::Vector3f> unproject_crop(const Image<float>& depth_m, const Lens& lens,
                                      const PixelRect& crop) {
  Image<Eigen::Vector3f> points(crop.width, crop.height, Eigen::Vector3f::Zero());
  for (int y = 0; y < crop.height; ++y) {
    for (int x = 0; x < crop.width; ++x) {
      if (depth_m(x, y) == 0) continue;
      if (const auto ray = lens.ray_of(Eigen::Vector2d(crop.x + x, crop.y + y))) {
        points(x, y) = depth_m(x, y) * Eigen::Vector3f(ray->cast<float>().homogeneous());
      }
    }
  }
  return points;
}

/// Then a pixel without a reading is empty space. Otherwise it may be something dark.
bool lacks_surroundings(const CameraFrame& frame) {
  std::ptrdiff_t balance = 0;
  for (std::size_t i = 0; i < frame.mask.pixels().size(); ++i) {
    if (!is_masked(frame.mask.pixels()[i])) balance += frame.depth.pixels()[i] == 0 ? 1 : -9;
  }
  return balance > 0;
}

/// The nearest reading in each square of pixels and the eight around it.
Image<float> clear_sight_m(const CameraFrame& frame, float unit_m, int side, bool is_unread_empty) {
  constexpr float kEndless = std::numeric_limits<float>::max();
  const float unread_m = is_unread_empty ? kEndless : 0;
  Image<float> own(frame.depth.width() / side + 1, frame.depth.height() / side + 1, kEndless);
  for (int y = 0; y < frame.depth.height(); ++y) {
    float* row = own.row(y / side);
    for (int x = 0; x < frame.depth.width(); ++x) {
      const bool is_read = frame.depth(x, y) > 0 || is_masked(frame.mask(x, y));
      row[x / side] = std::min(row[x / side],
                               is_read ? static_cast<float>(frame.depth(x, y)) * unit_m : unread_m);
    }
  }
  Image<float> sight(own.width(), own.height());
  for (int y = 1; y + 1 < own.height(); ++y) {
    for (int x = 1; x + 1 < own.width(); ++x) {
      float nearest = kEndless;
      for (int n = 0; n < 9; ++n) nearest = std::min(nearest, own(x + n % 3 - 1, y + n / 3 - 1));
      sight(x, y) = nearest;
    }
  }
  return sight;
}

}  // namespace

Scan::Scan(const Camera& camera, const CameraFrame& frame) {
  if (frame.depth.empty() || frame.mask.empty()) return;
  const std::optional<int> reading = median_reading(frame.depth, frame.mask, kLeastScanReadings);
  if (!reading) return;
  const auto middle_m = static_cast<float>(*reading * camera.depth_unit_m);
  noise_m_ = measure_noise_m(camera, frame.depth, frame.mask);
  const int side = merge_side_for(camera.depth, middle_m, std::max(kScanPixelM, noise_m_ / 2));
  const Lens lens = camera.depth.scaled(1.0 / side);
  const float pixel_m = middle_m / static_cast<float>(lens.fx);
  const float jump_m = kSteepestSlope * pixel_m + 3 * noise_m_;
  const auto unit_m = static_cast<float>(camera.depth_unit_m);
  const PixelRect bounds = mask_bounds(frame.mask);
  projector_ = Projector({lens});
  crop_ =
      widened({bounds.x / side, bounds.y / side, bounds.width / side + 1, bounds.height / side + 1},
              2, lens.width, lens.height);
  const bool is_unread_empty = lacks_surroundings(frame);
  sight_m_ = clear_sight_m(frame, unit_m, 2 * side, is_unread_empty);
  outline_ = Outline(camera, frame, middle_m + kDeepestSubjectM, is_unread_empty);

  Image<float> depth_m = merge_masked(frame, unit_m, crop_, side, middle_m, jump_m);
  const float roughness = noise_m_ / pixel_m / kCalmNoisePerPixel;
  const int passes = round_to_int(std::clamp(roughness * roughness, 1.0F, kMostBlurPasses));
  for (int pass = 0; pass < passes; ++pass) depth_m = blur_along_surface(depth_m, jump_m);
  const Image<Eigen::Vector3f> points = unproject_crop(depth_m, lens, crop_);
  const Image<Marking> markings = frame.color.empty() ? Image<Marking>(crop_.width, crop_.height)
                                                      : find_markings(points, camera, frame.color);
  std::vector<std::pair<Surfel, Eigen::Vector2i>> found;
  for (int y = 1; y + 1 < crop_.height; ++y) {
    for (int x = 1; x + 1 < crop_.width; ++x) {
      const Eigen::Vector3f& here = points(x, y);
      const auto continues = [&](int u, int v) {
        return std::abs(points(u, v).z() - here.z()) < jump_m;
      };
      if (here.z() == 0 || !continues(x - 1, y) || !continues(x + 1, y) || !continues(x, y - 1) ||
          !continues(x, y + 1)) {
        continue;
      }
      const Eigen::Vector3f normal =
          (points(x, y + 1) - points(x, y - 1)).cross(points(x + 1, y) - points(x - 1, y));
      found.emplace_back(Surfel{here, normal.normalized(), markings(x, y)}, Eigen::Vector2i(x, y));
    }
  }
  if (found.empty()) return;

  Random random(1);
  surfel_at_.assign(crop_.width, crop_.height, -1);
  std::vector<Eigen::Vector3f> indexed;
  for (std::size_t i = 0; i < found.size(); ++i) {
    std::swap(found[i], found[i + random.index(found.size() - i)]);
    surfel_at_(found[i].second.x(), found[i].second.y()) = static_cast<std::int32_t>(i);
    surfels_.push_back(found[i].first);
    if (i < kIndexedSurfels) indexed.push_back(found[i].first.position);
  }
  index_.emplace(std::move(indexed));
  area_m2_ = static_cast<float>(found.size()) * pixel_m * pixel_m;
}

Eigen::Vector3f Scan::centroid() const {
  const std::span<const Surfel> some = sample(kIndexedSurfels);
  Eigen::Vector3f sum = Eigen::Vector3f::Zero();
  for (const Surfel& surfel : some) sum += surfel.position;
  return sum / static_cast<float>(some.size());
}

const Surfel* Scan::along_ray(const Eigen::Vector3f& point) const {
  const std::optional<Eigen::Vector3f> pixel = projector_.project_inside(point);
  if (!pixel) return nullptr;
  const int x = round_to_int(pixel->x()) - crop_.x;
  const int y = round_to_int(pixel->y()) - crop_.y;
  if (!surfel_at_.contains(x, y) || surfel_at_(x, y) < 0) return nullptr;
  return &surfels_[static_cast<std::size_t>(surfel_at_(x, y))];
}

bool Scan::sees_past(const Eigen::Vector3f& point, float margin_m) const {
  const std::optional<Eigen::Vector3f> pixel = projector_.project_inside(point);
  if (!pixel) return false;
  const int x = round_to_int(pixel->x()) / 2;
  const int y = round_to_int(pixel->y()) / 2;
  return sight_m_.contains(x, y) && point.z() + margin_m < sight_m_(x, y);
}

std::vector<Scans> scan_instants(std::span<const Camera> cameras,
                                 std::span<const std::vector<CameraFrame>> instants,
                                 Executor& executor) {
  std::vector<Scans> scans(cameras.size());
  executor.for_each(cameras.size(), [&](std::size_t k) {
    for (const std::vector<CameraFrame>& views : instants) {
      scans[k].emplace_back(cameras[k], views[k]);
    }
  });
  return scans;
}

bool is_blind(const Scans& scans) { return std::ranges::all_of(scans, &Scan::empty); }

Eigen::Vector3d mean_centroid(const Scans& scans) {
  Eigen::Vector4d sum = Eigen::Vector4d::Zero();
  for (const Scan& scan : scans) {
    if (!scan.empty()) sum += Eigen::Vector3d(scan.centroid().cast<double>()).homogeneous();
  }
  return sum.head<3>() / sum.w();
}

float typical_noise_m(const Scans& scans) {
  std::vector<float> noise;
  for (const Scan& scan : scans) {
    if (!scan.empty()) noise.push_back(scan.noise_m());
  }
  return noise.empty() ? 0 : median(std::move(noise));
}

Eigen::Vector3d subject_center(std::span<const Scans> scans,
                               std::span<const Eigen::Isometry3d> world_from_depth) {
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();
  double count = 0;
  for (std::size_t k = 0; k < scans.size(); ++k) {
    if (is_blind(scans[k])) continue;
    sum += world_from_depth[k] * mean_centroid(scans[k]);
    ++count;
  }
  return sum / std::max(count, 1.0);
}

}  // namespace telemesh
