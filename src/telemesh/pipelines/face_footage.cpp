#include "telemesh/pipelines/face_footage.h"

#include "telemesh/capture/camera_choice.h"
#include "telemesh/capture/held_frames.h"
#include "telemesh/capture/open_device.h"
#include "telemesh/capture/open_frames.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/stage_times.h"
#include "telemesh/face/face_search.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/pipelines/record_shoot.h"

namespace telemesh {
namespace {

std::vector<std::string> named_cameras(const FaceShot& shot) {
  return shot.camera.empty() ? std::vector<std::string>() : std::vector{shot.camera};
}

std::int64_t face_frames_apart_us(const FaceShot& shot) {
  return std::llround(1e6 * shot.length_s / shot.count);
}

void direct_sitter(const FaceShot& shot, Progress& progress) {
  progress.note(fmt::format(
      "Filming for {:g} s. Look into the camera, and turn your head slowly a little to each side.",
      shot.length_s));
}

/// Of the first camera that shows a face, or else of the first.
FaceFootage footage_with_face(std::string name, std::span<const Camera> cameras,
                              std::vector<FrameGroup> groups, Progress& progress) {
  if (groups.empty()) throw InputError("{}: no frames came.\nCheck the camera.", name);
  std::size_t chosen = 0;
  for (std::size_t k = 0; cameras.size() > 1 && k < cameras.size(); ++k) {
    if (search_faces(cameras[k], groups[groups.size() / 2].views[k]).faces.empty()) continue;
    progress.note(fmt::format("{} shows a face. Choose another with --camera.", cameras[k].name));
    chosen = k;
    break;
  }
  FaceFootage footage = {std::move(name), cameras[chosen]};
  for (FrameGroup& group : groups) footage.frames.push_back(std::move(group.views[chosen]));
  return footage;
}

FaceFootage film_face_at_device(const std::string& source, const FaceShot& shot,
                                Progress& progress) {
  constexpr double kPatienceMs = 5000;
  const std::unique_ptr<Device> device = open_device(source);
  direct_sitter(shot, progress);
  const auto count = static_cast<std::size_t>(shot.count);
  std::vector<FrameGroup> groups;
  DeviceFrame frame;
  std::int64_t last_us = 0;
  for (const Stopwatch clock; groups.size() < count && !device->has_ended() &&
                              clock.elapsed_ms() < 2000 * shot.length_s + kPatienceMs;) {
    progress.advance("filming", groups.size(), count);
    if (!device->read(frame, std::chrono::milliseconds(100))) continue;
    if (!groups.empty() &&
        std::abs(frame.images.timestamp_us - last_us) < face_frames_apart_us(shot))
      continue;
    last_us = frame.images.timestamp_us;
    if (!frame.jpeg.empty()) frame.images.color = value_or_throw(decode_color(frame.jpeg), source);
    groups.emplace_back().views = {frame.images};
  }
  if (!groups.empty() && groups.size() < count)
    progress.note(
        fmt::format("{} gave only {} of {} frames in time.", source, groups.size(), count));
  return footage_with_face(source, {&device->camera(), 1}, std::move(groups), progress);
}

}  // namespace

FaceFootage read_face_footage(const std::string& source, const FaceShot& shot, Executor& executor,
                              Progress& progress) {
  if (is_device(source)) return film_face_at_device(source, shot, progress);
  const std::unique_ptr<FrameSource> take =
      open_frames(source, named_cameras(shot), executor, progress, TakeSource::Poses::kOptional);
  const std::vector<int> numbers =
      spread_sample(shot.frames.select(take->frame_numbers(), take->name()),
                    static_cast<std::size_t>(shot.count));
  std::vector<FrameGroup> groups(numbers.size());
  std::vector<std::string> faults(numbers.size());
  executor.for_each(numbers.size(), [&](std::size_t n) {
    try {
      take->read(numbers[n], groups[n]);
    } catch (const InputError& error) {
      faults[n] = error.what();
      groups[n].views.clear();
    }
  });
  std::erase(faults, "");
  std::erase_if(groups, [](const FrameGroup& group) { return group.views.empty(); });
  if (groups.empty()) throw InputError("{}", faults[0]);
  for (const std::string& fault : faults) progress.warn(fault);
  return footage_with_face(take->name(), take->cameras(), std::move(groups), progress);
}

FaceFootage film_face_at_node(Shoot& shoot, const FaceShot& shot, Executor& executor,
                              Progress& progress) {
  wait_for_cameras(shoot, 1, named_cameras(shot), progress);
  const std::string name = shoot.folder().string();
  const std::vector<Camera> connected = shoot.cameras().connected().cameras;
  const std::vector<Camera> cameras =
      items_at(connected, find_cameras(connected, named_cameras(shot), name));
  if (cameras.empty()) throw InputError("{}: the node has left.\nStart it again.", name);
  direct_sitter(shot, progress);
  std::vector<FrameGroup> groups;
  for (const PackedGroup& packed : shoot.collect(static_cast<std::size_t>(shot.count),
                                                 face_frames_apart_us(shot), "filming", progress)) {
    const std::string damage = unpack_group(packed, cameras, groups.emplace_back(), executor);
    if (!damage.empty()) progress.warn(damage);
  }
  return footage_with_face(name, cameras, std::move(groups), progress);
}

}  // namespace telemesh
