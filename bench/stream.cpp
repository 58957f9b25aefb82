// A live stream from four simulated Kinects at r = 6: its rate, and the delay from decoded images
// at the sender to a decoded mesh and mosaic at a viewer. Sender, server and viewer share the
// machine. Then the same from the compressed images of four Azure Kinects, as a master gets them.

#include <thread>

#include "audience.h"
#include "subject.h"
#include "telemesh/broadcast/frame_decoder.h"
#include "telemesh/capture/held_frames.h"
#include "telemesh/core/input_error.h"
#include "telemesh/network/server.h"
#include "telemesh/network/socket_uplink.h"
#include "telemesh/pipelines/frame_sender.h"
#include "telemesh/pipelines/stream_take.h"
#include "telemesh/studio/virtual_studio.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh::bench {
namespace {

struct TimeIsUp : std::exception {};

/// Starts the measurement after the first second of streaming, and ends the job after it.
class StreamTimer final : public Progress {
 public:
  StreamTimer(Audience& audience, double seconds) : audience_(&audience), seconds_(seconds) {}

  void advance(std::string_view task, std::size_t /*done*/, std::size_t /*total*/) override {
    if (task != "streaming") {
      stopwatch_ = {};
    } else if (!is_measuring_ && stopwatch_.elapsed_ms() > 1000) {
      is_measuring_ = true;
      audience_->take();
      stopwatch_ = {};
    } else if (is_measuring_ && stopwatch_.elapsed_ms() > 1000 * seconds_) {
      fmt::print("  {}\n", summary_of(audience_->take(), stopwatch_.elapsed_ms() / 1000));
      throw TimeIsUp();
    }
  }

 private:
  Audience* audience_;
  double seconds_;
  Stopwatch stopwatch_;
  bool is_measuring_ = false;
};

void measure_stream(const Setup& setup) {
  const VirtualStudio studio({.frame_count = setup.is_quick ? 4 : 120, .with_masks = false},
                             serial_executor());
  fmt::print(
      "\nLive: four simulated 512x424 cameras with 1920x1080 colour, no masks, r = 6, {} threads\n",
      default_executor().concurrency());
  const Server server({.port = 0});
  const RoomUrl url{.port = server.port()};
  FrameDecoder decoder;
  Audience audience(url, 1, [&](const Packet& packet) {
    ok_or_throw(decoder.decode({packet.header, packet.payload()}), "A frame");
  });
  StreamTimer timer(audience, setup.is_quick ? 1 : 20);
  StreamJob job;
  job.loops = true;
  job.most_kept_bytes = std::size_t{4} << 30;
  StreamReport report;
  try {
    stream_take(
        studio, job, [&] { return connect_uplink({url}); }, default_executor(), timer, report);
  } catch (const TimeIsUp&) {
    fmt::print("  {} of {} frames skipped. Median time a frame at the sender:\n{}", report.skipped,
               report.frames + report.skipped, report.stages.table());
  }
}

/// As fast as it goes, so that it shows the room that is left.
void measure_compressed(const Setup& setup) {
  const VirtualStudio studio({.frame_count = setup.is_quick ? 2 : 120,
                              .sensor = sensor_named("azure"),
                              .with_masks = false},
                             default_executor());
  std::vector<PackedGroup> packed;
  FrameGroup group;
  std::size_t jpeg_bytes = 0;
  for (const int number : studio.frame_numbers()) {
    studio.read(number, group);
    packed.push_back({number, group.timestamp_us});
    for (std::size_t k = 0; k < group.views.size(); ++k) {
      const auto frame = std::make_shared<const PackedFrame>(pack_frame(group.views[k], 92));
      packed.back().frames[studio.cameras()[k].name] = frame;
      jpeg_bytes = frame->jpeg.size();
    }
  }
  const Lens& color = studio.cameras()[0].color_lens();
  fmt::print(
      "\nFrom four simulated 640x576 depth images and {}x{} JPEGs of {} kB to a viewer's socket\n",
      color.width, color.height, jpeg_bytes / 1000);
  const Server server({.port = 0});
  const RoomUrl url{.port = server.port()};
  const Audience audience(url, 1, [](const Packet& /*packet*/) {});
  constexpr int kRounds = 3;
  Progress silent;
  for (const int resolution : {6, 7}) {
    StreamJob job;
    job.options.resolution = resolution;
    job.stays_sharp = true;
    StreamReport report;
    const std::unique_ptr<Uplink> uplink = connect_uplink({url});
    FrameSender sender(studio, job, *uplink, default_executor(), silent, report);
    const Stopwatch total;
    for (int round = 0; round < kRounds; ++round) {
      for (PackedGroup next : packed) {
        next.number += round * static_cast<int>(packed.size());
        next.timestamp_us = default_timestamp_us(next.number);
        sender.send(next, current_moment(), 0);
      }
    }
    sender.flush();
    fmt::print("r = {}: {:.1f} frames a second\n{}", resolution,
               1000 * static_cast<double>(report.frames) / total.elapsed_ms(),
               report.stages.table());
    sender.finish();
  }
}

}  // namespace
}  // namespace telemesh::bench

int main(int argc, char** argv) {
  return telemesh::bench::run_benchmark({argv, argv + argc}, [](const auto& setup) {
    telemesh::bench::measure_stream(setup);
    telemesh::bench::measure_compressed(setup);
  });
}
