#include "telemesh/pipelines/simplify_model.h"

#include <meshoptimizer.h>

#include <algorithm>
#include <numeric>

#include "telemesh/animation/drawable_model.h"
#include "telemesh/animation/model_assembly.h"
#include "telemesh/core/distinct_values.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/model_mesh.h"
#include "telemesh/io/model_parts.h"
#include "telemesh/pipelines/texture_transfer.h"

namespace telemesh {

namespace {

struct FewerTriangles {
  std::vector<Triangle> triangles;
  /// As a share of the mesh's size.
  float error = 0;
};

/// Vertices that share a position are a seam, which keeps its course. It may stop short of `most`.
FewerTriangles collapse_edges(const std::vector<Eigen::Vector3f>& positions,
                              const std::vector<Triangle>& triangles, std::size_t most) {
  FewerTriangles fewer{triangles};
  fewer.triangles.resize(meshopt_simplify(fewer.triangles[0].data(), triangles[0].data(),
                                          3 * triangles.size(), positions[0].data(),
                                          positions.size(), sizeof(positions[0]), 3 * most, 1, 0,
                                          &fewer.error) /
                         3);
  return fewer;
}

/// Minds no seams. Where the topology stands in the way too, vertices are merged on a grid.
FewerTriangles collapse_freely(const Model& model, std::size_t most) {
  DistinctValues<Eigen::Vector3f> places;
  std::vector<std::uint32_t> first_at_place;
  std::vector<Triangle> welded = model.triangles;
  for (Triangle& triangle : welded) {
    for (std::uint32_t& vertex : triangle) {
      const std::uint32_t place = places.number_of(model.positions[vertex]);
      if (place == first_at_place.size()) first_at_place.push_back(vertex);
      vertex = place;
    }
  }
  const std::vector<Eigen::Vector3f> positions = std::move(places).take();
  FewerTriangles fewer = collapse_edges(positions, welded, most);
  if (fewer.triangles.size() > most || fewer.triangles.empty()) {
    fewer.triangles = welded;
    fewer.triangles.resize(meshopt_simplifySloppy(fewer.triangles[0].data(), welded[0].data(),
                                                  3 * welded.size(), positions[0].data(),
                                                  positions.size(), sizeof(positions[0]), 3 * most,
                                                  1, &fewer.error) /
                           3);
  }
  for (Triangle& t : fewer.triangles)
    t = {first_at_place[t[0]], first_at_place[t[1]], first_at_place[t[2]]};
  return fewer;
}

/// A copy without images whose vertices each have one value of everything, and one material, which
/// `vertex_materials` gives.
Model split_at_all_seams(const Model& model, bool keeps_creases,
                         std::vector<std::uint16_t>& vertex_materials) {
  Model whole;
  vertex_materials.clear();
  const auto add = [](auto& all, const auto& more) {
    all.insert(all.end(), more.begin(), more.end());
  };
  for (ModelPart& part : parts_of(model)) {
    Model& shape = part.shape;
    if (!keeps_creases) shape.normals = {};
    split_seams(shape);
    remove_unused_values(shape);
    const auto first = static_cast<std::uint32_t>(whole.positions.size());
    for (const Triangle& t : shape.triangles)
      whole.triangles.push_back({first + t[0], first + t[1], first + t[2]});
    add(whole.positions, shape.positions);
    add(whole.normals.values, shape.normals.values);
    add(whole.uvs.values, shape.uvs.values);
    add(whole.colors.values, shape.colors.values);
    add(whole.weights, shape.weights);
    vertex_materials.resize(whole.positions.size(), static_cast<std::uint16_t>(part.material));
  }
  return whole;
}

/// Returns whether it could, with no larger error.
bool simplify_along_seams(Model& model, std::size_t most, bool keeps_creases, float largest_error) {
  std::vector<std::uint16_t> vertex_materials;
  Model split = split_at_all_seams(model, keeps_creases, vertex_materials);
  FewerTriangles fewer = collapse_edges(split.positions, split.triangles, most);
  if (fewer.triangles.empty() || fewer.triangles.size() > most || fewer.error > largest_error)
    return false;
  split.triangles = std::move(fewer.triangles);
  if (!model.triangle_materials.empty()) {
    for (const Triangle& t : split.triangles)
      split.triangle_materials.push_back(vertex_materials[t[0]]);
  }
  split.materials = std::move(model.materials);
  split.images = std::move(model.images);
  split.rig = std::move(model.rig);
  model = std::move(split);
  remove_unused_values(model);
  weld_model(model);
  return true;
}

/// Whether a material has more than one new texture of colours can carry.
bool has_more_than_color(const ModelMaterial& material) {
  return material.alpha_mode != AlphaMode::kOpaque ||
         std::any_of(material.images.begin() + 1, material.images.end(),
                     [](const auto& image) { return image.has_value(); });
}

bool needs_new_atlas(const Model& model) {
  return !model.colors.corners.empty() || model.materials.size() > 1 ||
         (!model.materials.empty() && shows_texture(model, model.materials[0]));
}

/// Puts `triangles` in the place of the model's, painted as those were.
void repaint(Model& model, std::vector<Triangle> triangles, Executor& executor,
             std::vector<std::string>& warnings) {
  // Both meshes must be as they were bound.
  std::optional<ModelRig> rig = std::exchange(model.rig, std::nullopt);
  const Mesh source = mesh_of(model, warnings);
  model.rig = std::move(rig);
  Mesh shape;
  shape.positions = model.positions;
  shape.triangles = triangles;
  transfer_texture(source, shape, executor);
  Model painted = model_of(shape);

  if (std::ranges::any_of(model.materials, has_more_than_color)) {
    warnings.emplace_back(
        "so few triangles need a new texture, which has the colours, but no transparency and no "
        "other "
        "maps. A larger --max-triangles keeps those.");
  }
  ModelMaterial& material = painted.materials[0];
  material.is_unlit =
      !model.materials.empty() && std::ranges::all_of(model.materials, &ModelMaterial::is_unlit);
  material.is_double_sided = std::ranges::any_of(model.materials, &ModelMaterial::is_double_sided);
  if (model.materials.size() == 1 && !model.materials[0].image(TextureRole::kMetallicRoughness)) {
    material.name = model.materials[0].name;
    material.metallic = model.materials[0].metallic;
    material.roughness = model.materials[0].roughness;
  }
  model.triangles = std::move(triangles);
  model.uvs = std::move(painted.uvs);
  model.colors = {};
  model.materials = std::move(painted.materials);
  model.triangle_materials.clear();
  model.images = std::move(painted.images);
}

}  // namespace

void simplify_model(Model& model, std::size_t max_triangles, Executor& executor,
                    std::vector<std::string>& warnings) {
  if (model.triangles.size() <= max_triangles) return;
  FewerTriangles free = collapse_freely(model, max_triangles);
  const bool had_normals = !model.normals.empty();
  // How much worse a shape is worth its own textures. The least is too little to see.
  const float leeway = std::ranges::any_of(model.materials, has_more_than_color) ? 6 : 2;
  // Coordinates whose texture is not at hand cannot be made anew.
  const bool needs_seams = free.triangles.empty() || (!model.uvs.empty() && model.images.empty());
  const float largest_error = needs_seams ? 1 : std::max(leeway * free.error, 5e-4F);
  const bool has_kept_seams =
      simplify_along_seams(model, max_triangles, true, largest_error) ||
      (had_normals && simplify_along_seams(model, max_triangles, false, largest_error));
  if (!has_kept_seams) {
    if (free.triangles.empty()) {
      throw InputError(
          "Nothing is left of the mesh at {} triangles.\nGive a larger --max-triangles.",
          max_triangles);
    }
    model.normals = {};
    if (needs_new_atlas(model)) {
      repaint(model, std::move(free.triangles), executor, warnings);
    } else {
      model.triangles = std::move(free.triangles);
      model.triangle_materials.clear();
      if (!model.uvs.empty())
        warnings.emplace_back(
            "the texture coordinates are lost, since their seams need a larger --max-triangles.");
      model.uvs = {};
    }
    remove_unused_values(model);
  }
  if (had_normals) add_smooth_normals(model);
}

}  // namespace telemesh
