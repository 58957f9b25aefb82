#include "telemesh/calibration/structure_search.h"

#include <set>

#include "telemesh/geometry/rasterizer.h"
#include "telemesh/geometry/shading.h"

namespace telemesh {
namespace {

using Side = StructureSearch::Side;

/// Points are sampled, and votes are counted, in this many steps along the structure's diagonal.
constexpr float kStepsPerDiagonal = 32;
constexpr float kFarthestStructureM = 7;
constexpr std::size_t kMostSides = 12;
constexpr std::size_t kMostVotingPatches = 40;
constexpr std::size_t kMostRotations = 500;
constexpr std::size_t kPeaksPerRotation = 3;
constexpr std::size_t kProposalsFitted = 48;

/// Keeps one point in each cube of a grid.
class PointSieve {
 public:
  explicit PointSieve(float step_m) : step_m_(step_m) {}

  /// Points of different kinds do not displace each other.
  bool admits(const Eigen::Vector3f& point, std::size_t kind) {
    const Eigen::Array3i cell = (point.array() / step_m_).floor().cast<int>();
    return cells_.insert({cell.x(), cell.y(), cell.z(), static_cast<int>(kind)}).second;
  }

 private:
  float step_m_;
  std::set<std::array<int, 4>> cells_;
};

/// Looking from all around leaves out inner faces, and does not trust the triangles' winding.
std::vector<Side> outer_sides(const Mesh& mesh, float step_m) {
  std::vector<Side> sides;
  PointSieve sieve(step_m);
  for (int view = 0; view < 12; ++view) {
    const Viewpoint viewpoint = orbit_viewpoint(bounding_box(mesh.positions), 15 + 30 * view,
                                                view % 2 == 0 ? 35 : -35, 128, 128);
    const Raster raster = rasterize(mesh, viewpoint);
    for (const Fragment& fragment : raster.pixels()) {
      if (!fragment.hit()) continue;
      const Triangle& triangle = mesh.triangles[fragment.triangle];
      const Eigen::Vector3f point = interpolate(mesh.positions, triangle, fragment.weights());
      Eigen::Vector3f normal = mesh.area_normal(triangle).normalized();
      if (normal.dot(viewpoint.center() - point) < 0) normal = -normal;
      auto side = std::ranges::find_if(
          sides, [&](const Side& known) { return known.normal.dot(normal) > 0.995F; });
      if (side == sides.end()) side = sides.insert(side, {normal, {}});
      if (sieve.admits(point, static_cast<std::size_t>(side - sides.begin()))) {
        side->points.push_back(point);
      }
    }
  }
  std::erase_if(sides, [](const Side& side) { return side.points.size() < 12; });
  std::ranges::stable_sort(sides, std::greater(), [](const Side& s) { return s.points.size(); });
  if (sides.size() > kMostSides) sides.resize(kMostSides);
  return sides;
}

bool are_askew(const Eigen::Vector3f& a, const Eigen::Vector3f& b) {
  return std::abs(a.dot(b)) < 0.9F;
}

Eigen::Matrix3f frame_of_pair(const Eigen::Vector3f& first, const Eigen::Vector3f& second) {
  const Eigen::Vector3f across = first.cross(second).normalized();
  Eigen::Matrix3f frame;
  frame << first, across, first.cross(across);
  return frame;
}

/// Counts votes for where the structure's centre is.
class BallotBox {
 public:
  BallotBox(const Eigen::AlignedBox3f& bounds, float step_m)
      : origin_(bounds.min()),
        step_m_(std::max(step_m, bounds.sizes().maxCoeff() / 250)),
        size_((bounds.sizes() / step_m_).array().cast<int>() + 1),
        counts_(static_cast<std::size_t>(size_.prod())) {}

  /// `position` must be well within the bounds.
  void vote(const Eigen::Vector3f& position) {
    const Eigen::Array3i cell = ((position - origin_) / step_m_).array().cast<int>();
    if (count(cell)++ == 0) voted_.push_back(cell);
  }

