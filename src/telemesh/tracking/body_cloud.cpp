#include "telemesh/tracking/body_cloud.h"

#include <limits>

#include "telemesh/reconstruction/stage.h"

namespace telemesh {

BodyCloud BodyCloud::thinned(std::size_t most) const {
  if (size() <= most) return *this;
  BodyCloud few{.columns = {}, .area_m2 = total_area_m2() / static_cast<float>(most)};
  for (std::size_t c = 0; c < columns.size(); ++c)
    few.columns[c].assign(columns[c].begin(),
                          columns[c].begin() + static_cast<std::ptrdiff_t>(most));
  return few;
}

Eigen::Vector3f BodyCloud::nearest_to(const Eigen::Vector3f& place) const {
  std::size_t best = 0;
  float least = std::numeric_limits<float>::max();
  for (std::size_t i = 0; i < size(); ++i) {
    const float squared = (point(i) - place).squaredNorm();
    if (squared < least) {
      least = squared;
      best = i;
    }
  }
  return point(best);
}

DepthEvidence::DepthEvidence(std::span<const Camera> cameras)
    : is_one_sided_(is_one_sided(cameras)) {
  for (const Camera& camera : cameras) {
    const Viewpoint viewpoint = camera.depth_viewpoint();
    views_.push_back({Projector(viewpoint), viewpoint.camera_from_world.inverse(),
                      make_ray_table(camera.depth), static_cast<float>(camera.depth_unit_m)});
  }
}

void DepthEvidence::assign(std::span<const CameraFrame> frames,
                           std::span<const MaskImage* const> masks) {
  float seeing = 0;
  for (std::size_t k = 0; k < views_.size(); ++k) {
    const bool is_usable = !frames[k].depth.empty() && masks[k] != nullptr && !masks[k]->empty();
    views_[k].depth = is_usable ? &frames[k].depth : nullptr;
    views_[k].mask = masks[k];
    views_[k].trust_in_silence = is_one_sided_ || !frames[k].mask.empty() ? 1 : 0.5F;
    seeing += is_usable ? 1 : 0;
  }
  // This gives a person some two thousand points, whatever the number of cameras.
  const float spacing_m = 0.016F * std::sqrt(std::max(seeing, 1.0F));
  for (std::vector<float>& column : cloud_.columns) column.clear();
  cloud_.area_m2 = 2 * spacing_m * spacing_m / std::max(seeing / 2, 1.0F);
  for (const View& view : views_) {
    if (view.depth != nullptr) sample(view, spacing_m);
  }
  std::uint32_t state = 1;
  for (std::size_t i = cloud_.size(); i > 1; --i) {
    state = state * 1664525U + 1013904223U;
    for (std::vector<float>& column : cloud_.columns)
      std::swap(column[i - 1], column[(state >> 8) % i]);
  }
}

void DepthEvidence::sample(const View& view, float spacing_m) {
  const DepthImage& depth = *view.depth;
  const auto focal_px = static_cast<float>(view.projector.viewpoint().lens.fx);
  const auto depth_at = [&](int x, int y) {
    return depth.contains(x, y) && is_masked((*view.mask)(x, y))
               ? view.unit_m * static_cast<float>(depth(x, y))
               : 0;
  };
  const auto local = [&](int x, int y, float z) {
    return Eigen::Vector3f(view.rays(x, y).x() * z, view.rays(x, y).y() * z, z);
  };
  // A lattice that is fine enough for 4 m. Nearer pixels are passed over in proportion.
  const int step = std::max(static_cast<int>(spacing_m * focal_px / 4), 1);
  float owed = 0;
  for (int y = 0; y < depth.height(); y += step) {
    for (int x = 0; x < depth.width(); x += step) {
      if (!is_masked((*view.mask)(x, y)) || depth(x, y) == 0) continue;
      const float z = depth_at(x, y);
      const float pixel_m = z / focal_px;
      const float side = static_cast<float>(step) * pixel_m / spacing_m;
      owed = std::min(owed + side * side, 2.0F);
      if (owed < 1) continue;
      owed -= 1;
      const Eigen::Vector3f point = local(x, y, z);
      const int reach = std::max(round_to_int(0.014F / pixel_m), 1);
      const float jump_m = 0.02F + 2.5F * static_cast<float>(reach) * pixel_m;
      const auto beside = [&](int u, int v) {
        const float other = depth_at(u, v);
        return std::abs(other - z) < jump_m ? local(u, v, other) : point;
      };
      // A flying pixel has no neighbour along one of the two.
      const Eigen::Vector3f normal = (beside(x, y + reach) - beside(x, y - reach))
                                         .cross(beside(x + reach, y) - beside(x - reach, y));
      if (normal.squaredNorm() > 0 && point.allFinite())
        cloud_.add(view.world_from_camera * point,
                   view.world_from_camera.linear() * normal.normalized());
    }
  }
}

bool DepthEvidence::is_empty(const Eigen::Vector3f& place) const {
  constexpr float kMarginM = 0.02F;
  float votes = 0;
  for (const View& view : views_) {
    const std::optional<Eigen::Vector3f> pixel =
        view.depth == nullptr ? std::nullopt : view.projector.project_inside(place);
    if (!pixel) continue;
    const int x = round_to_int(pixel->x());
    const int y = round_to_int(pixel->y());
    const float reading_m = view.unit_m * static_cast<float>((*view.depth)(x, y));
    if (reading_m > pixel->z() + kMarginM) return true;
    if (reading_m == 0 && !is_masked((*view.mask)(x, y))) votes += view.trust_in_silence;
  }
  return votes >= 1;
}

Eigen::Vector3f DepthEvidence::towards_cameras(const Eigen::Vector3f& place) const {
  Eigen::Vector3f sum = Eigen::Vector3f::Zero();
  float count = 0;
  for (const View& view : views_) {
    if (view.depth == nullptr) continue;
    sum += (view.world_from_camera.translation() - place).normalized();
    ++count;
  }
  return sum / std::max(count, 1.0F);
}

}  // namespace telemesh
