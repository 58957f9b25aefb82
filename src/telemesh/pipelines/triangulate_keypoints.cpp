#include "telemesh/pipelines/triangulate_keypoints.h"

#include <set>

#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/io/calibration_files.h"
#include "telemesh/io/files.h"
#include "telemesh/io/openpose_reader.h"
#include "telemesh/io/take.h"
#include "telemesh/io/timestamps.h"
#include "telemesh/pipelines/json_document.h"

namespace telemesh {
namespace {

/// For each camera, its people.
using FrameKeypoints = std::vector<std::vector<Keypoints>>;

/// A camera for each folder: by their names if those pair them all, else by the numbers in
/// them, and else in order.
std::vector<Camera> cameras_of_folders(const Calibration& calibration,
                                       std::span<const KeypointFolder> folders) {
  const std::vector<Camera>& cameras = calibration.rig.cameras;
  if (cameras.size() != folders.size() || cameras.size() < 2) {
    throw InputError(
        "{} has {}, and the keypoints have {}.\nBoth need the same cameras, and at least two.",
        calibration.path.string(), count_of(cameras.size(), "camera"),
        count_of(folders.size(), "folder"));
  }
  for (const Camera& camera : cameras) {
    if (!camera.world_from_depth) {
      throw InputError("{}: {} has no pose.\nCalibrate the cameras first.",
                       calibration.path.string(), printable(camera.name, 80));
    }
  }
  const auto paired_by = [&](const auto& key) {
    std::vector<Camera> paired;
    std::set<std::string> taken;
    for (const KeypointFolder& folder : folders) {
      const auto camera = std::ranges::find(cameras, key(folder.path.filename().string()),
                                            [&](const Camera& other) { return key(other.name); });
      if (camera != cameras.end() && taken.insert(camera->name).second) paired.push_back(*camera);
    }
    return paired;
  };
  const auto plain_name = [](std::string_view name) {
    return to_lower(name.ends_with("_json") ? name.substr(0, name.size() - 5) : name);
  };
  if (auto paired = paired_by(plain_name); paired.size() == cameras.size()) return paired;
  if (auto paired = paired_by(last_number_in); paired.size() == cameras.size()) return paired;
  return cameras;
}

FrameKeypoints read_frame_keypoints(std::span<const KeypointFolder> folders, int number,
                                    const KeypointModel* model, Executor& executor) {
  FrameKeypoints people(folders.size());
  executor.for_each(folders.size(), [&](std::size_t k) {
    const auto file = folders[k].files.find(number);
    if (file == folders[k].files.end()) return;
    people[k] = read_openpose(file->second);
    for (const Keypoints& person : people[k]) {
      if (model == nullptr || person.size() == model->points.size()) continue;
      throw InputError(
          "{} has a person with {}, and {} has {}.\nCheck --model, and that one detector made all "
          "files.",
          file->second.string(), count_of(person.size(), "keypoint"), model->name,
          model->points.size());
    }
  });
  return people;
}

const KeypointModel& model_of_keypoints(const KeypointInput& input,
                                        std::span<const KeypointFolder> folders,
                                        std::span<const int> numbers, Executor& executor,
                                        Progress& progress) {
  if (input.model != nullptr) return *input.model;
  std::vector<Keypoints> sample;
  for (const int number : spread_sample(numbers, 100)) {
    for (std::vector<Keypoints>& people : read_frame_keypoints(folders, number, nullptr, executor))
      std::ranges::move(people, std::back_inserter(sample));
  }
  if (sample.empty()) throw InputError("{}: the detector found nobody.", input.folder.string());
  const KeypointModel* const model = recognize_keypoint_model(sample);
  if (model == nullptr) {
    std::string known;
    for (const KeypointModel& other : keypoint_models())
      known += fmt::format(" {} ({})", other.name, other.points.size());
    throw InputError("{}: the model of its {} cannot be told.\nGive --model, one of{}.",
                     input.folder.string(), count_of(sample[0].size(), "keypoint"), known);
  }
  progress.note(
      fmt::format("The keypoints are taken for {}. If they are not, give --model.", model->name));
  return *model;
}

double rate_of_keypoints(const KeypointInput& input) {
  const double given = input.options.frames_per_second;
  if (input.is_rate_given || !is_take(input.folder)) return given;
  const std::optional<std::filesystem::path> table =
      find_entry(input.folder / open_take(input.folder).rig.cameras.at(0).name, "timestamps.csv");
  const std::vector<FrameTime> times = table ? read_timestamps(*table) : std::vector<FrameTime>();
  if (times.size() < 2 || times.back().timestamp_us <= times.front().timestamp_us) return given;
  const double rate = 1e6 * (times.back().frame - times.front().frame) /
                      static_cast<double>(times.back().timestamp_us - times.front().timestamp_us);
  return std::round(1000 * rate) / 1000;
}

/// Two cameras agree on some points by chance, so the result counts only if most of them do.
void check_calibration_fit(const TriangulatedKeypoints& done, const std::string& calibration,
                           Progress& progress) {
  std::vector<std::string> unfit;
  for (std::size_t k = 0; k < done.names.size(); ++k) {
    const KeypointAgreement& camera = done.result.cameras[k];
    if (5 * camera.confirmed_frames < camera.busy_frames)
      unfit.push_back(printable(done.names[k][1], 80));
  }
  const std::string fault =
      fmt::format("{} does not fit the keypoints of {}.", calibration, fmt::join(unfit, ", "));
  constexpr std::string_view kAdvice =
      "Check that it is of this recording, in metres and for this image size, and that the folders "
      "are in its order and in step.";
  if (2 * unfit.size() >= done.names.size()) throw InputError("{}\n{}", fault, kAdvice);
  if (!unfit.empty()) progress.warn(fmt::format("{} {}", fault, kAdvice));
}

}  // namespace

TriangulatedKeypoints triangulate_keypoints(const KeypointInput& input, Executor& executor,
                                            Progress& progress) {
  const std::vector<KeypointFolder> folders = find_keypoint_folders(input.folder);
  const std::optional<std::filesystem::path> path =
      input.calibration.empty() ? find_entry(input.folder, "rig.json") : input.calibration;
  if (!path) throw InputError("{} has no rig.json.\nGive --calibration.", input.folder.string());
  std::vector<std::string> warnings;
  const std::vector<Camera> cameras =
      cameras_of_folders(read_calibration(*path, warnings), folders);
  for (const std::string& warning : warnings) progress.warn(warning);

  TriangulatedKeypoints done;
  std::vector<Viewpoint> viewpoints;
  std::set<int> all;
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    done.names.push_back({cameras[k].name, folders[k].path.filename().string()});
    viewpoints.push_back(cameras[k].color_viewpoint());
    for (const auto& [number, file] : folders[k].files) all.insert(number);
  }
  const std::vector<int> numbers =
      input.frames.select(std::vector(all.begin(), all.end()), input.folder.string());
  const KeypointModel& model = model_of_keypoints(input, folders, numbers, executor, progress);
  done.model = model.name;
  TriangulationOptions options = input.options;
  done.frames_per_second = options.frames_per_second = rate_of_keypoints(input);
  Triangulator triangulator(std::move(viewpoints), model, options);
  for (std::size_t n = 0; n < numbers.size(); ++n) {
    progress.advance("triangulating", n, numbers.size());
    triangulator.add_frame(numbers[n], read_frame_keypoints(folders, numbers[n], &model, executor));
  }
  done.result = triangulator.finish();
  check_calibration_fit(done, path->string(), progress);
  if (done.result.frames.empty())
    throw InputError("{}: no two cameras saw the same person.\nCheck the detector's output.",
                     input.folder.string());
  return done;
}

