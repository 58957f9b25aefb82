// The program over real TCP connections through a shaped link, in network namespaces of its own.
//
//   bench_link [--quick] [--trip MS] [RECORDING.tmv] [cubic|bbr|narrow|nats|uplink ...]
//
// Without a recording it plays the built-in dance. The default is the first three cases, at a round
// trip of 80 ms.

#include <algorithm>
#include <array>
#include <thread>

#include "../tests/support/lossy_network.h"
#include "../tests/support/nats_cluster.h"
#include "dance.h"
#include "telemesh/core/statistics.h"
#include "telemesh/core/text.h"
#include "telemesh/io/scratch_file.h"
#include "telemesh/network/certificate.h"
#include "watcher.h"

namespace telemesh::bench {
namespace {

constexpr std::size_t kServerHost = 0;
constexpr std::size_t kShapedHost = 1;
constexpr std::size_t kGoodHost = 2;
constexpr std::array<std::string_view, 3> kLevelNames = {"full", "light", "poses"};

struct LinkSetup {
  std::string recording;
  int trip_ms = 80;
  /// Of each stretch of time.
  double scale = 1;
};

double seconds_from(Moment from, Moment to) {
  return std::chrono::duration<double>(to - from).count();
}

Moment later(Moment moment, double seconds) {
  return moment + std::chrono::milliseconds(std::llround(1000 * seconds));
}

/// A server with TLS, and two more hosts, of which one is behind the shaped link.
class ShapedRoom {
 public:
  explicit ShapedRoom(const LinkSetup& setup) : setup_(setup) {
    const TlsIdentity identity = make_tls_identity({});
    write_private_file(certificate_.path(), identity.certificates + identity.key);
    url_ = {.is_secure = true,
            .host = LossyNetwork::address_of(kServerHost),
            .port = 8080,
            .token = kToken};
    url_.fingerprint = fingerprint_of(identity);
  }

  bool use(const std::string& congestion_control) {
    return std::ranges::all_of(std::array{kServerHost, kShapedHost, kGoodHost},
                               [&](std::size_t host) {
                                 return network_.set_congestion_control(host, congestion_control);
                               });
  }

  void serve(std::vector<std::string> arguments) {
    arguments.insert(arguments.end(),
                     {"--host", url_.host, "--port", "8080", "--cert", certificate_.path(),
                      "--send-token", kToken, "--view-token", "the-token-for-viewing"});
    static_cast<void>(run(kServerHost, "serve", arguments).line_after("https://"));
  }

  /// The recording plays at another server, which NATS joins to this one.
  void serve_as_edge() {
    network_.on_host(kServerHost, [&] { nats_.emplace(1); });
    static_cast<void>(
        run(kServerHost, "serve", {setup_.recording, "--port", "0", "--nats", nats_->url(0)})
            .line_after("://"));
    serve({"--nats", nats_->url(0)});
  }

  void send_from_shaped_host() {
    run(kShapedHost, "send", {setup_.recording, url_.socket_link(), "--loop"});
  }

  Watcher& watch_from(std::size_t host) {
    network_.on_host(host, [&] { watchers_.emplace_back(url_); });
    return watchers_.back();
  }

  /// Returns when that began.
  Moment shape(double bits_per_second, double seconds) {
    const Moment start = current_moment();
    network_.set_shape(kShapedHost, {bits_per_second, std::chrono::milliseconds(setup_.trip_ms / 2),
                                     std::chrono::milliseconds(100), 0.01});
    std::this_thread::sleep_until(later(start, seconds * setup_.scale));
    return start;
  }

 private:
  static constexpr const char* kToken = "the-token-for-sending";

  ChildProcess& run(std::size_t host, const std::string& command,
                    std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {TELEMESH_PROGRAM, command});
    network_.on_host(host, [&] { processes_.emplace_back(arguments); });
    return processes_.back();
  }

