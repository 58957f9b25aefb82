#include "telemesh/pipelines/describe.h"

#include <algorithm>

#include "telemesh/capture/open_frames.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/io/calibration_files.h"
#include "telemesh/io/character_file.h"
#include "telemesh/io/files.h"
#include "telemesh/io/image_listing.h"
#include "telemesh/io/mesh_sequence.h"
#include "telemesh/io/open_footage.h"
#include "telemesh/io/shoot_folder.h"
#include "telemesh/io/skeleton_table.h"
#include "telemesh/io/take.h"
#include "telemesh/pipelines/describe_animation.h"
#include "telemesh/pipelines/describe_capture.h"
#include "telemesh/pipelines/describe_recording.h"

namespace telemesh {
namespace {

constexpr std::size_t kMostFindingsShown = 20;

Json mesh_facts(const Mesh& mesh) {
  const Topology topology = analyze_topology(mesh);
  const Eigen::AlignedBox3f box = bounding_box(mesh.positions);
  Json facts = {{"vertices", mesh.positions.size()},
                {"triangles", mesh.triangles.size()},
                {"closed", topology.is_closed_manifold()},
                {"unpaired_edges", topology.unpaired_edges},
                {"pinched_vertices", topology.pinched_vertices},
                {"components", topology.components},
                {"min", json_of(box.min())},
                {"max", json_of(box.max())},
                {"area", six_decimals(surface_area(mesh))},
                {"vertex_colors", !mesh.colors.empty()}};
  if (topology.is_closed_manifold()) {
    facts.update({{"volume", six_decimals(enclosed_volume(mesh))}, {"genus", topology.genus}});
  }
  for (const Material& material : mesh.materials) {
    if (!material.texture) continue;
    facts["textures"].push_back(
        fmt::format("{}x{}", material.texture->width(), material.texture->height()));
  }
  return facts;
}

Json cloud_facts(const Model& cloud) {
  const Eigen::AlignedBox3f box = bounding_box(cloud.positions);
  return {{"points", cloud.positions.size()},
          {"min", json_of(box.min())},
          {"max", json_of(box.max())},
          {"vertex_colors", !cloud.colors.empty()}};
}

Json model_facts(const MeshSequence& sequence, int number, std::vector<std::string>& warnings) {
  const Model model = sequence.read_model(number, warnings);
  Json facts =
      model.triangles.empty()
          ? cloud_facts(model)
          : mesh_facts(welded_surface_of(model, sequence.path_of(number).string(), warnings));
  facts["normals"] = !model.normals.empty();
  if (!model.materials.empty()) facts["materials"] = model.materials.size();
  if (model.rig) facts["joints"] = model.rig->skeleton.size();
  return facts;
}

void describe_meshes(const MeshSequence& sequence, Progress& progress, Findings& findings) {
  const std::span<const int> numbers = sequence.frame_numbers();
  if (numbers.size() == 1) {
    const Json facts = model_facts(sequence, numbers[0], findings.warnings);
    findings.facts["kind"] = facts.contains("points") ? "point cloud" : "mesh";
    findings.facts.update(facts);
    return;
  }
  findings.facts["kind"] = "mesh sequence";
  add_frame_facts(numbers, findings.facts);
  std::size_t closed = 0;
  Json first;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    try {
      const Json facts = model_facts(sequence, numbers[i], findings.warnings);
      closed += facts.value("closed", false) ? 1 : 0;
      if (first.is_null()) first = facts;
    } catch (const InputError& error) {
      findings.problems.emplace_back(error.what());
    }
    progress.advance("checking", i + 1, numbers.size());
  }
  findings.facts.update({{"closed_frames", closed}, {"first_mesh", first}});
}

Json image_facts(const std::filesystem::path& path) {
  if (const Result<DepthImage> depth = decode_depth_file(read_file(path))) {
    return {{"kind", "depth image"},
            {"width", depth->width()},
            {"height", depth->height()},
            {"median_reading", median_reading(*depth, {}).value_or(0)}};
  }
  const ColorImage image = read_color_file(path).image;
  return {{"kind", "colour image or mask"}, {"width", image.width()}, {"height", image.height()}};
}

Json timestamp_facts(const std::filesystem::path& path) {
  const std::vector<FrameTime> times = read_timestamps(path);
  std::vector<int> numbers(times.size());
  std::ranges::transform(times, numbers.begin(), &FrameTime::frame);
  Json facts = {{"kind", "timestamps"}};
  add_frame_facts(numbers, facts);
  if (times.empty()) return facts;
  facts.update({{"first_timestamp_us", times.front().timestamp_us},
                {"last_timestamp_us", times.back().timestamp_us}});
  return facts;
}

std::string fact_text(const Json& value) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_boolean()) return value.get<bool>() ? "yes" : "no";
  if (!value.is_structured()) return value.dump();
  std::vector<std::string> parts;
  for (const auto& item : value.items()) {
    parts.push_back((value.is_object() ? item.key() + " " : "") + fact_text(item.value()));
  }
  return fmt::to_string(fmt::join(parts, ", "));
}

