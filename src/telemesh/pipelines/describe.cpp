#include "telemesh/pipelines/describe.h"

#include <algorithm>
#include <set>

#include "telemesh/calibration/rig_check.h"
#include "telemesh/capture/grouping.h"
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
#include "telemesh/pipelines/describe_recording.h"
#include "telemesh/pipelines/json_document.h"

namespace telemesh {
namespace {

constexpr std::size_t kMostFindingsShown = 20;

struct Findings {
  Json facts = json_document("info");
  std::vector<std::string> warnings;
  std::vector<std::string> problems;
};

Json lens_facts(const Lens& lens) {
  return {{"width", lens.width},
          {"height", lens.height},
          {"fx", lens.fx},
          {"fy", lens.fy},
          {"cx", lens.cx},
          {"cy", lens.cy},
          {"distorted", lens.is_distorted()}};
}

Json camera_facts(const Camera& camera, Findings& findings) {
  Json facts = {{"name", camera.name},
                {"calibrated", camera.world_from_depth.has_value()},
                {"depth_unit_m", camera.depth_unit_m},
                {"depth", lens_facts(camera.depth)}};
  if (camera.color) facts["color"] = lens_facts(*camera.color);
  if (camera.world_from_depth) {
    facts["position_m"] = json_of(camera.depth_viewpoint().center());
  } else {
    findings.warnings.push_back(camera.name +
                                " is not calibrated: it has no \"world_from_depth\".");
  }
  return facts;
}

/// One camera of a take, while all its frames are read.
struct CameraCheck {
  std::optional<CameraFolder> folder;
  CameraFrame frame;
  std::optional<int> reading;
  std::vector<std::string> problems;

  template <typename Step>
  void attempt(Step step) {
    try {
      step();
    } catch (const InputError& error) {
      problems.emplace_back(error.what());
    }
  }

  [[nodiscard]] Json facts(const Camera& camera) const {
    if (!folder) return Json::object();
    const std::span<const int> numbers = folder->frame_numbers();
    Json json = {{"depth_frames", folder->depth_files().numbers().size()},
                 {"color_frames", folder->color_files().numbers().size()},
                 {"mask_frames", folder->mask_files().numbers().size()},
                 {"background", folder->has_background()},
                 {"timestamps", folder->has_timestamps()},
                 {"first_timestamp_us", folder->timestamp_us(numbers.front())},
                 {"last_timestamp_us", folder->timestamp_us(numbers.back())}};
    if (reading) json["median_depth_m"] = six_decimals(*reading * camera.depth_unit_m);
    return json;
  }
};

void add_frame_facts(std::span<const int> numbers, Json& facts) {
  facts["frames"] = numbers.size();
  if (numbers.empty()) return;
  facts["first_frame"] = numbers.front();
  facts["last_frame"] = numbers.back();
}

void describe_take(const Take& take, Executor& executor, Progress& progress, Findings& findings) {
  const std::vector<Camera>& cameras = take.rig.cameras;
  std::vector<CameraCheck> checks(cameras.size());
  std::set<int> all_numbers;
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    checks[k].attempt([&] {
      const CameraFolder& folder = checks[k].folder.emplace(take.folder, cameras[k]);
      all_numbers.insert(folder.frame_numbers().begin(), folder.frame_numbers().end());
      static_cast<void>(folder.read_background());
    });
  }
  const std::vector<int> numbers(all_numbers.begin(), all_numbers.end());
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    executor.for_each(checks.size(), [&](std::size_t k) {
      CameraCheck& check = checks[k];
      check.attempt([&] {
        if (check.folder) check.folder->read(numbers[i], check.frame);
        if (!check.reading) check.reading = median_reading(check.frame.depth, check.frame.mask);
      });
    });
    progress.advance("checking", i + 1, numbers.size());
  }