std::string to_text(const TriangulatedKeypoints& report,
                    std::span<const std::filesystem::path> outputs) {
  const Triangulation& result = report.result;
  std::string text =
      fmt::format("{:<16} {:<16} {:>14} {:>10}\n", "camera", "folder", "frames used", "error, px");
  for (std::size_t k = 0; k < report.names.size(); ++k) {
    const KeypointAgreement& camera = result.cameras[k];
    text +=
        fmt::format("{:<16} {:<16} {:>14} {:>10}\n", printable(report.names[k][0], 80),
                    printable(report.names[k][1], 80),
                    fmt::format("{} of {}", camera.used_frames, camera.busy_frames),
                    camera.median_error_px ? fmt::format("{:.1f}", *camera.median_error_px) : "-");
  }
  text += fmt::format(
      "People: {}, in {}. Left out as bystanders: {}. Swaps mended: {}. Joints filled in: {}.\n",
      people_of(result.frames).size(), count_of(result.frames.size(), "frame"), result.bystanders,
      result.swaps, result.filled);
  for (const std::filesystem::path& output : outputs)
    text += fmt::format("Wrote {}.\n", output.string());
  return text;
}

std::string to_json(const TriangulatedKeypoints& report,
                    std::span<const std::filesystem::path> outputs) {
  const Triangulation& result = report.result;
  Json json = json_document("triangulate-report");
  json.update({{"model", report.model},
               {"frames", result.frames.size()},
               {"people", people_of(result.frames).size()},
               {"bystanders", result.bystanders},
               {"swaps", result.swaps},
               {"filled", result.filled}});
  for (const std::filesystem::path& output : outputs) json["outputs"].push_back(output.string());
  for (std::size_t k = 0; k < report.names.size(); ++k) {
    const KeypointAgreement& camera = result.cameras[k];
    json["cameras"].push_back(
        {{"name", report.names[k][0]},
         {"folder", report.names[k][1]},
         {"busy_frames", camera.busy_frames},
         {"used_frames", camera.used_frames},
         {"median_error_px",
          camera.median_error_px ? Json(six_decimals(*camera.median_error_px)) : Json()}});
  }
  return dump_document(json);
}

}  // namespace telemesh
