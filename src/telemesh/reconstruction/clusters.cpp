#include "telemesh/reconstruction/clusters.h"

#include <bit>

namespace telemesh {
namespace {

constexpr std::uint32_t kFreeSlot = 0xFFFFFFFF;

}  // namespace

void Clusters::reset(std::size_t most_points) {
  assign_reused(slots_, std::bit_ceil(2 * most_points + 2), kFreeSlot);
  cells_.clear();
  if (cells_.capacity() < most_points) cells_.reserve(2 * most_points);
}

std::size_t Clusters::slot_of(const Eigen::Vector3i& place) const {
  const Eigen::Matrix<std::uint32_t, 3, 1> bits = place.cast<std::uint32_t>();
  const std::size_t wrap = slots_.size() - 1;
  std::size_t slot = (bits.x() * 73856093U + bits.y() * 19349663U + bits.z() * 83492791U) & wrap;
  while (slots_[slot] != kFreeSlot && cells_[slots_[slot]].place != place) slot = (slot + 1) & wrap;
  return slot;
}

std::uint32_t Clusters::add(const Eigen::Vector3f& point, float area_m2) {
  const Eigen::Vector3i place = place_of(point);
  std::uint32_t& index = slots_[slot_of(place)];
  if (index == kFreeSlot) {
    index = static_cast<std::uint32_t>(cells_.size());
    cells_.push_back({place, {}, 0, 0});
  }
  cells_[index].box.extend(point);
  cells_[index].area_m2 += area_m2;
  return index;
}

void Clusters::connect() {
  sets_.reset(cells_.size());
  for (std::uint32_t i = 0; i < cells_.size(); ++i) {
    // The 13 neighbours that come before this cell; the others find it in their turn.
    for (int n = 0; n < 13; ++n) {
      const Eigen::Vector3i step(n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1);
      const std::uint32_t other = slots_[slot_of(cells_[i].place + step)];
      if (other != kFreeSlot) sets_.join(i, other);
    }
  }
  clusters_.clear();
  clusters_.reserve(256);
  for (std::uint32_t i = 0; i < cells_.size(); ++i) {
    const std::uint32_t root = sets_.find(i);
    cells_[i].cluster =
        root == i ? static_cast<std::uint32_t>(clusters_.size()) : cells_[root].cluster;
    Cluster& cluster = root == i ? clusters_.emplace_back() : clusters_[cells_[i].cluster];
    cluster.box.extend(cells_[i].box);
    cluster.area_m2 += cells_[i].area_m2;
  }
}

void CellRegion::reset(const Eigen::AlignedBox3f& box) {
  size_.setZero();
  if (!box.isEmpty()) {
    first_ = Clusters::place_of(box.min()).array() - 1;
    size_ = (Clusters::place_of(box.max()) - first_).array() + 2;
  }
  assign_reused(flags_, index({0, 0, size_.z()}), std::uint8_t{0});
}

void CellRegion::add_around(const Eigen::Vector3i& place) {
  for (int n = 0; n < 9; ++n) {
    std::fill_n(&flags_[index(place - first_ + Eigen::Vector3i(-1, n % 3 - 1, n / 3 - 1))], 3, 1);
  }
}

}  // namespace telemesh
