// A live stream from four simulated Kinects at r = 6: its rate, and the delay from decoded images
// at the sender to a decoded mesh and mosaic at a viewer. Sender, server and viewer share the
// machine.

#include <thread>

#include "audience.h"
#include "subject.h"
#include "telemesh/broadcast/frame_decoder.h"
#include "telemesh/core/input_error.h"
#include "telemesh/network/server.h"
#include "telemesh/network/socket_uplink.h"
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

}  // namespace
}  // namespace telemesh::bench

int main(int argc, char** argv) {
  return telemesh::bench::run_benchmark(
      {argv, argv + argc}, [](const auto& setup) { telemesh::bench::measure_stream(setup); });
}
