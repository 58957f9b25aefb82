#include "telemesh/reconstruction/iso_level.h"

namespace telemesh {
namespace {

constexpr std::size_t kPointsInTask = 4096;
// The field is asked for this far ahead. Its lower plane is at hand from the layer before.
constexpr std::size_t kPointsAhead = 48;
constexpr std::size_t kPointsBetweenSlopes = 32;

}  // namespace

void FieldAtPoints::measure(const Field& field, const LayeredPoints& points, Executor& executor) {
  const std::span<const GridPoint> all = points.all();
  resize_reused(values_, all.size());
  assign_reused(sums_, all.size() / kPointsInTask + 8, Sums());
  executor.for_each_range(all.size(), kPointsInTask, [&](std::size_t begin, std::size_t end) {
    Sums sums;
    for (std::size_t i = begin; i < end; ++i) {
      const GridPoint& ahead = all[std::min(i + kPointsAhead, all.size() - 1)];
      const float* const upper =
          field.row(static_cast<int>(ahead.y) + 1, static_cast<int>(ahead.z)) +
          static_cast<int>(ahead.x);
      __builtin_prefetch(upper);
      __builtin_prefetch(upper + field.grid().size.x());
      sums.values += values_[i] = field.at(all[i].x, all[i].y, all[i].z);
    }
    for (std::size_t i = begin; i < end; i += kPointsBetweenSlopes) {
      const GridPoint& p = all[i];
      const Eigen::Vector3f step = 0.5F * Eigen::Vector3f(p.value.data()).normalized();
      sums.falls += field.at(p.x - step.x(), p.y - step.y(), p.z - step.z()) -
                    field.at(p.x + step.x(), p.y + step.y(), p.z + step.z());
      ++sums.fall_count;
    }
    sums_[begin / kPointsInTask] = sums;
  });
  Sums total;
  for (const Sums& sums : sums_) {
    total = {total.values + sums.values, total.falls + sums.falls,
             total.fall_count + sums.fall_count};
  }
  level_ = static_cast<float>(total.values / std::max(static_cast<double>(all.size()), 1.0));
  fall_per_voxel_ =
      static_cast<float>(std::max(total.falls / std::max(total.fall_count, 1.0), 1e-6));
}

void FieldAtPoints::store_residuals(Executor& executor, LayeredPoints& points) const {
  const std::span<GridPoint> all = points.all();
  // A point more than about a voxel from the surface is a stray, and hardly pulls.
  const float per_doubt = std::pow(fall_per_voxel_, -2.0F);
  executor.for_each_range(all.size(), kPointsInTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const float residual = values_[i] - level_;
      const float doubt = residual * residual * per_doubt;
      const float weight = all[i].value[3] * all[i].is_measured;
      all[i].value = {weight * residual / (1 + doubt * doubt), 0, 0, weight};
    }
  });
}

}  // namespace telemesh
