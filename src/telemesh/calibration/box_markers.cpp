#include "telemesh/calibration/box_markers.h"

#include "telemesh/calibration/procrustes.h"
#include "telemesh/vision/box_structure.h"
#include "telemesh/vision/qr_codes.h"

namespace telemesh {
namespace {

constexpr float kFlatPixelM = 0.0012F;
/// Black print gives no depth, so a marker may lie just outside its patch.
constexpr float kPatchMarginM = 0.15F;
constexpr float kLargestMarkedPatchM = 1.9F;
constexpr std::size_t kMostMarkedPatches = 24;
constexpr double kMarkerAgreementM = 0.025;

/// A colour image as it would look from straight in front of a plane.
struct FlatPicture {
  GreyImage image;
  /// From (x, y, 0) in pixels.
  Eigen::Affine3f camera_from_pixel = Eigen::Affine3f::Identity();
};

FlatPicture lay_flat(const Camera& camera, const GreyImage& grey, const DepthScan& scan,
                     const FlatPatch& patch) {
  const Eigen::Vector3f into = -patch.plane.normal();
  const Eigen::Vector3f right = Eigen::Vector3f::UnitY().cross(into).normalized();
  const Eigen::Vector3f down = into.cross(right);
  Eigen::AlignedBox2f bounds;
  for (const Eigen::Vector2i& pixel : patch.pixels) {
    const Eigen::Vector3f& point = scan.points(pixel.x(), pixel.y());
    bounds.extend(Eigen::Vector2f(right.dot(point), down.dot(point)));
  }
  const Eigen::Array2f corner = bounds.min().array() - kPatchMarginM;
  const Eigen::Array2i size =
      ((bounds.sizes().array() + 2 * kPatchMarginM) / kFlatPixelM).cast<int>();
  FlatPicture flat = {GreyImage(size.x(), size.y(), 255)};
  flat.camera_from_pixel.linear() << kFlatPixelM * right, kFlatPixelM * down, into;
  flat.camera_from_pixel.translation() =
      corner.x() * right + corner.y() * down + patch.plane.offset() * into;

  const Projector projector({camera.color_lens(), camera.color_from_depth.cast<float>()});
  for (int y = 0; y < size.y(); ++y) {
    for (int x = 0; x < size.x(); ++x) {
      const auto pixel =
          projector.project_inside(flat.camera_from_pixel * Eigen::Vector3i(x, y, 0).cast<float>());
      if (!pixel) continue;
      flat.image(x, y) = static_cast<std::uint8_t>(sample_grey(grey, pixel->head<2>()));
    }
  }
  return flat;
}

/// The picture also shows markers on other faces. Only those on this one have depth in its plane.
bool lies_on_patch(const Eigen::Vector3f& center, const FlatPatch& patch, const DepthScan& scan) {
  const auto pixel = Projector({scan.lens}).project_inside(center);
  if (!pixel) return false;
  const auto reach = static_cast<int>(scan.lens.fx * kMarkerSideM / 2 / center.z());
  const PixelRect rect = widened({round_to_int(pixel->x()), round_to_int(pixel->y()), 1, 1}, reach,
                                 scan.lens.width, scan.lens.height);
  int lead = 0;
  for (int y = rect.y; y < rect.y + rect.height; ++y) {
    for (int x = rect.x; x < rect.x + rect.width; ++x) {
      const Eigen::Vector3f& point = scan.points(x, y);
      if (point.z() == 0) continue;
      lead += patch.plane.absDistance(point) < surface_tolerance_m(point.z()) ? 1 : -1;
    }
  }
  return lead > 0;
}

Eigen::Isometry3d pose_of_corners(std::span<const Landmark> corners) {
  std::vector<Eigen::Vector3d> from;
  std::vector<Eigen::Vector3d> to;
  for (const Landmark& corner : corners) {
    from.push_back(corner.on_structure);
    to.push_back(corner.in_camera);
  }
  return solve_procrustes(from, to);
}

std::vector<Landmark> markers_agreeing(std::span<const Landmark> corners,
                                       const Eigen::Isometry3d& pose, double tolerance_m) {
  std::vector<Landmark> agreeing;
  for (std::size_t first = 0; first < corners.size(); first += 4) {
    const std::span<const Landmark> marker = corners.subspan(first, 4);
    const auto fits = [&](const Landmark& corner) {
      return (pose * corner.on_structure - corner.in_camera).norm() < tolerance_m;
    };
    if (std::ranges::all_of(marker, fits)) {
      agreeing.insert(agreeing.end(), marker.begin(), marker.end());
    }
  }
  return agreeing;
}

}  // namespace

std::optional<MarkerPose> pose_of_most_markers(std::span<const Landmark> corners) {
  std::vector<Landmark> best;
  for (std::size_t first = 0; first < corners.size(); first += 4) {
    // One marker fixes the pose only roughly, far from itself.
    std::vector<Landmark> agreeing(corners.begin() + static_cast<std::ptrdiff_t>(first),
                                   corners.begin() + static_cast<std::ptrdiff_t>(first) + 4);
    for (const double slack : {3, 2, 1}) {
      if (agreeing.empty()) break;
      agreeing = markers_agreeing(corners, pose_of_corners(agreeing), slack * kMarkerAgreementM);
    }
    if (agreeing.size() > best.size()) best = std::move(agreeing);
  }
  if (best.empty()) return std::nullopt;
  return MarkerPose{pose_of_corners(best), best};
}

std::optional<MarkerPose> locate_by_markers(const Camera& camera, const ColorImage& color,
                                            const DepthScan& scan,
                                            std::span<const FlatPatch> patches) {
  if (color.empty()) return std::nullopt;
  const GreyImage grey = to_grey(color);
  const std::vector<BoxMarker> markers = box_markers();
  std::vector<bool> is_read(markers.size());
  std::vector<Landmark> corners;
  for (const FlatPatch& patch : patches.first(std::min(patches.size(), kMostMarkedPatches))) {
    if (patch.extent_m > kLargestMarkedPatchM || patch.extent_m < kMarkerSideM) continue;
    const FlatPicture flat = lay_flat(camera, grey, scan, patch);
    for (const QrSighting& code : read_qr_codes(flat.image, kMarkerSideM / kFlatPixelM)) {
      const auto m = static_cast<std::size_t>(
          std::ranges::find(markers, code.text, &BoxMarker::text) - markers.begin());
      const auto in_camera = [&](const Eigen::Vector2f& pixel) {
        return flat.camera_from_pixel * Eigen::Vector3f(pixel.x(), pixel.y(), 0);
      };
      if (m == markers.size() || is_read[m] ||
          !lies_on_patch(in_camera((code.corners[0] + code.corners[2]) / 2), patch, scan)) {
        continue;
      }
      is_read[m] = true;
      for (std::size_t k = 0; k < 4; ++k) {
        corners.push_back(
            {markers[m].corners()[k].cast<double>(), in_camera(code.corners[k]).cast<double>()});
      }
    }
  }
  return pose_of_most_markers(corners);
}

}  // namespace telemesh
