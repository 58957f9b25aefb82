// What a capture node spends on one frame, on one core: 512x424 depth and 1280x720 colour from the
// virtual studio, packed, made into a message and written to a recording.

#include <fmt/format.h>

#include "subject.h"
#include "telemesh/core/stage_times.h"
#include "telemesh/core/statistics.h"
#include "telemesh/io/camera_recorder.h"
#include "telemesh/io/output_file.h"
#include "telemesh/network/node_messages.h"
#include "telemesh/studio/virtual_studio.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh::bench {
namespace {

void time_node(const Setup& setup) {
  StudioOptions options{
      .frame_count = setup.is_quick ? 2 : 60, .camera_count = 1, .with_masks = false};
  options.sensor.color = options.sensor.color.scaled(2.0 / 3);
  const VirtualStudio studio(options, default_executor());
  std::vector<FrameGroup> groups(studio.frame_numbers().size());
  for (const int number : studio.frame_numbers()) studio.read(number, groups[number]);

  const std::filesystem::path path =
      temporary_name_for(std::filesystem::temp_directory_path() / "node");
  CameraRecorder recorder(path, {studio.cameras()[0]});
  std::filesystem::remove(path);
  StageSamples stages;
  std::vector<double> totals_ms;
  std::size_t depth_bytes = 0;
  std::size_t message_bytes = 0;
  for (const FrameGroup& group : groups) {
    const Stopwatch total;
    StageTimes times;
    StageClock clock(times);
    const PackedFrame packed = pack_frame(group.views[0]);
    clock.finish("LZ4 and JPEG");
    message_bytes += frame_packet(packed)->bytes.size();
    clock.finish("message");
    recorder.add(packed);
    clock.finish("recording");
    totals_ms.push_back(total.elapsed_ms());
    depth_bytes += packed.depth.size();
    stages.add(times);
  }
  const Camera& camera = studio.cameras()[0];
  fmt::print(
      "\nA node, {}x{} depth and {}x{} colour: {:.1f} ms a frame, {:.1f} at the 95th percentile; "
      "{} kB, of which {} are depth\n{}",
      camera.depth.width, camera.depth.height, camera.color_lens().width,
      camera.color_lens().height, median(totals_ms), quantile(totals_ms, 0.95),
      message_bytes / groups.size() / 1000, depth_bytes / groups.size() / 1000, stages.table());
}

}  // namespace
}  // namespace telemesh::bench

int main(int argc, char** argv) {
  return telemesh::bench::run_benchmark(
      {argv, argv + argc}, [](const auto& setup) { telemesh::bench::time_node(setup); });
}
