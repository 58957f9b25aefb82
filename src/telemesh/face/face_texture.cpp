#include "telemesh/face/face_texture.h"

#include "telemesh/geometry/inpainting.h"

namespace telemesh {
namespace {

/// One view's colour image, and what of the face it shows.
struct FacePhoto {
  const ColorImage* color = nullptr;
  Projector projector;
  std::optional<MeasuredDepth> depth;
  Eigen::Isometry3f depth_from_face;
  Eigen::Vector3f eye;
  PixelRect rect;
  /// Of the face within `rect`.
  Raster raster;
  /// The mean square of the image's second differences over the face, which motion blur lowers.
  float sharpness = 0;

  FacePhoto() = default;
  FacePhoto(const Camera& camera, const FaceView& view, const Mesh& shape) {
    if (view.frame->color.empty()) return;
    const Viewpoint viewpoint = {camera.color_lens(),
                                 camera.color_from_depth.cast<float>() * view.fit.camera_from_face};
    rect = pixels_of(bounding_box(shape.positions), viewpoint);
    if (rect.empty()) return;
    color = &view.frame->color;
    projector = Projector(viewpoint);
    depth.emplace(camera, view.frame->depth);
    depth_from_face = view.fit.camera_from_face;
    eye = viewpoint.center();
    raster = Rasterizer(0).draw(shape, {viewpoint.lens.cropped(rect), viewpoint.camera_from_world});
    const auto grey = [&](int x, int y) {
      return to_vector((*color)(rect.x + x, rect.y + y)).sum();
    };
    Eigen::Vector2f sum(0, 1);
    for (int y = 2; y + 2 < rect.height; ++y) {
      for (int x = 2; x + 2 < rect.width; ++x) {
        if (!raster(x, y).hit()) continue;
        const Eigen::Vector3f& point = shape.positions[shape.triangles[raster(x, y).triangle][0]];
        if (point.z() < 0.75F * point.norm()) continue;
        const Eigen::Vector2f bend(grey(x - 2, y) + grey(x + 2, y) - 2 * grey(x, y),
                                   grey(x, y - 2) + grey(x, y + 2) - 2 * grey(x, y));
        sum += Eigen::Vector2f(bend.squaredNorm(), 1);
      }
    }
    sharpness = sum.x() / sum.y() + 1;
  }

  /// The colour times its weight, and the weight.
  [[nodiscard]] Eigen::Vector4f look(const SurfaceSample& sample, float sharpest) const {
    // Nearer to the silhouette, an error of the calibration would paint the room on the face.
    constexpr float kLeastCosine = 0.3F;
    constexpr float kHiddenM = 0.008F;
    const Eigen::Vector3f to_eye = (eye - sample.position).normalized();
    const float cosine = sample.normal.dot(to_eye);
    const auto pixel = projector.project_inside(sample.position);
    if (cosine < kLeastCosine || !pixel) return Eigen::Vector4f::Zero();
    const int x = round_to_int(pixel->x()) - rect.x;
    const int y = round_to_int(pixel->y()) - rect.y;
    if (raster.contains(x, y) && raster(x, y).hit() && raster(x, y).depth_m < pixel->z() - kHiddenM)
      return Eigen::Vector4f::Zero();
    // A filled part may reach past the head's edge, or lie behind a hand. Eyes and glasses often
    // have no depth, but they face the camera.
    const Eigen::Vector3f point = depth_from_face * sample.position;
    const std::optional<Eigen::Vector3f> seen = depth->on_ray(point);
    if (seen ? std::abs(seen->z() - point.z()) > 0.03F
             : sample.position.normalized().dot(to_eye) < 0.8F)
      return Eigen::Vector4f::Zero();
    float weight = (cosine - 0.9F * kLeastCosine) * sharpness / sharpest;
    weight *= weight;
    return weight * weight * sample_bilinear(*color, pixel->x(), pixel->y()).homogeneous();
  }
};

}  // namespace

ColorImage paint_face(const Camera& camera, std::span<const FaceView> views, const Mesh& shape,
                      Executor& executor) {
  std::vector<FacePhoto> photos(views.size());
  executor.for_each(views.size(),
                    [&](std::size_t v) { photos[v] = FacePhoto(camera, views[v], shape); });
  std::erase_if(photos, [](const FacePhoto& photo) { return photo.color == nullptr; });
  if (photos.empty()) return {};
  const float sharpest = std::ranges::max_element(photos, {}, &FacePhoto::sharpness)->sharpness;
  // At least a texel for each pixel.
  const int side = photos[0].rect.height > 300 ? 1024 : 512;
  const Raster raster = rasterize_on_chart(shape, side);
  const std::vector<Eigen::Vector3f> normals = vertex_normals(shape);
  ColorImage texture(side, side);
  Image<std::uint8_t> known(side, side);
  executor.for_each_range(raster.pixels().size(), 4096, [&](std::size_t begin, std::size_t end) {
    for (std::size_t texel = begin; texel < end; ++texel) {
      const Fragment& fragment = raster.pixels()[texel];
      if (!fragment.hit()) continue;
      const Triangle& triangle = shape.triangles[fragment.triangle];
      const SurfaceSample sample = {
          interpolate(shape.positions, triangle, fragment.weights()),
          interpolate(normals, triangle, fragment.weights()).normalized()};
      Eigen::Vector4f sum = Eigen::Vector4f::Zero();
      for (const FacePhoto& photo : photos) sum += photo.look(sample, sharpest);
      if (sum.w() == 0) continue;
      texture.pixels()[texel] = to_rgb(sum.hnormalized());
      known.pixels()[texel] = 1;
    }
  });
  if (std::ranges::max(known.pixels()) == 0) return {};
  fill_unknown_pixels(texture, std::move(known), 4);
  return texture;
}

}  // namespace telemesh
