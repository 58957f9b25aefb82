#include "telemesh/calibration/board_view.h"

#include "telemesh/calibration/depth_scan.h"
#include "telemesh/calibration/flat_patches.h"
#include "telemesh/core/statistics.h"
#include "telemesh/vision/charuco_corners.h"
#include "telemesh/vision/homography.h"

namespace telemesh {
namespace {

constexpr std::size_t kLeastBoardReadings = 150;
/// How far the sides of a square may differ in length, and the cosine between them be from 0.
constexpr double kMostSkew = 0.04;

struct BoardReading {
  std::size_t pixel;
  Eigen::Vector3f point;
  float brightness;
};

/// Those that the colour camera sees on the board, or behind it.
std::vector<BoardReading> readings_on_board(const Camera& camera,
                                            const Image<Eigen::Vector2f>& rays,
                                            const DepthImage& depth, const GreyImage& grey,
                                            const CharucoSighting& sighting,
                                            const CharucoBoard& board) {
  const Eigen::Matrix3f board_from_ray = sighting.ray_from_board.inverse().cast<float>();
  const Eigen::AlignedBox2f face(Eigen::Vector2f::Zero(),
                                 Eigen::Vector2i(board.columns, board.rows).cast<float>());
  const Projector projector({camera.color_lens(), camera.color_from_depth.cast<float>()});
  std::vector<BoardReading> readings;
  for (std::size_t i = 0; i < depth.pixels().size(); ++i) {
    if (depth.pixels()[i] == 0 || rays.pixels()[i].hasNaN()) continue;
    const Eigen::Vector3f point = rays.pixels()[i].homogeneous().eval() *
                                  static_cast<float>(depth.pixels()[i] * camera.depth_unit_m);
    if (!face.contains((board_from_ray * projector.to_local(point)).hnormalized())) continue;
    if (const auto pixel = projector.project_inside(point)) {
      readings.push_back({i, point, sample_grey(grey, pixel->head<2>())});
    }
  }
  return readings;
}

/// Black print reads too near or too far on many cameras, so only the brighter half counts.
Plane plane_of_board(std::span<const BoardReading> readings) {
  std::vector<float> depths;
  std::vector<float> brightnesses;
  for (const BoardReading& reading : readings) {
    depths.push_back(reading.point.z());
    brightnesses.push_back(reading.brightness);
  }
  const float middle_m = median(depths);
  const float reach_m = 0.02F + 1.5F * (quantile(depths, 0.75) - quantile(depths, 0.25));
  const float bright = median(brightnesses);
  std::vector<Eigen::Vector3f> points;
  for (const BoardReading& reading : readings) {
    if (reading.brightness >= bright && std::abs(reading.point.z() - middle_m) <= reach_m) {
      points.push_back(reading.point);
    }
  }
  return fit_seen_plane(points);
}

}  // namespace

std::optional<BoardView> view_board(const Camera& camera, const Image<Eigen::Vector2f>& depth_rays,
                                    const CameraFrame& frame, const CharucoBoard& board) {
  if (frame.color.empty() || frame.depth.empty()) return std::nullopt;
  const GreyImage grey = to_grey(frame.color);
  const auto sighting = find_charuco_board(grey, camera.color_lens(), board);
  if (!sighting) return std::nullopt;
  const std::vector<BoardReading> readings =
      readings_on_board(camera, depth_rays, frame.depth, grey, *sighting, board);
  if (readings.size() < kLeastBoardReadings) return std::nullopt;
  const Plane plane = plane_of_board(readings);

  const Eigen::Isometry3d depth_from_color = camera.color_from_depth.inverse();
  const auto point_at = [&](const Eigen::Vector2d& place) -> Eigen::Vector3d {
    const Eigen::Vector3d ray = map_point(sighting->ray_from_board, place).homogeneous();
    return Eigen::ParametrizedLine<double, 3>(depth_from_color.translation(),
                                              depth_from_color.linear() * ray)
        .intersectionPoint(plane.cast<double>());
  };
  const Eigen::Vector2d middle(board.columns / 2.0, board.rows / 2.0);
  const Eigen::Vector3d right = point_at(middle + Eigen::Vector2d::UnitX()) - point_at(middle);
  const Eigen::Vector3d down = point_at(middle + Eigen::Vector2d::UnitY()) - point_at(middle);
  const bool is_square = std::abs(right.norm() / down.norm() - 1) < kMostSkew &&
                         std::abs(right.normalized().dot(down.normalized())) < kMostSkew;
  if (!is_square) return std::nullopt;

  BoardView view = {
      {}, (right.norm() + down.norm()) / 2, MaskImage(frame.depth.width(), frame.depth.height())};
  view.corners.resize(static_cast<std::size_t>(board.columns - 1) *
                      static_cast<std::size_t>(board.rows - 1));
  for (const Eigen::Vector2d& place : sighting->corners) {
    view.corners[static_cast<std::size_t>((place.y() - 1) * (board.columns - 1) + place.x() - 1)] =
        point_at(place);
  }
  for (const BoardReading& reading : readings) {
    if (plane.absDistance(reading.point) < 2 * surface_tolerance_m(reading.point.z())) {
      view.mask.pixels()[reading.pixel] = 255;
    }
  }
  return view;
}

}  // namespace telemesh
