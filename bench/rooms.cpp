// What the program's server bears: 200 viewers, viewers that stall, a long run, and the death of a
// NATS server. The viewers run on the same machine, and check each message's checksum.
//
//   bench_rooms [--quick] [MINUTES of the long run, default 20]

#include <unistd.h>

#include <thread>

#include "../tests/support/nats_cluster.h"
#include "audience.h"
#include "dance.h"
#include "telemesh/core/text.h"
#include "telemesh/io/scratch_file.h"
#include "telemesh/network/certificate.h"

namespace telemesh::bench {
namespace {

void pass_time(double seconds) {
  std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

/// `telemesh serve` on a free port.
struct Edge {
  explicit Edge(std::vector<std::string> arguments)
      : process([&] {
          arguments.insert(arguments.begin(), {TELEMESH_PROGRAM, "serve", "--port", "0"});
          return arguments;
        }()),
        url(*RoomUrl::parse(process.line_after("://"))) {}

  ChildProcess process;
  RoomUrl url;
};

/// A viewer that stops reading after its first frame, and whose socket stays open.
class StalledViewer {
 public:
  explicit StalledViewer(const RoomUrl& url)
      : audience_(url, 1, [this](const Packet&) { is_released_.wait(false); }) {}
  StalledViewer(const StalledViewer&) = delete;
  StalledViewer& operator=(const StalledViewer&) = delete;
  ~StalledViewer() {
    is_released_ = true;
    is_released_.notify_all();
  }

 private:
  std::atomic<bool> is_released_ = false;
  Audience audience_;
};

void watch(std::string_view label, const Edge& edge, Audience& audience, double seconds) {
  audience.take();
  const double cpu_s = edge.process.cpu_s();
  const Stopwatch stopwatch;
  pass_time(seconds);
  const auto sightings = audience.take();
  const double elapsed_s = stopwatch.elapsed_ms() / 1000;
  fmt::print("  {:<18}{}; server {:.0f}% of a core, {:.1f} MB\n", label,
             summary_of(sightings, elapsed_s), 100 * (edge.process.cpu_s() - cpu_s) / elapsed_s,
             edge.process.resident_mb());
  std::fflush(stdout);
}

void measure_crowd(const std::string& recording, bool is_quick, double minutes) {
  const std::size_t count = is_quick ? 5 : 200;
  const double seconds = is_quick ? 0.5 : 15;
  fmt::print("\nOne server, {} viewers of a recording; figures for each viewer\n", count);
  const Edge edge({recording});
  Audience audience(edge.url, count);
  pass_time(seconds / 5);
  watch("alone", edge, audience, seconds);
  {
    const StalledViewer stalled(edge.url);
    pass_time(seconds / 3);
    watch("beside a stalled", edge, audience, seconds);
  }
  // Viewers also come, stall and go all the time.
  constexpr int kSteps = 10;
  for (int step = 1; step <= kSteps && minutes > 0; ++step) {
    const StalledViewer stalled(edge.url);
    const Audience passing(edge.url, count / 20);
    watch(fmt::format("to minute {:.1f}", minutes * step / kSteps), edge, audience,
          60 * minutes / kSteps);
  }
}

void measure_tls(const std::string& recording, bool is_quick) {
  const std::size_t count = is_quick ? 5 : 100;
  fmt::print("\nThe same with TLS, {} viewers\n", count);
  const std::string identity = recording + ".pem";
  const TlsIdentity made = make_tls_identity({});
  write_private_file(identity, made.certificates + made.key);
  Edge edge({recording, "--cert", identity});
  std::filesystem::remove(identity);
  edge.url.is_secure = true;
  edge.url.fingerprint = fingerprint_of(made);
  Audience audience(edge.url, count);
  pass_time(is_quick ? 0.5 : 3);
  watch("alone", edge, audience, is_quick ? 0.5 : 15);
}

/// The longest wait for a frame that is newer than all before it.
double longest_gap_s(const std::vector<Sighting>& sightings, Moment from, Moment to) {
  std::chrono::duration<double> longest{};
  int newest = -1;
  for (const Sighting& sighting : sightings) {
    if (sighting.number <= newest) continue;
    newest = sighting.number;
    longest = std::max<std::chrono::duration<double>>(
        longest, sighting.at - std::exchange(from, sighting.at));
  }
  return std::max<std::chrono::duration<double>>(longest, to - from).count();
}

void measure_cluster(const std::string& recording, bool is_quick) {
  fmt::print("\nThree NATS servers and two edges: one plays, and the other has the viewers\n");
  struct Fault {
    std::string_view name;
    std::size_t server;
    int signal;
  };
  for (const Fault fault :
       {Fault{"the sender's is killed", 0, SIGKILL}, Fault{"the viewers' is killed", 1, SIGKILL},
        Fault{"the third is killed", 2, SIGKILL}, Fault{"the sender's freezes", 0, SIGSTOP},
        Fault{"the viewers' freezes", 1, SIGSTOP}}) {
    NatsCluster cluster(3);
    const Edge origin({recording, "--nats", cluster.url(0)});
    const Edge edge({"--nats", cluster.url(1)});
    Audience audience(edge.url, 1);
    pass_time(is_quick ? 0.5 : 2);
    if (fault.server == 0 && fault.signal == SIGKILL) {
      const double cpu_s = cluster.server(1).cpu_s();
      const double seconds = is_quick ? 0.5 : 10;
      watch("through NATS", edge, audience, seconds);
      fmt::print("  its NATS server takes {:.1f}% of a core\n",
                 100 * (cluster.server(1).cpu_s() - cpu_s) / seconds);
    }
    audience.take();
    const Moment start = current_moment();
    cluster.server(fault.server).signal(fault.signal);
    pass_time(is_quick ? 1 : 8);
    fmt::print("  {:<26}longest wait for a new frame {:.2f} s\n", fault.name,
               longest_gap_s(audience.take()[0], start, current_moment()));
    if (is_quick) break;
  }
}

}  // namespace
}  // namespace telemesh::bench

int main(int argc, char** argv) try {
  namespace bench = telemesh::bench;
  bool is_quick = false;
  double minutes = 20;
  for (const std::string_view argument : std::span(argv + 1, argv + argc)) {
    is_quick |= argument == "--quick";
    minutes = telemesh::parse_number(argument).value_or(minutes);
  }
  const telemesh::ScratchFile recording(std::filesystem::temp_directory_path() / "dance.tmv",
                                        ".tmv");
  bench::record_dance(recording.path(), is_quick);
  bench::measure_cluster(recording.path(), is_quick);
  bench::measure_tls(recording.path(), is_quick);
  bench::measure_crowd(recording.path(), is_quick, is_quick ? 0.02 : minutes);
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
