#include "telemesh/tracking/contour_limbs.h"

#include <queue>

#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

/// Neighbouring cells whose depths differ by more are not on one surface.
constexpr float kContourStepM = 0.06F;

struct CellRun {
  int first = 0;
  int last = 0;

  [[nodiscard]] int middle() const { return (first + last) / 2; }
  bool operator==(const CellRun&) const = default;
};

/// Of the runs of a row that touch `above`, the one that shares most with it.
std::optional<CellRun> run_below(const UprightSilhouette& shape, int y, const CellRun& above) {
  std::optional<CellRun> best;
  int most_shared = -2;
  for (int x = 0; x < shape.depth_m.width(); ++x) {
    if (!shape.has(x, y)) continue;
    CellRun run{x, x};
    while (shape.has(x + 1, y)) run.last = ++x;
    const int shared = std::min(run.last, above.last) - std::max(run.first, above.first);
    if (shared > most_shared) {
      most_shared = shared;
      best = run;
    }
  }
  return best;
}

Eigen::Vector3f inside_run(const UprightSilhouette& shape, int y, const CellRun& run) {
  const float* row = shape.depth_m.row(y);
  const float half_width_m =
      static_cast<float>(run.last - run.first + 1) * UprightSilhouette::kCellM / 2;
  // A round limb's median depth is most of its radius in front of its axis.
  const float depth_m = median(std::vector<float>(row + run.first, row + run.last + 1)) +
                        0.8F * std::min(half_width_m, 0.07F);
  return (shape.point(run.first, y, depth_m) + shape.point(run.last, y, depth_m)) / 2;
}

Eigen::Vector3f from_segment(const Eigen::Vector3f& point, const Eigen::Vector3f& a,
                             const Eigen::Vector3f& b) {
  return point - a -
         std::clamp((point - a).dot(b - a) / (b - a).squaredNorm(), 0.0F, 1.0F) * (b - a);
}

bool is_arm_point(const Eigen::Vector3f& point, const UprightSilhouette& shape,
                  const ContourTrunk& trunk, const MidlinePair& legs, const Physique& physique) {
  const float size_m = physique.trunk_m;
  const Eigen::Vector3f off_trunk = from_segment(point, trunk.shoulder_center, trunk.hip_center);
  const float aside = off_trunk.dot(trunk.left) / (0.35F * size_m);
  const float ahead = (off_trunk - off_trunk.dot(trunk.left) * trunk.left).norm() / (0.3F * size_m);
  if (std::max(std::abs(aside), ahead) < 1) return false;
  if (from_segment(point, trunk.head, trunk.shoulder_center).norm() < 0.3F * size_m) return false;
  if ((point - trunk.hip_center).dot(shape.down) > 0.6F * size_m) return false;
  return std::ranges::none_of(legs, [&](const std::optional<Midline>& leg) {
    return leg && std::ranges::any_of(*leg, [&](const Eigen::Vector3f& on) {
             return (point - on).squaredNorm() < 0.05F * size_m * size_m;
           });
  });
}

struct ArmCell {
  Eigen::Vector3f point = Eigen::Vector3f::Zero();
  /// From the shoulder. Negative for a cell that is no arm's.
  float way_m = -1;
  std::size_t side = 0;
  /// The cell before it on that way, or itself.
  Eigen::Vector2i before = Eigen::Vector2i::Zero();
};

/// Dijkstra's search, from the ways that the cells have so far.
void shorten_ways(Image<ArmCell>& cells) {
  using Entry = std::tuple<float, int, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  for (int y = 0; y < cells.height(); ++y) {
    for (int x = 0; x < cells.width(); ++x) {
      if (cells(x, y).way_m >= 0) open.emplace(cells(x, y).way_m, x, y);
    }
  }
  while (!open.empty()) {
    const auto [way_m, x, y] = open.top();
    open.pop();
    const ArmCell here = cells(x, y);
    if (way_m > here.way_m) continue;
    for (int k = 0; k < 9; ++k) {
      const Eigen::Vector2i at(x + k % 3 - 1, y + k / 3 - 1);
      ArmCell& next = cells(at.x(), at.y());
      const float step_m = (next.point - here.point).norm();
      if (step_m > kContourStepM || way_m + step_m >= next.way_m) continue;
      next = {next.point, way_m + step_m, here.side, {x, y}};
      open.emplace(next.way_m, at.x(), at.y());
    }
  }
}

