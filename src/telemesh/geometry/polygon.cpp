#include "telemesh/geometry/polygon.h"

#include <algorithm>

namespace telemesh {

namespace {

Eigen::Vector3d polygon_normal(std::span<const Eigen::Vector3f> corners) {
  Eigen::Vector3d normal = Eigen::Vector3d::Zero();
  for (std::size_t i = 2; i < corners.size(); ++i) {
    normal += (corners[i - 1] - corners[0])
                  .cast<double>()
                  .cross((corners[i] - corners[0]).cast<double>());
  }
  return normal;
}

/// The corners of a polygon that are not clipped yet, counter-clockwise in a plane.
class EarRing {
 public:
  explicit EarRing(std::span<const Eigen::Vector3f> corners) {
    const Eigen::Vector3d normal = polygon_normal(corners);
    Eigen::Index axis = 0;
    normal.cwiseAbs().maxCoeff(&axis);
    const auto count = static_cast<std::uint32_t>(corners.size());
    for (std::uint32_t i = 0; i < count; ++i) {
      points_.emplace_back(corners[i][(axis + 1) % 3],
                           (normal[axis] < 0 ? -1.0 : 1.0) * corners[i][(axis + 2) % 3]);
      before_.push_back((i + count - 1) % count);
      after_.push_back((i + 1) % count);
    }
    for (std::uint32_t i = 0; i < count; ++i) {
      if (turn(before_[i], i, after_[i]) <= 0) reflex_.push_back(i);
    }
    tests_left_ = 4000 * std::ssize(corners);
  }

  [[nodiscard]] std::uint32_t after(std::uint32_t corner) const { return after_[corner]; }
  [[nodiscard]] bool is_exhausted() const { return tests_left_ <= 0; }

  bool is_ear(std::uint32_t b) {
    const std::uint32_t a = before_[b];
    const std::uint32_t c = after_[b];
    --tests_left_;
    if (turn(a, b, c) <= 0) return false;
    tests_left_ -= std::ssize(reflex_);
    return std::ranges::none_of(reflex_, [&](std::uint32_t p) {
      // The way to a hole passes the same place twice.
      return turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0 &&
             points_[p] != points_[a] && points_[p] != points_[b] && points_[p] != points_[c];
    });
  }

  Triangle clip(std::uint32_t b) {
    const std::uint32_t a = before_[b];
    const std::uint32_t c = after_[b];
    after_[a] = c;
    before_[c] = a;
    if (!is_exhausted()) {
      std::erase_if(reflex_, [&](std::uint32_t p) {
        return p == b || ((p == a || p == c) && turn(before_[p], p, after_[p]) > 0);
      });
    }
    return {a, b, c};
  }

 private:
  [[nodiscard]] double turn(std::uint32_t a, std::uint32_t b, std::uint32_t c) const {
    return (points_[b].x() - points_[a].x()) * (points_[c].y() - points_[a].y()) -
           (points_[b].y() - points_[a].y()) * (points_[c].x() - points_[a].x());
  }

  std::vector<Eigen::Vector2d> points_;
  std::vector<std::uint32_t> before_;
  std::vector<std::uint32_t> after_;
  std::vector<std::uint32_t> reflex_;
  /// Keeps the time in proportion to the number of corners.
  std::int64_t tests_left_ = 0;
};

}  // namespace

bool is_convex_polygon(std::span<const Eigen::Vector3f> corners) {
  const Eigen::Vector3d normal = polygon_normal(corners);
  Eigen::Vector3d in = (corners.back() - corners[corners.size() - 2]).cast<double>();
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Eigen::Vector3d out =
        (corners[i] - (i > 0 ? corners[i - 1] : corners.back())).cast<double>();
    if (in.cross(out).dot(normal) <= 0) return false;
    in = out;
  }
  return true;
}

std::vector<Triangle> triangulate_polygon(std::span<const Eigen::Vector3f> corners) {
  EarRing ring(corners);
  std::vector<Triangle> triangles;
  std::uint32_t corner = 1;
  for (std::size_t left = corners.size(); left >= 3; --left) {
    for (std::size_t tried = 0; tried < left && !ring.is_exhausted() && !ring.is_ear(corner);
         ++tried) {
      corner = ring.after(corner);
    }
    triangles.push_back(ring.clip(corner));
    corner = ring.after(corner);
  }
  return triangles;
}

}  // namespace telemesh
