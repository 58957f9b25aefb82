#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace telemesh {

/// Finds the nearest of a fixed set of points. Threads may search at once.
class PointIndex {
 public:
  struct Nearest {
    std::uint32_t index = 0;
    float distance = 0;
  };

  /// There must be at least one point.
  explicit PointIndex(std::vector<Eigen::Vector3f> points);
  PointIndex(PointIndex&&) noexcept;
  PointIndex& operator=(PointIndex&&) noexcept;
  ~PointIndex();

  [[nodiscard]] Nearest nearest(const Eigen::Vector3f& point) const;
  /// The nearest first, and fewer than `count` if there are no more.
  [[nodiscard]] std::vector<std::uint32_t> nearest(const Eigen::Vector3f& point,
                                                   std::size_t count) const;
  [[nodiscard]] std::span<const Eigen::Vector3f> points() const;

 private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

}  // namespace telemesh