  /// The places with most votes, well apart. The box is then empty.
  std::vector<Eigen::Vector3f> take_peaks() {
    std::vector<Eigen::Array3i> cells;
    std::vector<Eigen::Vector3f> peaks;
    while (!voted_.empty() && peaks.size() < kPeaksPerRotation) {
      const Eigen::Array3i* best = nullptr;
      for (const Eigen::Array3i& cell : voted_) {
        if (best != nullptr && count(cell) <= count(*best)) continue;
        const auto is_near = [&](const auto& other) { return (other - cell).abs().maxCoeff() < 3; };
        if (std::ranges::none_of(cells, is_near)) best = &cell;
      }
      if (best == nullptr) break;
      cells.push_back(*best);
      peaks.emplace_back(origin_ + step_m_ * (best->cast<float>() + 0.5F).matrix());
    }
    for (const Eigen::Array3i& cell : voted_) count(cell) = 0;
    voted_.clear();
    return peaks;
  }

 private:
  std::uint16_t& count(const Eigen::Array3i& cell) {
    const int index = (cell.z() * size_.y() + cell.y()) * size_.x() + cell.x();
    return counts_[static_cast<std::size_t>(index)];
  }

  Eigen::Vector3f origin_;
  float step_m_;
  Eigen::Array3i size_;
  std::vector<std::uint16_t> counts_;
  std::vector<Eigen::Array3i> voted_;
};

void cast_votes(std::span<const Side> voters, std::span<const Side> sides,
                const Eigen::Matrix3f& rotation, const Eigen::Vector3f& center, BallotBox& box) {
  for (const Side& side : sides) {
    for (const Side& voter : voters) {
      if (voter.normal.dot(rotation * side.normal) < 0.98F) continue;
      for (const Eigen::Vector3f& on_side : side.points) {
        const Eigen::Vector3f to_center = rotation * (center - on_side);
        for (const Eigen::Vector3f& seen : voter.points) box.vote(seen + to_center);
      }
    }
  }
}

/// Sorts by score, and drops repeats and those below `share` of the best.
void keep_best_fits(std::vector<StructureFit>& fits, double share, const Eigen::Vector3d& center,
                    double step_m) {
  std::ranges::stable_sort(fits, std::greater(), &StructureFit::score);
  std::vector<StructureFit> kept;
  for (const StructureFit& fit : fits) {
    const auto is_same = [&](const StructureFit& other) {
      const Eigen::Isometry3d change =
          other.camera_from_structure.inverse() * fit.camera_from_structure;
      return change.linear().trace() > 2.97 && (change * center - center).norm() < step_m;
    };
    if (fit.score() > 0 && fit.score() >= share * fits.front().score() &&
        kept.size() < kProposalsFitted && std::ranges::none_of(kept, is_same)) {
      kept.push_back(fit);
    }
  }
  fits = std::move(kept);
}

}  // namespace

StructureSearch::StructureSearch(Mesh structure)
    : structure_(std::move(structure)),
      diagonal_m_(bounding_box(structure_.positions).diagonal().norm()),
      sides_(outer_sides(structure_, diagonal_m_ / kStepsPerDiagonal)) {}

bool StructureSearch::is_of_room(const FlatPatch& patch) const {
  return patch.extent_m > 1.05F * diagonal_m_;
}

bool StructureSearch::has_corners() const {
  return std::ranges::any_of(
      sides_, [&](const Side& side) { return are_askew(side.normal, sides_.front().normal); });
}

std::vector<Eigen::Matrix3f> StructureSearch::rotations(std::span<const FlatPatch> patches) const {
  std::vector<Eigen::Matrix3f> found;
  const auto propose = [&](const Eigen::Vector3f& first, const Eigen::Vector3f& second) {
    for (const Side& a : sides_) {
      for (const Side& b : sides_) {
        if (!are_askew(a.normal, b.normal) ||
            std::abs(a.normal.dot(b.normal) - first.dot(second)) > 0.12F) {
          continue;
        }
        const Eigen::Matrix3f rotation =
            frame_of_pair(first, second) * frame_of_pair(a.normal, b.normal).transpose();
        const auto is_same = [&](const Eigen::Matrix3f& other) {
          return other.cwiseProduct(rotation).sum() > 2.99F;
        };
        if (found.size() < kMostRotations && std::ranges::none_of(found, is_same)) {
          found.push_back(rotation);
        }
      }
    }
  };
  // The second patch may be the floor: a camera that faces a box squarely sees no other side of it.
  patches = patches.first(std::min(patches.size(), kMostVotingPatches));
  for (std::size_t later = 1; later < patches.size(); ++later) {
    for (const FlatPatch& earlier : patches.first(later)) {
      const FlatPatch& first = is_of_room(earlier) ? patches[later] : earlier;
      const FlatPatch& second = is_of_room(earlier) ? earlier : patches[later];
      if (!is_of_room(first) && are_askew(first.plane.normal(), second.plane.normal())) {
        propose(first.plane.normal(), second.plane.normal());
      }
    }
  }
  return found;
}

std::vector<StructureFit> StructureSearch::find(const DepthScan& scan,
                                                std::span<const FlatPatch> patches) const {
  const float step_m = diagonal_m_ / kStepsPerDiagonal;
  std::vector<Side> voters;
  Eigen::AlignedBox3f bounds;
  PointSieve sieve(1.5F * step_m);
  for (const FlatPatch& patch : patches.first(std::min(patches.size(), kMostVotingPatches))) {
    if (is_of_room(patch)) continue;
    Side& voter = voters.emplace_back(Side{patch.plane.normal(), {}});
    for (const Eigen::Vector2i& pixel : patch.pixels) {
      const Eigen::Vector3f& point = scan.points(pixel.x(), pixel.y());
      if (point.norm() > kFarthestStructureM || !sieve.admits(point, voters.size())) continue;
      voter.points.push_back(point);
      bounds.extend(point);
    }
  }
  if (bounds.isEmpty()) return {};

  const Eigen::Vector3f center = bounding_box(structure_.positions).center();
  const Eigen::Vector3f margin = Eigen::Vector3f::Constant(0.6F * diagonal_m_);
  BallotBox box({bounds.min() - margin, bounds.max() + margin}, step_m);
  const DepthScan thin = thin_scan(scan, std::max(1, static_cast<int>(scan.lens.fx / 80)));
  const auto fit_within = [&](const Eigen::Isometry3d& pose, std::vector<float> steps) {
    for (float& step : steps) step *= step_m;
    return fit_structure(structure_, thin, pose, steps);
  };
  std::vector<StructureFit> fits;
  for (const Eigen::Matrix3f& rotation : rotations(patches)) {
    cast_votes(voters, sides_, rotation, center, box);
    for (const Eigen::Vector3f& peak : box.take_peaks()) {
      Eigen::Isometry3f pose(rotation);
      pose.translation() = peak - rotation * center;
      fits.push_back(fit_within(pose.cast<double>(), {1.5F, 1}));
    }
  }
  keep_best_fits(fits, 0, center.cast<double>(), step_m);
  for (StructureFit& fit : fits) {
    fit = fit_within(fit.camera_from_structure, {2, 1.5F, 1.5F, 1, 1, 0.7F, 0.7F, 0.5F, 0.5F});
  }
  std::erase_if(fits, [](const StructureFit& fit) { return 3 * fit.outline_found <= fit.outline; });
  keep_best_fits(fits, 0.7, center.cast<double>(), step_m);
  for (StructureFit& fit : fits)
    fit = settle_structure(structure_, scan, fit.camera_from_structure);
  std::erase_if(fits, [](const StructureFit& fit) { return !fit.is_convincing(); });
  keep_best_fits(fits, 0.9, center.cast<double>(), step_m);
  return fits;
}

}  // namespace telemesh
