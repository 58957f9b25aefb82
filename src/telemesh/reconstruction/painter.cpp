#include "telemesh/reconstruction/painter.h"

#include <algorithm>
#include <utility>

#include "telemesh/core/input_error.h"
#include "telemesh/geometry/atlas.h"
#include "telemesh/geometry/inpainting.h"
#include "telemesh/geometry/triangle_scan.h"

namespace telemesh {
namespace {

// Charts are projected along an axis, which stretches slanted parts, so texels are a little smaller
// than pixels.
constexpr float kTexelsInPixel = 1.25F;
// The fill counts as a camera of this weight, so that seen parts fade into it with no edge.
constexpr float kWeightOfFill = 0.015F;
// The surface is known only to about this much along its normal. An oblique camera's finest detail
// would be misplaced by that, so texels average over it; a camera that faces them loses nothing.
constexpr float kDoubtOfSurfaceM = 0.004F;
constexpr int kAtlasBands = 16;

float raised(float weight, int power) {
  float result = 1;
  for (int i = 0; i < power; ++i) result *= weight;
  return result;
}

}  // namespace

Painter::Painter(std::span<const Camera> cameras, const Survey& survey, const PaintOptions& options,
                 Executor& executor)
    : options_(options), executor_(&executor) {
  if (options.weight_power < 0 || options.weight_power > 8) {
    throw InputError("The weights' power is {}, but must be from 0 to 8.", options.weight_power);
  }
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    viewpoints_.push_back(cameras[k].color_viewpoint());
    color_views_.emplace_back(cameras[k], survey.cameras.at(k).color_gain);
  }
}

template <typename WeightOf>
Eigen::Vector4f Painter::blend(const Eigen::Vector3f& point, const Eigen::Vector3f& doubt,
                               WeightOf weight_of) const {
  Eigen::Vector4f sum = Eigen::Vector4f::Zero();
  for (std::size_t k = 0; k < color_views_.size(); ++k) {
    const float weight = weight_of(visibility_.weights(k));
    if (weight <= 0) continue;
    if (const std::optional<ColorView::Sample> sample = color_views_[k].sample(point, doubt)) {
      sum += raised(weight * sample->trust, options_.weight_power) *
             Eigen::Vector4f(sample->color.homogeneous());
    }
  }
  return sum;
}

void Painter::color_vertices(const Mesh& mesh) {
  resize_reused(vertex_colors_, mesh.positions.size());
  std::vector<std::uint8_t> is_seen(mesh.positions.size());
  const float least_weight = raised(2 * kWeightOfFill, options_.weight_power);
  executor_->for_each_range(mesh.positions.size(), 4096, [&](std::size_t begin, std::size_t end) {
    for (std::size_t v = begin; v < end; ++v) {
      const Eigen::Vector4f sum = blend(mesh.positions[v], Eigen::Vector3f::Zero(),
                                        [&](std::span<const float> weights) { return weights[v]; });
      is_seen[v] = sum[3] >= least_weight ? 1 : 0;
      if (is_seen[v] != 0) vertex_colors_[v] = sum.hnormalized();
    }
  });
  fill_unknown_vertices(mesh, std::move(is_seen), vertex_colors_);
}

void Painter::bake_texture(float texel_m, StageClock& clock, Mesh& mesh) const {
  const Atlas atlas = lay_out_atlas(mesh, texel_m);
  clock.finish("atlas");

  ColorImage texture(atlas.width, atlas.height);
  Image<std::uint8_t> is_painted(atlas.width, atlas.height, 0);
  const float fill_weight =
      options_.weight_power == 0 ? 1e-3F : raised(kWeightOfFill, options_.weight_power);
  const float doubt_m = std::min(kDoubtOfSurfaceM, 3.5F * texel_m);
  executor_->for_each(kAtlasBands, [&](std::size_t band) __attribute__((flatten)) {
    const int rows = atlas.height / kAtlasBands;
    const PixelRect clip{0, static_cast<int>(band) * rows, atlas.width, rows};
    for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
      const Triangle& triangle = mesh.triangles[t];
      const TriangleUvs& corners = atlas.corners[t];
      const auto [top, bottom] = std::minmax({corners[0].y(), corners[1].y(), corners[2].y()});
      if (bottom < static_cast<float>(clip.y) || top > static_cast<float>(clip.y + rows)) continue;
      scan_triangle(
          corners[0], corners[1], corners[2], clip,
          [&](int x, int y, const Eigen::Vector3f& shares) {
            const Eigen::Vector4f sum =
                blend(interpolate(mesh.positions, triangle, shares),
                      doubt_m * interpolate(visibility_.normals(), triangle, shares),
                      [&](std::span<const float> w) { return interpolate(w, triangle, shares); });
            const Eigen::Vector3f fill = interpolate(vertex_colors_, triangle, shares);
            texture(x, y) = to_rgb((sum.head<3>() + fill_weight * fill) / (sum[3] + fill_weight));
            is_painted(x, y) = 1;
          });
    }
  });
  // A chart, or the tip of one, may be too thin to cover any texel's centre.
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    for (int corner = 0; corner < 3; ++corner) {
      const int x = round_to_int(atlas.corners[t][corner].x());
      const int y = round_to_int(atlas.corners[t][corner].y());
      if (std::exchange(is_painted(x, y), 1) == 0) {
        texture(x, y) = to_rgb(vertex_colors_[mesh.triangles[t][corner]]);
      }
    }
  }
  fill_unknown_pixels(texture, std::move(is_painted), Atlas::kPadding);
  mesh.uvs = atlas_uvs(atlas);
  mesh.materials = {{"atlas", {255, 255, 255}, std::make_shared<ColorImage>(std::move(texture))}};
  clock.finish("texture");
}

Mesh Painter::paint(const Reconstruction& reconstruction, std::span<const CameraFrame> views) {
  stages_.clear();
  StageClock clock(stages_);
  Mesh mesh = reconstruction.mesh;
  const bool has_color = std::ranges::any_of(views, [](const auto& v) { return !v.color.empty(); });
  if (options_.appearance == Appearance::kNone || !has_color || mesh.triangles.empty()) return mesh;

  visibility_.compute(mesh, viewpoints_, *executor_);
  clock.finish("visibility");

  const Eigen::AlignedBox3f box = bounding_box(mesh.positions);
  executor_->for_each(color_views_.size(), [&](std::size_t k) {
    color_views_[k].assign(mesh, box, views[k], *reconstruction.masks[k]);
  });
  color_vertices(mesh);
  clock.finish("vertex_colors");

  if (options_.appearance == Appearance::kVertexColors) {
    mesh.colors.resize(vertex_colors_.size());
    std::ranges::transform(vertex_colors_, mesh.colors.begin(), to_rgb);
    return mesh;
  }
  float pixel_m = box.sizes().maxCoeff() / 16;
  for (const ColorView& view : color_views_) {
    pixel_m = std::min(pixel_m, view.pixel_size_m().value_or(pixel_m));
  }
  bake_texture(pixel_m / kTexelsInPixel, clock, mesh);
  return mesh;
}

Mesh reconstruct(std::span<const Camera> cameras, std::span<const CameraFrame> views,
                 const ReconstructionOptions& options, const PaintOptions& paint_options) {
  const Survey survey = survey_frames(cameras, views, options);
  Reconstructor reconstructor(cameras, survey, options);
  return Painter(cameras, survey, paint_options).paint(reconstructor.reconstruct(views), views);
}

}  // namespace telemesh
