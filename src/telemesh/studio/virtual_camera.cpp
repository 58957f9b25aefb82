#include "telemesh/studio/virtual_camera.h"

#include <cmath>
#include <cstdint>
#include <utility>

#include "telemesh/geometry/shading.h"

namespace telemesh {
namespace {

constexpr int kBackgroundExposures = 8;

/// The part of the image outside which nothing in `box` can be seen.
PixelRect pixels_around(const Eigen::AlignedBox3f& box, const Viewpoint& viewpoint) {
  if (box.isEmpty()) return {};
  const Lens& lens = viewpoint.lens;
  const Projector projector(viewpoint);
  Eigen::AlignedBox2f seen;
  // Distortion bends the box's edges, so its corners alone would not do.
  constexpr int kSteps = 5;
  for (int i = 0; i < kSteps * kSteps * kSteps; ++i) {
    const Eigen::Vector3f share =
        Eigen::Vector3i(i % kSteps, i / kSteps % kSteps, i / kSteps / kSteps).cast<float>() /
        (kSteps - 1);
    const auto pixel = projector.project(box.min() + share.cwiseProduct(box.sizes()));
    if (!pixel) return {0, 0, lens.width, lens.height};
    seen.extend(pixel->head<2>());
  }
  const Eigen::Array2f size = Eigen::Array2i(lens.width, lens.height).cast<float>();
  const float margin_px = 2 + 0.01F * seen.sizes().maxCoeff();
  const Eigen::Array2i low = (seen.min().array() - margin_px).max(0).min(size).cast<int>();
  const Eigen::Array2i high = (seen.max().array() + margin_px).max(0).min(size).cast<int>();
  return {low.x(), low.y(), high.x() - low.x(), high.y() - low.y()};
}

/// The scene under one pixel.
struct ScenePoint {
  float depth_m;
  Eigen::Vector3f position;
  /// Of unit length, on the side of the surface that the camera sees.
  Eigen::Vector3f normal;
  Eigen::Vector3f color;
};

/// Calls `visit(x, y, point)` for each pixel whose ray meets the scene. It is flattened because
/// small vectors that pass through memory stall the loop.
template <typename Visit>
[[gnu::flatten]] void for_each_scene_pixel(const SceneView& view, const Viewpoint& viewpoint,
                                           Rasterizer& rasterizer, Visit visit) {
  const PixelRect rect = pixels_around(view.bounds(), viewpoint);
  if (rect.empty()) return;
  const Scene& scene = view.scene();
  const Mesh& mesh = scene.mesh;
  const Raster& raster =
      rasterizer.draw(view.shape(), {viewpoint.lens.cropped(rect), viewpoint.camera_from_world});
  const Eigen::Vector3f eye = viewpoint.center();
  for (int y = 0; y < rect.height; ++y) {
    for (int x = 0; x < rect.width; ++x) {
      Fragment fragment = raster(x, y);
      if (!fragment.hit()) continue;
      fragment.triangle = view.scene_triangle(fragment.triangle);
      const Triangle& triangle = mesh.triangles[fragment.triangle];
      const Eigen::Vector3f position = interpolate(mesh.positions, triangle, fragment.weights());
      const Eigen::Vector3f& face = scene.triangle_normals[fragment.triangle];
      const Eigen::Vector3f smooth =
          interpolate(scene.vertex_normals, triangle, fragment.weights()).normalized();
      // Across a crease the smooth normal would round off what is really an edge.
      Eigen::Vector3f normal = smooth.dot(face) > 0.8F ? smooth : face;
      if (face.dot(eye - position) < 0) normal = -normal;
      visit(rect.x + x, rect.y + y,
            ScenePoint{fragment.depth_m, position, normal, surface_color(mesh, fragment)});
    }
  }
}

Echo echo_of(float depth_m, const Eigen::Vector3f& direction, const Eigen::Vector3f& normal,
             const Eigen::Vector3f& color) {
  // Of the three channels, the brightest says most about the infrared.
  return {depth_m, std::abs(direction.normalized().dot(normal)), color.maxCoeff() / 255};
}

}  // namespace

VirtualDepthCamera::VirtualDepthCamera(const Camera& camera, const DepthNoise& noise,
                                       const StudioRoom& stage)
    : viewpoint_(camera.depth_viewpoint()),
      unit_m_(camera.depth_unit_m),
      noise_(noise),
      empty_stage_(camera.depth.width, camera.depth.height) {
  const Image<Eigen::Vector2f> rays = make_ray_table(camera.depth);
  const Eigen::Isometry3f world_from_camera = viewpoint_.camera_from_world.inverse();
  for (std::size_t i = 0; i < rays.pixels().size(); ++i) {
    if (rays.pixels()[i].hasNaN()) continue;
    const Eigen::Vector3f direction = world_from_camera.linear() * rays.pixels()[i].homogeneous();
    const RoomPoint point = stage.trace(world_from_camera.translation(), direction);
    empty_stage_.pixels()[i] = echo_of(point.distance, direction, point.normal, point.color);
  }
}

void VirtualDepthCamera::film(const SceneView& view, Random random, FilmBuffers& buffers,
                              CameraFrame& frame) const {
  buffers.echoes = empty_stage_;
  frame.mask.assign(empty_stage_.width(), empty_stage_.height(), 0);
  const Eigen::Vector3f eye = viewpoint_.center();
  for_each_scene_pixel(
      view, viewpoint_, buffers.rasterizer, [&](int x, int y, const ScenePoint& point) {
        Echo& echo = buffers.echoes(x, y);
        if (point.depth_m >= echo.depth_m) return;
        echo = echo_of(point.depth_m, point.position - eye, point.normal, point.color);
        frame.mask(x, y) = 255;
      });
  measure_depth(buffers.echoes, noise_, unit_m_, random, frame.depth);
}

DepthImage VirtualDepthCamera::background(Random random) const {
  Image<int> sums(empty_stage_.width(), empty_stage_.height());
  Image<int> counts = sums;
  DepthImage depth;
  for (int exposure = 0; exposure < kBackgroundExposures; ++exposure) {
    measure_depth(empty_stage_, noise_, unit_m_, Random(random.next()), depth);
    for (std::size_t i = 0; i < depth.pixels().size(); ++i) {
      sums.pixels()[i] += depth.pixels()[i];
      counts.pixels()[i] += static_cast<int>(depth.pixels()[i] != 0);
    }
  }
  for (std::size_t i = 0; i < depth.pixels().size(); ++i) {
    const int count = counts.pixels()[i];
    depth.pixels()[i] = static_cast<std::uint16_t>(
        2 * count >= kBackgroundExposures ? (sums.pixels()[i] + count / 2) / count : 0);
  }
  return depth;
}

VirtualColorCamera::VirtualColorCamera(Viewpoint viewpoint, float gain, ColorNoise noise,
                                       const StudioRoom& stage)
    : viewpoint_(std::move(viewpoint)),
      gain_(gain),
      noise_(std::move(noise)),
      stage_(stage),
      empty_stage_(viewpoint_.lens.width, viewpoint_.lens.height) {
  // Undistorting two million pixels is slow, and rays vary smoothly enough to interpolate.
  constexpr int kStride = 8;
  const Lens& lens = viewpoint_.lens;
  const Image<Eigen::Vector2f> rays = make_ray_table(
      lens.cropped({-kStride, -kStride, lens.width + 3 * kStride, lens.height + 3 * kStride})
          .scaled(1.0 / kStride));
  const auto coarse = [](int pixel) { return (static_cast<float>(pixel) + 0.5F) / kStride + 0.5F; };
  const Eigen::Matrix3f world_from_camera = viewpoint_.camera_from_world.linear().transpose();
  const Eigen::Vector3f eye = viewpoint_.center();
  for (int y = 0; y < lens.height; ++y) {
    for (int x = 0; x < lens.width; ++x) {
      const Eigen::Vector2f ray = sample_bilinear(
          rays, coarse(x), coarse(y), [](const Eigen::Vector2f& known) { return known; });
      if (ray.hasNaN()) continue;
      const RoomPoint point =
          stage.trace(eye, world_from_camera * Eigen::Vector3f(ray.x(), ray.y(), 1));
      empty_stage_(x, y) = to_rgb(gain_ * stage_light(point.normal) * point.color);
    }
  }
}

void VirtualColorCamera::film(const SceneView& view, Random random, FilmBuffers& buffers,
                              ColorImage& image) const {
  image = empty_stage_;
  for_each_scene_pixel(view, viewpoint_, buffers.rasterizer,
                       [&](int x, int y, const ScenePoint& point) {
                         if (!stage_.contains(point.position)) return;
                         image(x, y) = to_rgb(gain_ * stage_light(point.normal) * point.color);
                       });
  noise_.add_to(image, random);
}

}  // namespace telemesh
