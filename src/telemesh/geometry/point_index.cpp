#include "telemesh/geometry/point_index.h"

#include <cstdlib>
#include <stdexcept>

// nanoflann throws only on misuse, and this layer compiles without exceptions.
#if !defined(__cpp_exceptions)
#include <array>
#include <cassert>
#include <functional>
#include <istream>
#include <ostream>
#include <unordered_set>
#define throw std::abort(), (void)  // NOLINT(clang-diagnostic-keyword-macro)
#endif
#include <nanoflann.hpp>
#undef throw

namespace telemesh {
namespace {

struct IndexedPoints {
  std::vector<Eigen::Vector3f> points;

  [[nodiscard]] std::size_t kdtree_get_point_count() const { return points.size(); }
  [[nodiscard]] float kdtree_get_pt(std::size_t index, std::size_t axis) const {
    return points[index][static_cast<Eigen::Index>(axis)];
  }
  template <typename Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
};

}  // namespace

struct PointIndex::Tree {
  IndexedPoints data;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, IndexedPoints>,
                                      IndexedPoints, 3>
      index;

  explicit Tree(std::vector<Eigen::Vector3f> points)
      : data{std::move(points)}, index(3, data, nanoflann::KDTreeSingleIndexAdaptorParams(16)) {}
};

PointIndex::PointIndex(std::vector<Eigen::Vector3f> points)
    : tree_(std::make_unique<Tree>(std::move(points))) {}
PointIndex::PointIndex(PointIndex&&) noexcept = default;
PointIndex& PointIndex::operator=(PointIndex&&) noexcept = default;
PointIndex::~PointIndex() = default;

PointIndex::Nearest PointIndex::nearest(const Eigen::Vector3f& point) const {
  Nearest found;
  tree_->index.knnSearch(point.data(), 1, &found.index, &found.distance);
  found.distance = std::sqrt(found.distance);
  return found;
}

std::vector<std::uint32_t> PointIndex::nearest(const Eigen::Vector3f& point,
                                               std::size_t count) const {
  std::vector<std::uint32_t> indices(count);
  std::vector<float> squares(count);
  indices.resize(tree_->index.knnSearch(point.data(), count, indices.data(), squares.data()));
  return indices;
}

std::span<const Eigen::Vector3f> PointIndex::points() const { return tree_->data.points; }

}  // namespace telemesh