/// The middles of the bands of equal way around the path to the arm's furthest cell.
std::optional<Midline> arm_midline(const Image<ArmCell>& cells, std::size_t side,
                                   const Eigen::Vector3f& shoulder, const Eigen::Vector3f& inward,
                                   float reach_m) {
  constexpr float kArmWidthM = 0.08F;
  constexpr std::ptrdiff_t kFewestCells = 8;
  std::vector<const ArmCell*> own;
  for (const ArmCell& cell : cells.pixels()) {
    if (cell.way_m >= 0 && cell.side == side && (cell.point - shoulder).norm() < 1.2F * reach_m)
      own.push_back(&cell);
  }
  std::ranges::stable_sort(own, std::greater(), &ArmCell::way_m);
  // A few stray cells are no hand.
  const auto tip = std::ranges::find_if(own, [&](const ArmCell* cell) {
    return std::ranges::count_if(own, [&](const ArmCell* other) {
             return (other->point - cell->point).norm() < kArmWidthM;
           }) >= kFewestCells;
  });
  if (tip == own.end() || (*tip)->way_m < 0.5F * reach_m) return std::nullopt;

  Midline line;
  for (const ArmCell* cell = *tip;;) {
    Eigen::Vector4f band = cell->point.homogeneous();
    for (const ArmCell* other : own) {
      if (std::abs(other->way_m - cell->way_m) < UprightSilhouette::kCellM &&
          (other->point - cell->point).norm() < kArmWidthM) {
        band += other->point.homogeneous();
      }
    }
    line.emplace_back(band.hnormalized() + inward);
    const ArmCell* before = &cells(cell->before.x(), cell->before.y());
    if (before == cell) break;
    cell = before;
  }
  line.push_back(shoulder);
  std::ranges::reverse(line);
  return smoothed_midline(line);
}

}  // namespace

MidlinePair follow_legs(const UprightSilhouette& shape, const ContourTrunk& trunk,
                        const Physique& physique) {
  const int width = round_to_int(physique.hip_width_m / UprightSilhouette::kCellM);
  const int middle = trunk.hip_cell.x();
  std::array<std::optional<CellRun>, 2> runs = {CellRun{middle, middle + width},
                                                CellRun{middle - width, middle}};
  std::array<Midline, 2> lines;
  for (int y = trunk.hip_cell.y(); runs[0] || runs[1]; ++y) {
    std::array<std::optional<CellRun>, 2> next;
    for (std::size_t side = 0; side < 2; ++side) {
      if (const auto& run = runs[side]) next[side] = run_below(shape, y, *run);
    }
    auto& [left, right] = next;
    // Hands may hang against the thighs, and be in the same run.
    const bool is_beside_hands = y < trunk.hip_cell.y() + width;
    if (left && right && *left == *right) {
      left->first = right->last =
          is_beside_hands ? std::clamp(middle, left->first, left->last) : left->middle();
    }
    if (left && is_beside_hands) left->last = std::min(left->last, left->first + width);
    if (right && is_beside_hands) right->first = std::max(right->first, right->last - width);
    runs = next;
    for (std::size_t side = 0; side < 2; ++side) {
      if (const auto& run = runs[side]) lines[side].push_back(inside_run(shape, y, *run));
    }
  }
  MidlinePair legs;
  for (std::size_t side = 0; side < 2; ++side) {
    const Midline& line = lines[side];
    if (!line.empty() && (line.back() - trunk.hip_center).norm() > physique.thigh_m)
      legs[side] = smoothed_midline(line);
  }
  return legs;
}

MidlinePair follow_arms(const UprightSilhouette& shape, const ContourTrunk& trunk,
                        const MidlinePair& legs, const Physique& physique) {
  // An arm may be hidden in part, so a way may begin with a leap from the shoulder, at a price.
  constexpr float kLeapPrice = 3;
  constexpr float kArmRadiusM = 0.025F;
  const Eigen::Vector3f half = physique.shoulder_width_m / 2 * trunk.left;
  const std::array<Eigen::Vector3f, 2> shoulders = {trunk.shoulder_center + half,
                                                    trunk.shoulder_center - half};
  Image<ArmCell> cells(shape.depth_m.width(), shape.depth_m.height());
  for (int y = 0; y < cells.height(); ++y) {
    for (int x = 0; x < cells.width(); ++x) {
      if (!shape.has(x, y)) continue;
      const Eigen::Vector3f point = shape.point(x, y);
      if (!is_arm_point(point, shape, trunk, legs, physique)) continue;
      const std::size_t side = (point - trunk.shoulder_center).dot(half) >= 0 ? 0 : 1;
      cells(x, y) = {point, kLeapPrice * (point - shoulders[side]).norm(), side, {x, y}};
    }
  }
  shorten_ways(cells);
  const float reach_m = physique.upper_arm_m + physique.forearm_m + 2 * physique.hand_m;
  const auto arm = [&](std::size_t side) {
    return arm_midline(cells, side, shoulders[side], kArmRadiusM * shape.forward, reach_m);
  };
  return {arm(0), arm(1)};
}

}  // namespace telemesh
