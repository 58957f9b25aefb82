#include "telemesh/pipelines/node_source.h"

#include "telemesh/capture/gather_footage.h"
#include "telemesh/capture/open_device.h"
#include "telemesh/capture/played_device.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/pipelines/json_document.h"
#include "telemesh/studio/virtual_studio.h"

namespace telemesh {
namespace {

std::size_t played_camera(std::span<const Camera> cameras, const NodeSource& source,
                          const NodeOptions& options) {
  if (source.camera.empty() && cameras.size() == 1) return 0;
  const auto found = std::ranges::find(
      cameras, source.camera.empty() ? options.name : source.camera, &Camera::name);
  if (found != cameras.end()) return found - cameras.begin();
  std::vector<std::string> names;
  for (const Camera& camera : cameras) names.push_back(camera.name);
  throw InputError("{} has the cameras {}.\nChoose one with --camera.", source.source,
                   fmt::join(names, ", "));
}

/// One round of the dance is filmed beforehand, since filming is slower than a camera.
Footage film_in_studio(const NodeSource& source, const NodeOptions& node, Executor& executor,
                       Progress& progress) {
  StudioOptions options{.with_color = false, .with_masks = false};
  const VirtualStudio ring(options, executor);
  const std::size_t index = played_camera(ring.cameras(), source, node);
  options.with_color = true;
  options.sensor.color = options.sensor.color.scaled(2.0 / 3);
  options.poses = {ring.cameras()[index].depth_from_world().inverse()};
  options.camera_count = 1;
  options.seed = index;
  const VirtualStudio studio(options, executor);

  Footage footage;
  footage.kind = "the virtual studio";
  footage.camera = studio.cameras()[0];
  footage.camera.name = ring.cameras()[index].name;
  footage.background = studio.backgrounds()[0];
  const auto frames = std::make_shared<std::vector<DeviceFrame>>();
  FrameGroup group;
  for (const int number : studio.frame_numbers()) {
    studio.read(number, group);
    frames->push_back(
        {{0, group.views[0].depth, {}, {}}, encode_jpeg(group.views[0].color, node.jpeg_quality)});
    footage.depth_times_us.push_back(group.timestamp_us);
    progress.advance("filming", frames->size(), studio.frame_numbers().size());
  }
  footage.color_times_us = footage.depth_times_us;
  footage.read_depth = [frames](std::size_t i) { return (*frames)[i].images.depth; };
  footage.read_color = [frames](std::size_t i) { return FootageColor{{}, (*frames)[i].jpeg}; };
  return footage;
}

}  // namespace

DeviceOpener opener_for(const NodeSource& source, const NodeOptions& options, Executor& executor,
                        Progress& progress) {
  return [&](std::function<std::int64_t()> now_us) {
    if (is_device(source.source)) {
      if (!source.camera.empty())
        throw InputError(
            "--camera chooses among the cameras of a take.\nName a device's with --name.");
      return open_device(source.source);
    }
    if (source.source == "studio") {
      const Footage footage = film_in_studio(source, options, executor, progress);
      return play_footage({&footage, 1}, 0, std::move(now_us));
    }
    const std::filesystem::path path = source.source;
    if (std::error_code ignored; !std::filesystem::exists(path, ignored)) {
      throw InputError(
          "{} is neither a device nor a file.\n`telemesh node --list` shows the devices.",
          source.source);
    }
    const std::vector<Footage> footage = gather_footage({&path, 1}, {}, progress);
    std::vector<Camera> cameras(footage.size());
    std::ranges::transform(footage, cameras.begin(), &Footage::camera);
    return play_footage(footage, played_camera(cameras, source, options), std::move(now_us));
  };
}

std::string to_text(const NodeReport& report) {
  return fmt::format(
      "Captured {}: {} sent, {} recorded. The camera dropped {}, and the link had no room for "
      "{}.\n",
      count_of(report.captured, "frame"), report.sent, report.recorded, report.dropped,
      report.unsent);
}

std::string to_json(const NodeReport& report) {
  Json json = json_document("node");
  json.update(
      {{"captured", report.captured},
       {"dropped", report.dropped},
       {"sent", report.sent},
       {"unsent", report.unsent},
       {"recorded", report.recorded},
       {"frame_ms", six_decimals(report.handling_ms /
                                 static_cast<double>(std::max<std::uint64_t>(report.handled, 1)))},
       {"drift_ppm", six_decimals(report.drift_ppm)}});
  return dump_document(json);
}

}  // namespace telemesh
