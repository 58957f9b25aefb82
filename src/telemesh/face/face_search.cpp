#include "telemesh/face/face_search.h"

#include "telemesh/face/face_chart.h"
#include "telemesh/face/plain_face.h"
#include "telemesh/vision/face_finder.h"

namespace telemesh {
namespace {

/// Two finds nearer than this are one head.
constexpr float kHeadsApartM = 0.17F;

/// A frame as an upright pinhole camera in the depth camera's place would see it.
struct UprightFrame {
  Eigen::Matrix3f camera_from_upright;
  float focal_px;
  Eigen::Vector2f middle_px;
  Image<float> depth_m;
  /// Empty without colour.
  GreyImage grey;

  UprightFrame(const Camera& camera, const CameraFrame& frame, const Eigen::Vector2f& up) {
    constexpr double kMostPixels = 640;
    const Lens& lens = camera.depth;
    const double scale = std::min(1.0, kMostPixels / std::max(lens.width, lens.height));
    camera_from_upright << -up.y(), -up.x(), 0, up.x(), -up.y(), 0, 0, 0, 1;
    focal_px = static_cast<float>(scale * lens.fx);
    const Eigen::Vector2i size = (camera_from_upright.topLeftCorner<2, 2>().cwiseAbs() *
                                  (scale * Eigen::Vector2d(lens.width, lens.height)).cast<float>())
                                     .cast<int>();
    middle_px = size.cast<float>() / 2;
    depth_m.assign(size.x(), size.y(), 0);
    ColorImage color(frame.color.empty() ? 0 : size.x(), size.y());
    const MeasuredDepth depth(camera, frame.depth);
    const Projector color_lens({camera.color_lens(), camera.color_from_depth.cast<float>()});
    for (int y = 0; y < size.y(); ++y) {
      // The colour of a pixel without depth is looked up at its neighbour's.
      float z = 2;
      for (int x = 0; x < size.x(); ++x) {
        const Eigen::Vector3f ray = point_at(Eigen::Vector2i(x, y).cast<float>(), 1);
        if (const auto seen = depth.on_ray(ray)) depth_m(x, y) = z = seen->z();
        if (color.empty()) continue;
        if (const auto pixel = color_lens.project(z * ray))
          color(x, y) = to_rgb(sample_bilinear(frame.color, pixel->x(), pixel->y()));
      }
    }
    if (!color.empty()) grey = to_grey(color);
  }

  [[nodiscard]] Eigen::Vector3f point_at(const Eigen::Vector2f& pixel, float z) const {
    const Eigen::Vector2f aside = z * (pixel - middle_px) / focal_px;
    return camera_from_upright * Eigen::Vector3f(aside.x(), aside.y(), z);
  }

  [[nodiscard]] float depth_at(const Eigen::Vector2f& pixel) const {
    const int x = round_to_int(pixel.x());
    const int y = round_to_int(pixel.y());
    return depth_m.contains(x, y) ? depth_m(x, y) : 0;
  }
};

bool is_near_any(std::span<const Eigen::Vector3f> heads, const Eigen::Vector3f& point) {
  return std::ranges::any_of(
      heads, [&](const Eigen::Vector3f& head) { return (head - point).norm() < kHeadsApartM; });
}

/// The depth says how large a face would be, so the cascade runs once for each band of depths.
std::vector<Eigen::Vector3f> faces_in_color(const UprightFrame& view, float farthest_m) {
  constexpr float kBand = 1.25F;
  std::vector<Eigen::Vector3f> found;
  for (float near_m = 0.25F; near_m < farthest_m; near_m *= kBand) {
    const auto is_in_band = [&](float z) { return z >= near_m && z < kBand * near_m; };
    if (std::ranges::none_of(view.depth_m.pixels(), is_in_band)) continue;
    const auto is_new = [&](const Eigen::Vector2f& pixel) {
      const float z = view.depth_at(pixel);
      return is_in_band(z) && !is_near_any(found, view.point_at(pixel, z));
    };
    const float px_per_m = view.focal_px / near_m;
    while (const auto face = find_face(view.grey, 0.125F * px_per_m, 0.19F * px_per_m, is_new)) {
      const float z = view.depth_at(*face);
      found.push_back(view.point_at(*face, is_in_band(z) ? z : near_m));
      if (found.size() > 32) return found;
    }
  }
  return found;
}

/// Something at least 9 cm wide, with nothing near it above and to both sides.
bool is_head_at(const UprightFrame& view, const Eigen::Vector2f& pixel, float z) {
  const auto behind_m = [&](float turn, float radius_m) {
    const float other = view.depth_at(pixel - heading_of(turn) * radius_m * view.focal_px / z);
    return other > 0 ? other - z : 1.0F;
  };
  int filled = 0;
  int free = 0;
  for (int n = 0; n <= 8; ++n) {
    filled += static_cast<int>(std::abs(behind_m(static_cast<float>(n) / 9, 0.045F)) < 0.07F);
    free += static_cast<int>(behind_m(static_cast<float>(n) / 16, 0.17F) > 0.15F);
  }
  return filled >= 8 && free == 9;
}

std::vector<Eigen::Vector3f> heads_in_depth(const UprightFrame& view) {
  constexpr int kStepPx = 3;
  std::vector<Eigen::Vector4f> sums;
  for (int y = 0; y < view.depth_m.height(); y += kStepPx) {
    for (int x = 0; x < view.depth_m.width(); x += kStepPx) {
      const Eigen::Vector2f pixel = Eigen::Vector2i(x, y).cast<float>();
      const float z = view.depth_m(x, y);
      if (z == 0 || !is_head_at(view, pixel, z)) continue;
      const Eigen::Vector3f point = view.point_at(pixel, z);
      const auto same = std::ranges::find_if(sums, [&](const Eigen::Vector4f& sum) {
        return (sum.hnormalized() - point).norm() < kHeadsApartM;
      });
      (same == sums.end() ? sums.emplace_back(0, 0, 0, 0) : *same) += point.homogeneous();
    }
  }
  std::vector<Eigen::Vector3f> heads;
  for (const Eigen::Vector4f& sum : sums) {
    if (sum.w() >= 3) heads.emplace_back(sum.hnormalized());
  }
  return heads;
}

/// Whether the cascade finds a face in the colour at a fit, once that is turned upright and
/// frontal.
bool looks_like_face(const Camera& camera, const CameraFrame& frame,
                     const Eigen::Isometry3f& camera_from_face) {
  constexpr int kSide = 80;
  constexpr float kPixelM = 0.003F;
  const Projector lens(
      {camera.color_lens(), camera.color_from_depth.cast<float>() * camera_from_face});
  ColorImage patch(kSide, kSide);
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x) {
      const Eigen::Vector2f at =
          kPixelM * Eigen::Vector2i(x - kSide / 2, kSide / 2 - y).cast<float>();
      if (const auto pixel =
              lens.project({at.x(), at.y(), 0.082F - 5 * std::min(at.x() * at.x(), 0.008F)}))
        patch(x, y) = to_rgb(sample_bilinear(frame.color, pixel->x(), pixel->y()));
    }
  }
  const auto is_central = [](const Eigen::Vector2f& pixel) {
    return (pixel.array() - 0.5F * kSide).matrix().norm() < 0.03F / kPixelM;
  };
  return find_face(to_grey(patch), 0.125F / kPixelM, 0.19F / kPixelM, is_central).has_value();
}

