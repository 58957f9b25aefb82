#include "telemesh/vision/aruco_markers.h"

#include <opencv2/imgproc.hpp>
#include <optional>

#include "telemesh/vision/homography.h"

namespace telemesh {
namespace {

/// Rows from the top, from the highest bit. 1 is white.
constexpr std::array<std::uint16_t, kArucoMarkerCount> kArucoCodes = {
    0xB532, 0x0F9A, 0x332D, 0x9946, 0x549E, 0x79CD, 0x9E2E, 0xC4F2, 0xFEDA, 0xCF56,
    0xF991, 0x11A7, 0x0EB7, 0x2A0F, 0x24B1, 0x263E, 0x4665, 0x6600, 0x6C5E, 0x76AF,
    0x868B, 0xB02B, 0xCCD5, 0xDD82, 0xFE47, 0x9471, 0xACE4, 0xA554, 0x2123, 0x346F,
    0x4415, 0x57B2, 0x9ECF, 0xF0CB, 0x08AE, 0x0929, 0x1875, 0x04FF, 0x0DF6, 0x1C5A,
    0x1718, 0x2A28, 0x328C, 0x38B2, 0x24E8, 0x2EEB, 0x2D3F, 0x4B64, 0x502E, 0x5013};

using Quad = std::array<Eigen::Vector2d, 4>;

/// Clockwise in the image.
std::optional<Quad> quad_of_contour(const std::vector<cv::Point>& contour) {
  constexpr std::size_t kShortestContour = 36;
  if (contour.size() < kShortestContour) return std::nullopt;
  std::vector<cv::Point> polygon;
  cv::approxPolyDP(contour, polygon, 0.045 * static_cast<double>(contour.size()), true);
  if (polygon.size() != 4 || !cv::isContourConvex(polygon)) return std::nullopt;
  if (cv::contourArea(polygon, true) < 0) std::swap(polygon[1], polygon[3]);
  Quad quad;
  for (std::size_t k = 0; k < 4; ++k) quad[k] = Eigen::Vector2d(polygon[k].x, polygon[k].y);
  // The contour runs through the centres of the last dark pixels.
  const Eigen::Vector2d center = (quad[0] + quad[1] + quad[2] + quad[3]) / 4;
  for (Eigen::Vector2d& corner : quad) corner += 0.5 * (corner - center).normalized();
  return quad;
}

std::optional<ArucoSighting> read_aruco_quad(const GreyImage& image, Quad quad) {
  constexpr float kLeastContrast = 20;
  const Quad square = {{{0, 0}, {kArucoCells, 0}, {kArucoCells, kArucoCells}, {0, kArucoCells}}};
  const Eigen::Matrix3d pixel_from_cell = fit_homography(square, quad);
  if (!pixel_from_cell.allFinite()) return std::nullopt;
  Eigen::Array<float, kArucoCells, kArucoCells> cells;
  for (int row = 0; row < kArucoCells; ++row) {
    for (int column = 0; column < kArucoCells; ++column) {
      cells(row, column) =
          sample_grey(image, map_point(pixel_from_cell, {column + 0.5, row + 0.5}).cast<float>());
    }
  }
  if (cells.maxCoeff() - cells.minCoeff() < kLeastContrast) return std::nullopt;
  Eigen::Array<bool, kArucoCells, kArucoCells> white =
      cells > (cells.maxCoeff() + cells.minCoeff()) / 2;
  if (white.count() - white.block<4, 4>(1, 1).count() > 2) return std::nullopt;
  for (int turn = 0; turn < 4; ++turn) {
    int code = 0;
    for (int bit = 0; bit < 16; ++bit) code = 2 * code + (white(1 + bit / 4, 1 + bit % 4) ? 1 : 0);
    const auto* const match = std::ranges::find(kArucoCodes, code);
    if (match != kArucoCodes.end()) {
      return ArucoSighting{static_cast<int>(match - kArucoCodes.begin()), quad};
    }
    white = white.transpose().colwise().reverse().eval();
    std::ranges::rotate(quad, quad.begin() + 1);
  }
  return std::nullopt;
}

}  // namespace

bool is_aruco_cell_white(int id, int column, int row) {
  if (column < 1 || column > 4 || row < 1 || row > 4) return false;
  const int bit = 4 * (row - 1) + column - 1;
  return (kArucoCodes.at(static_cast<std::size_t>(id)) >> (15 - bit) & 1) != 0;
}

std::vector<ArucoSighting> find_aruco_markers(const GreyImage& image) {
  if (image.empty()) return {};
  // OpenCV has no view of constant pixels. They are only read.
  const cv::Mat grey(image.height(), image.width(), CV_8U, const_cast<std::uint8_t*>(image.row(0)));
  std::vector<ArucoSighting> markers;
  cv::Mat dark;
  std::vector<std::vector<cv::Point>> contours;
  for (const int window_px : {7, 23}) {
    cv::adaptiveThreshold(grey, dark, 255, cv::ADAPTIVE_THRESH_MEAN_C, cv::THRESH_BINARY_INV,
                          window_px, 7);
    cv::findContours(dark, contours, cv::RETR_LIST, cv::CHAIN_APPROX_NONE);
    for (const std::vector<cv::Point>& contour : contours) {
      const std::optional<Quad> quad = quad_of_contour(contour);
      const auto marker = quad ? read_aruco_quad(image, *quad) : std::nullopt;
      const auto is_same = [&](const ArucoSighting& known) {
        return known.id == marker->id && (known.corners[0] - marker->corners[0]).norm() < 5;
      };
      if (marker && std::ranges::none_of(markers, is_same)) markers.push_back(*marker);
    }
  }
  return markers;
}

}  // namespace telemesh
