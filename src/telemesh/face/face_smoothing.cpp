#include "telemesh/face/face_smoothing.h"

#include <Eigen/SparseCholesky>

namespace telemesh {
namespace {

constexpr float kCellAngle = 2 * kChartReach / kReliefSide;
constexpr float kCellOnFaceM = 0.095F * kCellAngle;

/// Over how many depth pixels five frames are smoothed at a place.
float smoothing_px(const Eigen::Vector2f& place) {
  constexpr float kOnFeatures = 0.85F;
  constexpr float kElsewhere = 1.7F;
  const float from_features = std::hypot(place.x() / 0.33F, (place.y() + 0.25F) / 0.45F);
  return std::lerp(kOnFeatures, kElsewhere, std::clamp(from_features - 0.7F, 0.0F, 1.0F));
}

}  // namespace

Image<float> fill_and_smooth(const FaceRelief& relief, const FaceOutline& outline, float pixel_m) {
  constexpr double kOrdinaryRadiusM = 0.09;
  // Keeps a cell that nothing else holds.
  constexpr double kSlightHold = 1e-7;
  Image<int> numbers(kReliefSide, kReliefSide, -1);
  std::vector<Eigen::Vector2i> cells;
  for (int y = 1; y + 1 < kReliefSide; ++y) {
    for (int x = 1; x + 1 < kReliefSide; ++x) {
      const Eigen::Vector2f place = place_of_cell(x, y, kReliefSide);
      if (place.norm() > at_turn(outline.reaches, turn_of(place)) + 3 * kCellAngle) continue;
      numbers(x, y) = static_cast<int>(cells.size());
      cells.emplace_back(x, y);
    }
  }
  const auto count = static_cast<int>(cells.size());
  std::vector<Eigen::Triplet<double>> entries;
  Eigen::VectorXd pulls(count);
  const auto add_bend = [&](std::initializer_list<std::pair<int, double>> terms, double stiffness) {
    if (std::ranges::any_of(terms, [](const auto& term) { return term.first < 0; })) return;
    for (const auto& [row, a] : terms) {
      for (const auto& [column, b] : terms) {
        if (column <= row) entries.emplace_back(row, column, stiffness * a * b);
      }
    }
  };
  for (int n = 0; n < count; ++n) {
    const int x = cells[static_cast<std::size_t>(n)].x();
    const int y = cells[static_cast<std::size_t>(n)].y();
    const Eigen::Vector2f place = place_of_cell(x, y, kReliefSide);
    const double hold = outline.share_at(place) <= 1 ? relief.weights(x, y) / 5.0 : 0;
    entries.emplace_back(n, n, hold + kSlightHold);
    pulls[n] = hold * relief.radii(x, y) + kSlightHold * kOrdinaryRadiusM;
    const double stiffness =
        std::pow(smoothing_px(place) * std::max(pixel_m, 0.001F) / kCellOnFaceM, 4.0);
    add_bend({{numbers(x - 1, y), 1}, {n, -2}, {numbers(x + 1, y), 1}}, stiffness);
    add_bend({{numbers(x, y - 1), 1}, {n, -2}, {numbers(x, y + 1), 1}}, stiffness);
    add_bend({{n, 1}, {numbers(x + 1, y), -1}, {numbers(x, y + 1), -1}, {numbers(x + 1, y + 1), 1}},
             2 * stiffness);
  }
  Eigen::SparseMatrix<double> plate(count, count);
  plate.setFromTriplets(entries.begin(), entries.end());
  const Eigen::VectorXd solved =
      Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(plate).solve(pulls);
  Image<float> radii(kReliefSide, kReliefSide, static_cast<float>(kOrdinaryRadiusM));
  for (int n = 0; n < count; ++n) {
    const Eigen::Vector2i& cell = cells[static_cast<std::size_t>(n)];
    radii(cell.x(), cell.y()) = static_cast<float>(solved[n]);
  }
  return radii;
}

}  // namespace telemesh
