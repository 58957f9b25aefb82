#include "telemesh/reconstruction/hidden_side.h"

#include "telemesh/reconstruction/stage.h"

namespace telemesh {
namespace {

constexpr float kInflationCellM = 0.014F;
// A step this large is the edge of a limb in front of the body, not a fold or a chin.
constexpr float kOccludingStepM = 0.11F;
constexpr float kThickestGuessM = 0.26F;
constexpr int kInflationSweeps = 50;
constexpr int kFrontSmoothingSweeps = 10;
constexpr std::array<std::array<int, 2>, 4> kCellNeighbours = {{{-1, 0}, {1, 0}, {0, -1}, {0, 1}}};

}  // namespace

void HiddenSide::gather_cells(const DepthView& view) {
  const Image<float>& depth = view.depth_m();
  float sum_m = 0;
  float readings = 0;
  for (const float depth_m : depth.pixels()) {
    sum_m += depth_m;
    readings += depth_m > 0 ? 1.0F : 0.0F;
  }
  cell_px_ = merge_side_for(view.lens(), std::max(sum_m / std::max(readings, 1.0F), 0.05F),
                            kInflationCellM);
  cells_.assign(depth.width() / cell_px_ + 3, depth.height() / cell_px_ + 3, {});
  for (int y = 0; y < depth.height(); ++y) {
    for (int x = 0; x < depth.width(); ++x) {
      Cell& cell = cells_(x / cell_px_ + 1, y / cell_px_ + 1);
      if (depth(x, y) > 0 && cell.front_m == 0) cell.front_m = cell.smooth_front_m = depth(x, y);
    }
  }
}

void HiddenSide::join_cells() {
  for (int y = 1; y + 1 < cells_.height(); ++y) {
    for (int x = 1; x + 1 < cells_.width(); ++x) {
      Cell& cell = cells_(x, y);
      for (std::size_t n = 0; n < 4 && cell.front_m > 0; ++n) {
        const float other_m = cells_(x + kCellNeighbours[n][0], y + kCellNeighbours[n][1]).front_m;
        if (other_m > 0 && other_m < cell.front_m - kOccludingStepM) continue;
        ++cell.stiffness;
        if (other_m > 0 && other_m < cell.front_m + kOccludingStepM) cell.joins[n] = 1;
      }
    }
  }
}

void HiddenSide::inflate() {
  for (int sweep = 0; sweep < kInflationSweeps; ++sweep) {
    for (int y = 1; y + 1 < cells_.height(); ++y) {
      for (int x = 1; x + 1 < cells_.width(); ++x) {
        Cell& cell = cells_(x, y);
        if (cell.stiffness == 0) continue;
        float inflation = 1;
        float front_m = cell.smooth_front_m;
        float joined = 1;
        for (std::size_t n = 0; n < 4; ++n) {
          const Cell& other = cells_(x + kCellNeighbours[n][0], y + kCellNeighbours[n][1]);
          inflation += cell.joins[n] * other.inflation;
          front_m += cell.joins[n] * other.smooth_front_m;
          joined += cell.joins[n];
        }
        // Over-relaxed Gauss-Seidel.
        cell.inflation += 1.8F * (inflation / cell.stiffness - cell.inflation);
        if (sweep < kFrontSmoothingSweeps) cell.smooth_front_m = front_m / joined;
      }
    }
  }
}

float HiddenSide::back_at(int x, int y, float front_m, float focal_px) const {
  const Eigen::Array2f at =
      (Eigen::Array2i(x, y).cast<float>() + 0.5F) / static_cast<float>(cell_px_) + 0.5F;
  const Eigen::Vector3f mean =
      sample_bilinear(cells_, at.x(), at.y(), [&](const Cell& cell) -> Eigen::Vector3f {
        if (std::abs(cell.front_m - front_m) > kOccludingStepM) return Eigen::Vector3f::Zero();
        return {cell.smooth_front_m, cell.inflation, 1};
      });
  if (mean[2] < 0.05F) return 0;
  // Across a strip, the square root of 8 times the inflation is the chord of a circle.
  const float chord_m =
      std::sqrt(8 * std::max(mean[1], 0.0F)) * static_cast<float>(cell_px_) * front_m / focal_px;
  const float thickness_m = kThickestGuessM * std::tanh(1.15F * chord_m / kThickestGuessM);
  return std::max(mean[0] / mean[2] + thickness_m, front_m + 0.01F);
}

const Image<float>& HiddenSide::guess(const DepthView& view) {
  const Image<float>& front = view.depth_m();
  back_m_.assign(front.width(), front.height(), 0);
  gather_cells(view);
  join_cells();
  inflate();
  for (int y = 0; y < front.height(); ++y) {
    for (int x = 0; x < front.width(); ++x) {
      if (front(x, y) > 0)
        back_m_(x, y) = back_at(x, y, front(x, y), static_cast<float>(view.lens().fx));
    }
  }
  return back_m_;
}

Eigen::AlignedBox3f with_hidden_side(const Eigen::AlignedBox3f& box,
                                     std::span<const Camera> cameras) {
  Eigen::AlignedBox3f wider = box;
  if (box.isEmpty() || !is_one_sided(cameras)) return wider;
  for (const Camera& camera : cameras) {
    const Eigen::Vector3f away = (box.center() - camera.depth_viewpoint().center()).normalized();
    wider.extend(box.translated(kThickestGuessM * away));
  }
  return wider;
}

}  // namespace telemesh