std::string facts_text(const Json& facts, const std::string& indent) {
  std::string text;
  for (const auto& item : facts.items()) {
    const std::string& key = item.key();
    if (key == "format" || key == "version" || key == "name") continue;
    if (key == "cameras" || key == "performers") {
      for (const Json& one : item.value()) {
        text += fmt::format("{} {}\n{}", key.substr(0, key.size() - 1), fact_text(one["name"]),
                            facts_text(one, "  "));
      }
    } else if (key == "first_mesh") {
      text += "first mesh\n" + facts_text(item.value(), "  ");
    } else {
      text += fmt::format("{:<21} {}\n", indent + key, fact_text(item.value()));
    }
  }
  return text;
}

std::string findings_text(std::string_view label, const std::vector<std::string>& lines) {
  std::string text;
  for (std::size_t i = 0; i < std::min(lines.size(), kMostFindingsShown); ++i) {
    text += fmt::format("{}: {}\n", label, lines[i]);
  }
  if (lines.size() > kMostFindingsShown) {
    text += fmt::format("... and {} more; --json lists all.\n", lines.size() - kMostFindingsShown);
  }
  return text;
}

}  // namespace

Description describe(const std::filesystem::path& path, Executor& executor, Progress& progress) {
  Findings findings;
  findings.facts["path"] = path.string();
  const std::string extension = std::filesystem::is_directory(path) ? "" : extension_of(path);
  if (is_shoot(path)) {
    describe_shoot(path, findings);
  } else if (is_calibration(path)) {
    const Calibration calibration = read_calibration(path, findings.warnings);
    findings.facts["kind"] =
        calibration.format == "telemesh" ? "rig" : calibration.format + " calibration";
    if (calibration.lenses == Calibration::Lenses::kNone) {
      findings.warnings.emplace_back("this format has no lenses; those shown are typical ones.");
    }
    for (const Camera& camera : calibration.rig.cameras) {
      const Json facts = camera_facts(camera, findings);
      findings.facts["cameras"].push_back(facts);
    }
  } else if (is_footage(path)) {
    describe_footage(path, executor, progress, findings);
  } else if (is_take(path)) {
    describe_take(open_take(path), executor, progress, findings);
  } else if (!extension.empty() && is_image_file(path)) {
    findings.facts.update(image_facts(path));
  } else if (extension == ".csv") {
    findings.facts.update(is_skeleton_table(path) ? skeleton_table_facts(path)
                                                  : timestamp_facts(path));
  } else if (extension == ".trc") {
    findings.facts.update(skeleton_table_facts(path));
  } else if (extension == ".tmv") {
    findings.facts.update(recording_facts(path, executor, progress, findings.problems));
  } else if (extension == ".tmr") {
    findings.facts.update(repository_facts(path));
  } else if (extension == ".bvh") {
    findings.facts.update(motion_facts(path, findings.warnings));
  } else if ((extension == ".glb" || extension == ".gltf") && is_skinned_gltf(path)) {
    const Character character = read_character(path, findings.warnings);
    findings.facts.update(character_facts(character, findings.warnings));
    findings.facts.update(mesh_facts(posed_mesh(character, character.skeleton.rest_pose())));
  } else {
    describe_meshes(MeshSequence(path), progress, findings);
  }
  const std::string text = facts_text(findings.facts, "") +
                           findings_text("warning", findings.warnings) +
                           findings_text("problem", findings.problems);
  findings.facts.update({{"warnings", findings.warnings}, {"problems", findings.problems}});
  return {text, dump_document(findings.facts),
          findings.problems.empty() ? "" : findings.problems[0]};
}

}  // namespace telemesh
