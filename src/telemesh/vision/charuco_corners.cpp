#include "telemesh/vision/charuco_corners.h"

#include "telemesh/core/statistics.h"
#include "telemesh/vision/aruco_markers.h"
#include "telemesh/vision/homography.h"

namespace telemesh {
namespace {

constexpr std::size_t kLeastBoardCorners = 8;

struct BoardMatches {
  std::vector<Eigen::Vector2d> places;
  std::vector<Eigen::Vector2d> rays;

  [[nodiscard]] Eigen::Matrix3d fit() const { return fit_homography(places, rays); }

  /// For each, in squares.
  [[nodiscard]] std::vector<double> errors(const Eigen::Matrix3d& ray_from_board) const {
    const Eigen::Matrix3d board_from_ray = ray_from_board.inverse();
    std::vector<double> list;
    for (std::size_t i = 0; i < places.size(); ++i) {
      list.push_back((map_point(board_from_ray, rays[i]) - places[i]).norm());
    }
    return list;
  }

  [[nodiscard]] BoardMatches within(const Eigen::Matrix3d& ray_from_board, double limit) const {
    const std::vector<double> distances = errors(ray_from_board);
    BoardMatches kept;
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (distances[i] <= limit) kept.add(places[i], rays[i]);
    }
    return kept;
  }

  void add(const Eigen::Vector2d& place, const std::optional<Eigen::Vector2d>& ray) {
    if (!ray) return;
    places.push_back(place);
    rays.push_back(*ray);
  }
};

/// The corners of the largest set of markers that lie as they do on the board.
BoardMatches match_board_markers(const GreyImage& image, const Lens& lens,
                                 const CharucoBoard& board) {
  const std::vector<Eigen::Vector2d> centers = board.marker_centers();
  const std::array<Eigen::Vector2d, 4> outward = {{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}};
  BoardMatches all;
  std::vector<BoardMatches> seeds;
  for (const ArucoSighting& marker : find_aruco_markers(image)) {
    if (marker.id >= std::ssize(centers)) continue;
    BoardMatches own;
    for (std::size_t k = 0; k < 4; ++k) {
      const Eigen::Vector2d place = centers[static_cast<std::size_t>(marker.id)] +
                                    outward[k] * CharucoBoard::kMarkerShare / 2;
      own.add(place, lens.ray_of(marker.corners[k]));
      all.add(place, lens.ray_of(marker.corners[k]));
    }
    if (own.places.size() == 4) seeds.push_back(std::move(own));
  }
  BoardMatches best;
  for (BoardMatches& grown : seeds) {
    for (const double limit : {0.5, 0.5, 0.4, 0.25}) {
      if (grown.places.size() >= 4) grown = all.within(grown.fit(), limit);
    }
    if (grown.places.size() > best.places.size()) best = grown;
  }
  return best;
}

/// Where four squares meet, near `place` by the homography. The picture there is the same when it
/// is turned half way round, however it is blurred or slanted, so the corner is the centre about
/// which it differs least from that.
std::optional<Eigen::Vector2d> locate_board_corner(const GreyImage& image, const Lens& lens,
                                                   const Eigen::Matrix3d& ray_from_board,
                                                   const Eigen::Vector2i& place) {
  const auto pixel_at = [&](double right, double down) -> Eigen::Vector2f {
    return lens.pixel_of(map_point(ray_from_board, {place.x() + right, place.y() + down}))
        .cast<float>();
  };
  const Eigen::Vector2f start = pixel_at(0, 0);
  // The markers begin an eighth of a square away, but along the squares' edges there is more room.
  Eigen::Matrix2f axes;
  axes << pixel_at(0.5, 0) - pixel_at(-0.5, 0), pixel_at(0, 0.5) - pixel_at(0, -0.5);
  if (!start.allFinite() || !axes.allFinite()) return std::nullopt;
  std::vector<Eigen::Vector2f> offsets;
  for (int along = 1; along <= 12; ++along) {
    for (int across = -3; across <= 3; ++across) {
      const Eigen::Vector2f offset(0.03F * static_cast<float>(along),
                                   0.025F * static_cast<float>(across));
      offsets.emplace_back(axes * offset);
      offsets.emplace_back(axes * offset.reverse());
    }
  }
  const auto grey = [&](const Eigen::Vector2f& pixel) { return sample_grey(image, pixel); };
  const auto slope = [&](const Eigen::Vector2f& pixel) {
    const Eigen::Vector2f x(0.5F, 0);
    const Eigen::Vector2f y(0, 0.5F);
    return Eigen::Vector2f(grey(pixel + x) - grey(pixel - x), grey(pixel + y) - grey(pixel - y));
  };
  Eigen::Vector2f center = start;
  float asymmetry = 0;
  for (int step = 0; step < 12; ++step) {
    Eigen::Matrix2f normal = Eigen::Matrix2f::Identity();
    Eigen::Vector2f right = Eigen::Vector2f::Zero();
    asymmetry = 0;
    for (const Eigen::Vector2f& offset : offsets) {
      const float difference = grey(center + offset) - grey(center - offset);
      const Eigen::Vector2f row = slope(center + offset) - slope(center - offset);
      normal += row * row.transpose();
      right -= difference * row;
      asymmetry += std::abs(difference) / static_cast<float>(offsets.size());
    }
    center += normal.inverse() * right;
    if (!center.allFinite()) return std::nullopt;
  }
  const auto diagonal = [&](float down) {
    const Eigen::Vector2f offset = axes * Eigen::Vector2f(0.08F, 0.08F * down);
    return (grey(center + offset) + grey(center - offset)) / 2;
  };
  const float contrast = (diagonal(-1) - diagonal(1)) * (place.sum() % 2 == 0 ? 1.0F : -1.0F);
  const float reach = 0.4F * axes.colwise().norm().maxCoeff();
  const bool is_inside = center.minCoeff() >= reach &&
                         center.x() + reach < static_cast<float>(image.width()) &&
                         center.y() + reach < static_cast<float>(image.height());
  if (!is_inside || contrast < 15 || asymmetry > 0.2F * contrast) return std::nullopt;
  return center.cast<double>();
}

}  // namespace

std::optional<CharucoSighting> find_charuco_board(const GreyImage& image, const Lens& lens,
                                                  const CharucoBoard& board) {
  BoardMatches matches = match_board_markers(image, lens, board);
  if (matches.places.size() < 8) return std::nullopt;
  // The second round reaches the corners that are far from any marker that was read.
  for (int round = 0; round < 2; ++round) {
    const Eigen::Matrix3d guess = matches.fit();
    matches = {};
    for (int row = 1; row < board.rows; ++row) {
      for (int column = 1; column < board.columns; ++column) {
        if (const auto pixel = locate_board_corner(image, lens, guess, {column, row})) {
          matches.add(Eigen::Vector2d(column, row), lens.ray_of(*pixel));
        }
      }
    }
    if (matches.places.size() < kLeastBoardCorners) return std::nullopt;
    const Eigen::Matrix3d fitted = matches.fit();
    matches = matches.within(fitted, std::clamp(4 * median(matches.errors(fitted)), 0.01, 0.05));
    if (matches.places.size() < kLeastBoardCorners) return std::nullopt;
  }
  return CharucoSighting{matches.places, matches.fit()};
}

}  // namespace telemesh