  LinkSetup setup_;
  ScratchFile certificate_{std::filesystem::temp_directory_path() / "link.pem", ".pem"};
  RoomUrl url_;
  LossyNetwork network_{3, {std::chrono::milliseconds(0), 0}};
  std::optional<NatsCluster> nats_;
  std::deque<ChildProcess> processes_;
  std::deque<Watcher> watchers_;
};

std::vector<Picture> between(const Watcher::Log& log, Moment from, Moment to) {
  std::vector<Picture> some;
  std::ranges::copy_if(log.pictures, std::back_inserter(some), [&](const Picture& picture) {
    return picture.at >= from && picture.at < to;
  });
  return some;
}

void print_stretch(std::string_view label, const Watcher::Log& log, Moment from, Moment to) {
  const std::vector<Picture> pictures = between(log, from, to);
  if (pictures.empty()) return fmt::print("  {:<22}no picture\n", label);
  const std::vector<Picture> before = between(log, {}, from);
  Moment last = before.empty() ? pictures[0].at : before.back().at;
  double stop_s = seconds_from(pictures.back().at, to);
  std::vector<double> delays;
  std::array<double, 3> shares{};
  for (const Picture& picture : pictures) {
    stop_s = std::max(stop_s, seconds_from(std::exchange(last, picture.at), picture.at));
    delays.push_back(picture.delay_ms);
    shares[static_cast<std::size_t>(picture.level)] += 100.0 / static_cast<double>(pictures.size());
  }
  fmt::print(
      "  {:<22}{:4.1f} frames/s ({:.0f}% full, {:.0f}% light, {:.0f}% poses); longest stop {:.0f} "
      "ms; "
      "delay {:.0f} ms median, {:.0f} at 95%, {:.0f} at most\n",
      label, static_cast<double>(pictures.size()) / seconds_from(from, to), shares[0], shares[1],
      shares[2], 1000 * stop_s, median(delays), quantile(delays, 0.95), quantile(delays, 1));
}

/// Until the first picture from which on all are `good` for a second.
std::string time_until(const Watcher::Log& log, Moment from,
                       FunctionRef<bool(const Picture&)> good) {
  std::optional<Moment> since;
  for (const Picture& picture : between(log, from, Moment::max())) {
    since = good(picture) ? std::optional(since.value_or(picture.at)) : std::nullopt;
    if (since && seconds_from(*since, picture.at) >= 1)
      return fmt::format("{:.1f} s", seconds_from(from, *since));
  }
  return "never";
}

void step_link(ShapedRoom& room, Watcher& watcher, Watcher* bystander) {
  const Moment start = room.shape(20e6, 9);
  const Moment down = room.shape(300e3, 8);
  const Moment up = room.shape(20e6, 12);
  const Moment end = current_moment();
  const Watcher::Log log = watcher.log();
  print_stretch("20 Mbit/s", log, later(start, 0.3 * seconds_from(start, down)), down);
  print_stretch("300 kbit/s", log, down, up);
  print_stretch("  from 3 s on", log, later(down, 3 * seconds_from(down, up) / 8), up);
  print_stretch("20 Mbit/s again", log, up, end);
  if (bystander != nullptr)
    print_stretch("the other viewer", bystander->log(), later(start, 2), end);
  fmt::print("  delay under 300 ms after {}; meshes back after {}; levels:",
             time_until(log, down, [](const Picture& picture) { return picture.delay_ms < 300; }),
             time_until(log, up, [](const Picture& picture) {
               return picture.level != StreamLevel::kPoses;
             }));
  for (const auto& [at, level] : log.levels)
    fmt::print(" {} at {:.1f} s", kLevelNames[static_cast<std::size_t>(level)],
               seconds_from(start, at));
  fmt::print("\n");
}

void measure_steps(const LinkSetup& setup, const std::string& which) {
  const std::string control = which == "bbr" ? "bbr" : "cubic";
  fmt::print("\n{} link steps, under {}{}\n", which == "uplink" ? "A sender's own" : "A viewer's",
             control, which == "nats" ? ", behind a NATS edge" : "");
  ShapedRoom room(setup);
  if (!room.use(control))
    return fmt::print("  skipped: this kernel lacks it, or `ip` is missing\n");
  room.shape(20e6, 0);
  if (which == "uplink") {
    room.serve({});
    room.send_from_shaped_host();
    return step_link(room, room.watch_from(kGoodHost), nullptr);
  }
  which == "nats" ? room.serve_as_edge() : room.serve({setup.recording});
  Watcher& bystander = room.watch_from(kGoodHost);
  step_link(room, room.watch_from(kShapedHost), &bystander);
}

void measure_narrow(const LinkSetup& setup) {
  fmt::print("\nA new viewer on a narrow link, under cubic\n");
  for (const auto& [rate, seconds] : {std::pair(256e3, 5.0), {56e3, 18.0}}) {
    ShapedRoom room(setup);
    if (!room.use("cubic"))
      return fmt::print("  skipped: this kernel lacks it, or `ip` is missing\n");
    room.serve({setup.recording});
    // The page alone takes longer over such a link than the sender needs for its first mesh.
    Watcher& earlier = room.watch_from(kGoodHost);
    eventually([&] { return !earlier.log().stored_meshes.empty(); }, std::chrono::seconds(10));
    room.shape(rate, 0);
    Watcher& watcher = room.watch_from(kShapedHost);
    const Moment start = room.shape(rate, seconds);
    const Watcher::Log log = watcher.log();
    const std::string label = fmt::format("{:.0f} kbit/s", rate / 1000);
    if (log.pictures.empty()) {
      print_stretch(label, log, start, start);
      continue;
    }
    print_stretch(label, log, log.pictures[0].at, current_moment());
    fmt::print("  {:<22}the first after {:.2f} s; {} stored meshes in {:.0f} s\n", "",
               seconds_from(start, log.pictures[0].at), log.stored_meshes.size(),
               seconds * setup.scale);
  }
}

void run_link_cases(std::span<char*> arguments) {
  LinkSetup setup;
  std::vector<std::string> cases;
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    const std::string argument = arguments[i];
    if (argument == "--quick") setup.scale = 0.1;
    if (argument == "--trip" && ++i < arguments.size())
      setup.trip_ms = static_cast<int>(parse_number(arguments[i]).value_or(setup.trip_ms));
    if (argument.ends_with(".tmv")) setup.recording = argument;
    for (const char* name : {"cubic", "bbr", "narrow", "nats", "uplink"}) {
      if (argument == name) cases.push_back(argument);
    }
  }
  if (cases.empty()) cases = {"cubic", "bbr", "narrow"};
  const ScratchFile dance(std::filesystem::temp_directory_path() / "dance.tmv", ".tmv");
  if (setup.recording.empty()) {
    record_dance(dance.path(), setup.scale < 1);
    setup.recording = dance.path();
  }
  fmt::print("A round trip of {} ms, a queue of 100 ms and 1% loss each way; TLS\n", setup.trip_ms);
  for (const std::string& name : cases) {
    name == "narrow" ? measure_narrow(setup) : measure_steps(setup, name);
    std::fflush(stdout);
  }
}

}  // namespace
}  // namespace telemesh::bench

int main(int argc, char** argv) try {
  telemesh::bench::run_link_cases({argv, argv + argc});
  return 0;
} catch (const telemesh::NoNamespacesError& error) {
  fmt::print("Skipped: this needs network namespaces and TUN devices, as root has. {}\n",
             error.what());
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
