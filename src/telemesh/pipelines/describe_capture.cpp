#include "telemesh/pipelines/describe_capture.h"

#include <algorithm>
#include <set>

#include "telemesh/calibration/rig_check.h"
#include "telemesh/capture/grouping.h"
#include "telemesh/capture/open_frames.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"
#include "telemesh/io/image_listing.h"
#include "telemesh/io/open_footage.h"
#include "telemesh/io/shoot_folder.h"

namespace telemesh {
namespace {

Json lens_facts(const Lens& lens) {
  return {{"width", lens.width},
          {"height", lens.height},
          {"fx", lens.fx},
          {"fy", lens.fy},
          {"cx", lens.cx},
          {"cy", lens.cy},
          {"distorted", lens.is_distorted()}};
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

}  // namespace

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

}  // namespace telemesh
