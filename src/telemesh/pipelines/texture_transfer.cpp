#include "telemesh/pipelines/texture_transfer.h"

#include "telemesh/geometry/atlas.h"
#include "telemesh/geometry/inpainting.h"
#include "telemesh/geometry/shading.h"
#include "telemesh/geometry/triangle_index.h"
#include "telemesh/geometry/triangle_scan.h"

namespace telemesh {

namespace {

std::array<Eigen::Vector3f, 3> corner_positions(const Mesh& mesh, std::size_t triangle) {
  const Triangle& t = mesh.triangles[triangle];
  return {mesh.positions[t[0]], mesh.positions[t[1]], mesh.positions[t[2]]};
}

/// The side of a texel on the surface, on average. A texture that repeats counts once.
float mean_texel_m(const Mesh& mesh) {
  constexpr double kFewestTexels = 256 * 256;
  constexpr double kMostTexels = 2048 * 2048;
  double texels = 0;
  for (std::size_t t = 0; t < mesh.uvs.size(); ++t) {
    const Material* material = mesh.material_of(t);
    if (material == nullptr || !material->texture) continue;
    const Eigen::Vector2f a = mesh.uvs[t][1] - mesh.uvs[t][0];
    const Eigen::Vector2f b = mesh.uvs[t][2] - mesh.uvs[t][0];
    texels += std::abs(a.x() * b.y() - a.y() * b.x()) / 2 *
              static_cast<double>(material->texture->pixels().size());
  }
  return static_cast<float>(
      std::sqrt(surface_area(mesh) / std::clamp(texels, kFewestTexels, kMostTexels)));
}

/// Finds the colours of points that follow each other closely.
class ColorFinder {
 public:
  ColorFinder(const Mesh& source, const TriangleIndex& index) : source_(&source), index_(&index) {}

  Eigen::Vector3f color_near(const Eigen::Vector3f& point, const Eigen::Vector3f& facing) {
    TriangleIndex::Nearest known;
    if (last_) known = {*last_, distance_to_triangle(point, corner_positions(*source_, *last_))};
    TriangleIndex::Nearest found = index_->nearest(point, facing, known);
    if (std::isinf(found.distance)) found = index_->nearest(point, Eigen::Vector3f::Zero(), {});
    last_ = found.triangle;
    const Eigen::Vector3f weights =
        nearest_weights(point, corner_positions(*source_, found.triangle));
    return surface_color(*source_, {1, found.triangle, weights[1], weights[2]});
  }

 private:
  const Mesh* source_;
  const TriangleIndex* index_;
  std::optional<std::uint32_t> last_;
};

/// Calls `paint(x, y, weights)` for the texels of a triangle within `band`. One that is too thin to
/// hold a texel's centre still gets those at its corners.
template <typename Paint>
void paint_texels(const TriangleUvs& corners, const PixelRect& band,
                  const Image<std::uint8_t>& known, Paint paint) {
  scan_triangle(corners[0], corners[1], corners[2], band, paint);
  for (int c = 0; c < 3; ++c) {
    const int x = round_to_int(corners[c].x());
    const int y = round_to_int(corners[c].y());
    if (y >= band.y && y < band.y + band.height && known(x, y) == 0)
      paint(x, y, Eigen::Vector3f::Unit(c).eval());
  }
}

}  // namespace

void transfer_texture(const Mesh& source, Mesh& shape, Executor& executor) {
  constexpr std::size_t kRowsInBand = 64;
  const Atlas atlas = lay_out_atlas(shape, mean_texel_m(source));
  const TriangleIndex index(source);
  ColorImage texture(atlas.width, atlas.height);
  Image<std::uint8_t> known(atlas.width, atlas.height);
  executor.for_each_range(atlas.height, kRowsInBand, [&](std::size_t begin, std::size_t end) {
    const PixelRect band = {0, static_cast<int>(begin), atlas.width, static_cast<int>(end - begin)};
    for (std::size_t t = 0; t < shape.triangles.size(); ++t) {
      // The far side of a thin limb may be nearer than its own.
      const Eigen::Vector3f facing = shape.area_normal(shape.triangles[t]);
      ColorFinder finder(source, index);
      paint_texels(atlas.corners[t], band, known,
                   [&](int x, int y, const Eigen::Vector3f& weights) {
                     texture(x, y) = to_rgb(finder.color_near(
                         interpolate(shape.positions, shape.triangles[t], weights), facing));
                     known(x, y) = 1;
                   });
    }
  });
  fill_unknown_pixels(texture, std::move(known), Atlas::kPadding);
  shape.uvs = atlas_uvs(atlas);
  shape.colors.clear();
  shape.triangle_materials.clear();
  shape.materials = {
      {"atlas", {255, 255, 255}, std::make_shared<const ColorImage>(std::move(texture))}};
}

std::vector<Rgb> colors_shown_at_vertices(const Mesh& mesh) {
  std::vector<Eigen::Vector4f> sums(mesh.positions.size(), Eigen::Vector4f::Zero());
  for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
    for (int c = 0; c < 3; ++c) {
      const Eigen::Vector3f weights = Eigen::Vector3f::Unit(c);
      sums[mesh.triangles[t][c]] +=
          surface_color(mesh, {1, t, weights[1], weights[2]}).homogeneous();
    }
  }
  std::vector<Rgb> colors;
  colors.reserve(sums.size());
  for (const Eigen::Vector4f& sum : sums)
    colors.push_back(to_rgb(sum.head<3>() / std::max(sum.w(), 1.0F)));
  return colors;
}

}  // namespace telemesh