  findings.facts["kind"] = "take";
  add_frame_facts(numbers, findings.facts);
  findings.facts["truth"] = std::filesystem::is_directory(take.folder / "truth");
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    Json facts = camera_facts(cameras[k], findings);
    facts.update(checks[k].facts(cameras[k]));
    findings.facts["cameras"].push_back(facts);
    std::ranges::copy(checks[k].problems, std::back_inserter(findings.problems));
    if (facts.value("depth_frames", 0) > 0 && !checks[k].reading && checks[k].problems.empty()) {
      findings.warnings.push_back(cameras[k].name +
                                  " has no depth reading of a performer in any frame.");
    }
  }
  if (findings.problems.empty()) {
    std::ranges::copy(check_rig(TakeSource(take, {}, TakeSource::Poses::kOptional), executor),
                      std::back_inserter(findings.warnings));
  }
}

void describe_shoot(const std::filesystem::path& folder, Findings& findings) {
  findings.facts["kind"] = "shoot";
  findings.facts["takes"] = takes_in_shoot(folder);
  const std::optional<std::filesystem::path> rig = find_entry(folder, "rig.json");
  if (!rig) return;
  for (const Camera& camera : read_rig(*rig).cameras) {
    const Json facts = camera_facts(camera, findings);
    findings.facts["cameras"].push_back(facts);
  }
}

/// Reads every image of one camera's recording.
Json footage_facts(const Footage& footage, Progress& progress, Findings& findings) {
  const Camera& camera = footage.camera;
  const std::vector<std::int64_t>& times_us = footage.depth_times_us;
  Json facts = {{"name", camera.name}, {"kind", footage.kind}};
  if (!footage.serial.empty()) facts["serial"] = footage.serial;
  if (!footage.device.empty()) facts["device"] = footage.device;
  facts["depth_unit_m"] = camera.depth_unit_m;
  facts["depth"] = lens_facts(camera.depth);
  if (camera.color) facts["color"] = lens_facts(*camera.color);
  facts["depth_frames"] = times_us.size();
  facts["color_frames"] = footage.color_times_us.size();
  facts["dropped_frames"] = count_drops(times_us);
  facts["first_timestamp_us"] = times_us.front();
  facts["last_timestamp_us"] = times_us.back();
  facts["sound"] = footage.sound.has_value();
  facts["background"] = !footage.background.empty();
  const std::size_t count = times_us.size() + footage.color_times_us.size();
  std::optional<double> depth_m;
  for (std::size_t i = 0; i < count; ++i) {
    try {
      if (i >= times_us.size()) {
        static_cast<void>(footage.checked_color(i - times_us.size()));
      } else {
        const DepthImage depth = footage.checked_depth(i);
        if (!depth_m) depth_m = median_depth_m(depth, camera);
        static_cast<void>(footage.checked_mask(i));
      }
    } catch (const InputError& error) {
      findings.problems.emplace_back(error.what());
    }
    progress.advance("checking", i + 1, count);
  }
  if (depth_m) facts["median_depth_m"] = six_decimals(*depth_m);
  std::ranges::copy(footage.warnings, std::back_inserter(findings.warnings));
  if (!footage.has_lenses()) {
    findings.warnings.push_back(camera.name + " lacks a lens: import it with --calibration.");
  }
  return facts;
}

void describe_footage(const std::filesystem::path& path, Executor& executor, Progress& progress,
                      Findings& findings) {
  findings.facts["kind"] = "camera recording";
  const std::vector<Footage> cameras = open_footage(path);
  for (const Footage& footage : cameras) {
    const Json facts = footage_facts(footage, progress, findings);
    findings.facts["cameras"].push_back(facts);
  }
  // Other recordings would have to be synchronised first.
  if (!is_take(path) || !is_one_nodes_take(cameras) || !findings.problems.empty()) return;
  try {
    Progress silent;
    const std::unique_ptr<FrameSource> take =
        open_frames(path, {}, executor, silent, TakeSource::Poses::kOptional);
    for (std::size_t k = 0; k < cameras.size(); ++k) {
      const Json facts = camera_facts(take->cameras()[k], findings);
      findings.facts["cameras"][k].update(facts);
    }
    findings.facts["frames"] = take->frame_numbers().size();
    std::ranges::copy(check_rig(*take, executor), std::back_inserter(findings.warnings));
  } catch (const InputError& error) {
    findings.problems.emplace_back(error.what());
  }
}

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
