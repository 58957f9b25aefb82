#include "telemesh/geometry/shading.h"

#include <numbers>

namespace telemesh {
namespace {

/// A key light from the upper left, a weak fill from the right, and a light at the camera.
float clay_brightness(Eigen::Vector3f normal_in_camera, const Eigen::Vector3f& face_in_camera,
                      const Eigen::Vector3f& point_in_camera) {
  if (face_in_camera.dot(point_in_camera) > 0) normal_in_camera = -normal_in_camera;
  const auto lit_from = [&](float x, float y, float z) {
    return std::max(0.0F, normal_in_camera.dot(Eigen::Vector3f(x, y, z).normalized()));
  };
  return 0.2F + 0.55F * lit_from(-0.6F, -0.7F, -0.7F) + 0.12F * lit_from(0.9F, 0.1F, -0.3F) +
         0.22F * lit_from(0, 0, -1);
}

}  // namespace

Eigen::Vector3f surface_color(const Mesh& mesh, const Fragment& fragment) {
  const Eigen::Vector3f w = fragment.weights();
  Eigen::Vector3f color = Eigen::Vector3f::Constant(255);
  if (!mesh.colors.empty()) {
    const Triangle& t = mesh.triangles[fragment.triangle];
    color = w[0] * to_vector(mesh.colors[t[0]]) + w[1] * to_vector(mesh.colors[t[1]]) +
            w[2] * to_vector(mesh.colors[t[2]]);
  }
  const Material* material = mesh.material_of(fragment.triangle);
  if (material == nullptr) return color;
  color = color.cwiseProduct(to_vector(material->color)) / 255;
  if (material->texture && !mesh.uvs.empty()) {
    const ColorImage& texture = *material->texture;
    const Eigen::Vector2f uv = interpolate(mesh.uvs[fragment.triangle], {0, 1, 2}, w);
    const auto texel = [](float coordinate, int size) {
      const bool repeats = coordinate < 0 || coordinate > 1;
      return (repeats ? coordinate - std::floor(coordinate) : coordinate) *
                 static_cast<float>(size) -
             0.5F;
    };
    color = color.cwiseProduct(sample_bilinear(texture, texel(uv.x(), texture.width()),
                                               texel(uv.y(), texture.height()))) /
            255;
  }
  return color;
}

ColorImage draw_picture(const Mesh& mesh, const Viewpoint& viewpoint,
                        const PictureOptions& options) {
  const Raster raster =
      rasterize(mesh, {viewpoint.lens.scaled(options.supersampling), viewpoint.camera_from_world});
  const bool is_clay = options.shading == Shading::kClay || !mesh.has_appearance();
  const std::vector<Eigen::Vector3f> normals =
      is_clay ? vertex_normals(mesh) : std::vector<Eigen::Vector3f>();
  const Eigen::Matrix3f rotation = viewpoint.camera_from_world.linear();
  const auto clay_color = [&](const Fragment& fragment) -> Eigen::Vector3f {
    const Triangle& t = mesh.triangles[fragment.triangle];
    const Eigen::Vector3f face = mesh.area_normal(t).normalized();
    const Eigen::Vector3f smooth = interpolate(normals, t, fragment.weights()).normalized();
    // Across a crease the smooth normal would round off what is really an edge.
    const Eigen::Vector3f normal = smooth.dot(face) > 0.8F ? smooth : face;
    return Eigen::Vector3f(226, 214, 198) *
           clay_brightness(rotation * normal, rotation * face,
                           viewpoint.camera_from_world * mesh.positions[t[0]]);
  };

  ColorImage picture(raster.width(), raster.height(), options.background);
  for (std::size_t i = 0; i < raster.pixels().size(); ++i) {
    const Fragment& fragment = raster.pixels()[i];
    if (!fragment.hit()) continue;
    picture.pixels()[i] = to_rgb(is_clay ? clay_color(fragment) : surface_color(mesh, fragment));
  }
  return options.supersampling > 1 ? shrink(picture, options.supersampling) : picture;
}

Viewpoint orbit_viewpoint(const Eigen::AlignedBox3f& box, double yaw_deg, double pitch_deg,
                          int width, int height) {
  const double yaw = yaw_deg * std::numbers::pi / 180;
  const double pitch = pitch_deg * std::numbers::pi / 180;
  const Eigen::Vector3d size = box.sizes().cast<double>().cwiseMax(1e-6);
  // The cylinder around the box looks the same from every yaw, so a turntable does not zoom.
  const double radius = std::hypot(size.x(), size.z()) / 2;
  const double half_height =
      size.y() / 2 * std::abs(std::cos(pitch)) + radius * std::abs(std::sin(pitch));
  const double distance = 4 * size.norm();
  const double focal_px =
      0.49 * (distance - radius) * std::min(width / radius, height / half_height);
  const Eigen::Vector3d center = box.center().cast<double>();
  const Eigen::Vector3d direction(std::sin(yaw) * std::cos(pitch), std::sin(pitch),
                                  std::cos(yaw) * std::cos(pitch));
  return {
      Lens::pinhole(width, height, focal_px),
      world_from_camera_looking_at(center + distance * direction, center).inverse().cast<float>()};
}

}  // namespace telemesh