FaceSearch search_upright(const Camera& camera, const CameraFrame& frame,
                          const Eigen::Vector2f& up) {
  constexpr float kLeastFacing = 0.77F;  // 40 degrees
  const UprightFrame view(camera, frame, up);
  const MeasuredDepth depth(camera, frame.depth);
  const float farthest_m = farthest_face_m(camera);
  FaceSearch search;
  // Folds of cloth can have a face's shape, and the cascade finds faces in them too, but seldom
  // both at one pose.
  const bool checks_color = !frame.color.empty() && can_find_faces();
  const auto add_face = [&](const Eigen::Vector3f& head, float reach_m, FaceProof proof) {
    const std::optional<DepthFit> fit =
        fit_plain_face(depth, head, {up.x(), up.y(), 0}, reach_m, proof);
    if (!fit || facing_cosine(fit->camera_from_face) < kLeastFacing ||
        (checks_color && !looks_like_face(camera, frame, fit->camera_from_face)))
      return false;
    search.faces.push_back(fit->camera_from_face);
    return true;
  };
  const auto examine = [&](const Eigen::Vector3f& head, float reach_m,
                           std::initializer_list<FaceProof> proofs) {
    if (head.z() <= farthest_m && std::ranges::any_of(proofs, [&](FaceProof proof) {
          return add_face(head, reach_m, proof);
        }))
      return;
    search.other_head_m = std::min(search.other_head_m.value_or(head.z()), head.z());
  };
  if (!view.grey.empty()) {
    for (const Eigen::Vector3f& face : faces_in_color(view, farthest_m))
      examine(face, 0.045F, {FaceProof::kExpected, FaceProof::kOval});
  }
  // The cascade misses some faces that are turned, tilted or in the dark.
  std::vector<Eigen::Vector3f> taken;
  for (const Eigen::Isometry3f& face : search.faces) taken.push_back(face * ordinary_nose_tip());
  for (const Eigen::Vector3f& head : heads_in_depth(view)) {
    if (!is_near_any(taken, head))
      examine(head - 0.03F * Eigen::Vector3f(up.x(), up.y(), 0), 0.075F, {FaceProof::kDepthAlone});
  }
  std::ranges::stable_sort(search.faces, {},
                           [](const Eigen::Isometry3f& face) { return face.translation().norm(); });
  return search;
}

}  // namespace

float farthest_face_m(const Camera& camera) {
  constexpr double kCoarsestPixelM = 0.0045;
  return static_cast<float>(std::min(2.0, kCoarsestPixelM * camera.depth.fx));
}

FaceSearch search_faces(const Camera& camera, const CameraFrame& frame) {
  if (frame.depth.empty()) return {};
  const Eigen::Vector2f world_up =
      camera.depth_from_world().linear().col(1).head<2>().cast<float>();
  if (camera.world_from_depth && world_up.norm() > 0.3F)
    return search_upright(camera, frame, world_up.normalized());
  FaceSearch search = search_upright(camera, frame, {0, -1});
  for (const float turn : {0.0F, 0.5F, 0.25F}) {
    if (!search.faces.empty()) break;
    FaceSearch turned = search_upright(camera, frame, heading_of(turn));
    if (!turned.faces.empty()) search = std::move(turned);
  }
  return search;
}

}  // namespace telemesh
