#include "telemesh/geometry/rasterizer.h"

#include "telemesh/geometry/triangle_scan.h"

namespace telemesh {
namespace {

// A distorting lens bends straight edges, so long ones are drawn in pieces of at most this length.
constexpr float kLongestStraightEdgePx = 12;

using ScreenTriangle = std::array<Eigen::Vector3f, 3>;

Eigen::Vector3f to_screen(const std::optional<Eigen::Vector3f>& pixel) {
  return pixel ? Eigen::Vector3f(pixel->x(), pixel->y(), 1 / pixel->z()) : Eigen::Vector3f::Zero();
}

bool is_projected(const ScreenTriangle& t) { return t[0].z() > 0 && t[1].z() > 0 && t[2].z() > 0; }

Eigen::AlignedBox2f screen_box(const ScreenTriangle& t) {
  return Eigen::AlignedBox2f(t[0].head<2>()).extend(t[1].head<2>()).extend(t[2].head<2>());
}

[[gnu::always_inline]] inline float longest_reach_px(const ScreenTriangle& t) {
  return std::max(std::max(std::abs(t[1].x() - t[0].x()), std::abs(t[1].y() - t[0].y())),
                  std::max(std::abs(t[2].x() - t[0].x()), std::abs(t[2].y() - t[0].y())));
}

/// `to_whole` turns barycentric weights within `t` into weights within the mesh's triangle.
template <typename ToWhole>
[[gnu::flatten]] inline void fill(const ScreenTriangle& t, std::uint32_t triangle, Faces faces,
                                  Raster& raster, ToWhole to_whole) {
  const Eigen::Vector2f ab = (t[1] - t[0]).head<2>();
  const Eigen::Vector2f ac = (t[2] - t[0]).head<2>();
  if (faces == Faces::kFrontOnly && ab.x() * ac.y() > ab.y() * ac.x()) return;
  const Eigen::Vector3f inverse_depths(t[0].z(), t[1].z(), t[2].z());
  scan_triangle(t[0].head<2>(), t[1].head<2>(), t[2].head<2>(),
                {0, 0, raster.width(), raster.height()},
                [&](int x, int y, const Eigen::Vector3f& on_screen) {
                  const Eigen::Vector3f scaled = on_screen.cwiseProduct(inverse_depths);
                  const float depth = 1 / scaled.sum();
                  Fragment& fragment = raster(x, y);
                  if (fragment.hit() && fragment.depth_m <= depth) return;
                  const Eigen::Vector3f weights = to_whole(Eigen::Vector3f(scaled * depth));
                  fragment = {depth, triangle, weights[1], weights[2]};
                });
}

}  // namespace

/// A corner of a piece of a triangle.
struct Rasterizer::Corner {
  Eigen::Vector3f local;
  Eigen::Vector3f weights;

  [[nodiscard]] Corner towards(const Corner& other, float share) const {
    return {local + share * (other.local - local), weights + share * (other.weights - weights)};
  }
};

void Rasterizer::draw_piece(const std::array<Corner, 3>& corners, std::uint32_t triangle,
                            int splits_left) {
  ScreenTriangle screen;
  for (int i = 0; i < 3; ++i) screen[i] = to_screen(projector_.project_local(corners[i].local));
  const bool projected = is_projected(screen);
  const Eigen::AlignedBox2f box = screen_box(screen);
  const float size_px = box.sizes().maxCoeff();
  if (projected) {
    const Eigen::AlignedBox2f image(
        Eigen::Vector2f::Zero(), Eigen::Vector2i(raster_.width(), raster_.height()).cast<float>());
    if (box.exteriorDistance(image) > size_px / 2 + 1) return;
  }
  if (splits_left > 0 && (!projected || size_px > kLongestStraightEdgePx)) {
    const Corner ab = corners[0].towards(corners[1], 0.5F);
    const Corner bc = corners[1].towards(corners[2], 0.5F);
    const Corner ca = corners[2].towards(corners[0], 0.5F);
    draw_piece({corners[0], ab, ca}, triangle, splits_left - 1);
    draw_piece({ab, corners[1], bc}, triangle, splits_left - 1);
    draw_piece({ca, bc, corners[2]}, triangle, splits_left - 1);
    draw_piece({ab, bc, ca}, triangle, splits_left - 1);
  } else if (projected) {
    fill(screen, triangle, faces_, raster_, [&](const Eigen::Vector3f& w) -> Eigen::Vector3f {
      return w[0] * corners[0].weights + w[1] * corners[1].weights + w[2] * corners[2].weights;
    });
  }
}

void Rasterizer::draw_clipped(const Mesh& mesh, std::uint32_t triangle) {
  std::array<Corner, 3> corners;
  for (int i = 0; i < 3; ++i) {
    corners[i] = {projector_.to_local(mesh.positions[mesh.triangles[triangle][i]]),
                  Eigen::Vector3f::Unit(i)};
  }
  constexpr float kClipM = 100 * Projector::kNearM;
  std::array<Corner, 4> polygon;
  int count = 0;
  for (int i = 0; i < 3; ++i) {
    const Corner& from = corners[i];
    const Corner& to = corners[(i + 1) % 3];
    if (from.local.z() >= kClipM) polygon[count++] = from;
    if ((from.local.z() >= kClipM) != (to.local.z() >= kClipM)) {
      polygon[count++] =
          from.towards(to, (kClipM - from.local.z()) / (to.local.z() - from.local.z()));
    }
  }
  const Lens& lens = projector_.viewpoint().lens;
  int splits = 0;
  if (lens.is_distorted() || lens.max_radius > 0) {
    // Splitting further than the triangle's size on the image asks for would only cost time.
    Eigen::AlignedBox2f rays;
    for (int i = 0; i < count; ++i) rays.extend(polygon[i].local.hnormalized());
    const double size_px = count > 0 ? rays.sizes().maxCoeff() * lens.fx : 0;
    while (splits < most_splits_ && size_px > std::ldexp(kLongestStraightEdgePx / 2, splits)) {
      ++splits;
    }
  }
  for (int i = 2; i < count; ++i) {
    draw_piece({polygon[0], polygon[i - 1], polygon[i]}, triangle, splits);
  }
}

const Raster& Rasterizer::draw(const Mesh& mesh, const Viewpoint& viewpoint, Faces faces) {
  projector_ = Projector(viewpoint);
  faces_ = faces;
  raster_.assign(viewpoint.lens.width, viewpoint.lens.height, {});
  resize_reused(projected_, mesh.positions.size());
  for (std::size_t v = 0; v < mesh.positions.size(); ++v) {
    projected_[v] = to_screen(projector_.project(mesh.positions[v]));
  }
  const bool bends = viewpoint.lens.is_distorted();
  for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
    const Triangle& triangle = mesh.triangles[t];
    const ScreenTriangle screen = {projected_[triangle[0]], projected_[triangle[1]],
                                   projected_[triangle[2]]};
    if (is_projected(screen)) {
      // Pieces can leave a hairline beside a neighbour that is not split, so only triangles that
      // are far too long to be straight are split.
      if (!bends || longest_reach_px(screen) <= 4 * kLongestStraightEdgePx) {
        fill(screen, t, faces, raster_, [](const Eigen::Vector3f& weights) { return weights; });
        continue;
      }
    }
    draw_clipped(mesh, t);
  }
  return raster_;
}

Raster rasterize(const Mesh& mesh, const Viewpoint& viewpoint) {
  return Rasterizer().draw(mesh, viewpoint);
}

}  // namespace telemesh
