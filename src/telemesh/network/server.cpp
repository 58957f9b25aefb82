#include "telemesh/network/server.h"

#include <sys/resource.h>

#include <atomic>
#include <mutex>

#include "telemesh/core/input_error.h"
#include "telemesh/network/addresses.h"
#include "telemesh/network/routes.h"
#include "telemesh/network/secrets.h"

namespace telemesh {
namespace {

constexpr std::chrono::milliseconds kRefreshInterval{200};

class LocalUplink final : public Uplink, public Member {
 public:
  LocalUplink(Venue& venue, const std::string& room) : venue_(&venue) {
    venue.loop->call([&] {
      room_ = venue.hub.open(room);
      if (room_ == nullptr || !room_->add_sender(sender_, *this, current_moment())) {
        throw InputError("The room \"{}\" holds at most {} senders.", room,
                         ServerLimits::kSendersInRoom);
      }
      venue.hub.announce(room, current_moment());
    });
  }

  ~LocalUplink() override {
    venue_->loop->call([&] {
      if (room_ != nullptr) room_->remove_sender(sender_, current_moment());
    });
  }

  [[nodiscard]] std::uint32_t sender() const override { return sender_; }

  TrackSet demand() override {
    const std::lock_guard lock(mutex_);
    return demand_;
  }

  bool is_watched() override { return is_watched_; }
  std::int64_t clock_offset_us() override { return 0; }

  void publish(std::string message) override {
    send(value_or_throw(make_packet(std::move(message)), "A message for the room"));
  }

  void finish() override { send(farewell_packet(sender_, false)); }

  bool adapts() override { return true; }
  bool is_mesh_wanted() override { return is_mesh_wanted_; }

  std::vector<Holdings> take_questions() override {
    const std::lock_guard lock(mutex_);
    return std::exchange(questions_, {});
  }

  void advise(std::uint64_t digest, const std::shared_ptr<const Asset>& asset) override {
    venue_->loop->post([this, digest, asset] {
      if (room_ == nullptr || !room_->is_showing(sender_)) return;
      const AssetKey key = asset ? key_of(asset->name) : 0;
      const Moment now = current_moment();
      if (asset && !room_->shelves()[sender_].is_whole(key)) {
        for (std::string& piece : write_asset_messages(sender_, *asset, 0, Track::kNamedAsset))
          room_->publish(*make_packet(std::move(piece)), now);
      }
      room_->publish(advice_packet(sender_, {digest, key}), now);
    });
  }

  void ask(const Needs& needs) override {
    const std::lock_guard lock(mutex_);
    add_questions(needs.questions, questions_);
  }

  void want(const TrackSet& tracks, bool is_watched) override {
    const std::lock_guard lock(mutex_);
    demand_ = tracks;
    demand_.add({Track::kMesh, Track::kAudio});
    is_mesh_wanted_ = has_mesh_track(tracks);
    is_watched_ = is_watched;
  }

  void edit(const CageEdit& edit) override { edits().add(edit); }
  void replace() override { room_ = nullptr; }

 private:
  void send(SharedPacket packet) {
    venue_->loop->post([this, packet = std::move(packet)] {
      ++venue_->hub.counts().received_messages;
      venue_->hub.counts().received_bytes += packet->bytes.size();
      if (room_ != nullptr) room_->publish(packet, current_moment());
    });
  }

  Venue* venue_;
  std::uint32_t sender_ = random_sender_number();
  Room* room_ = nullptr;
  std::mutex mutex_;
  TrackSet demand_;
  std::vector<Holdings> questions_;
  std::atomic<bool> is_watched_ = false;
  std::atomic<bool> is_mesh_wanted_ = false;
};

/// The usual soft limit of 1024 is fewer than a server may need.
void allow_all_descriptors() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace

struct Server::State {
  explicit State(ServerOptions given) : options(std::move(given)) {}
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() { loop.stop(); }

  void start() {
    if (!options.nats.empty()) {
      bus = connect_to_nats(options.nats, [this](std::string subject, std::string bytes) {
        deliver(std::move(subject), std::move(bytes));
      });
    }
    venue = std::make_unique<Venue>(Venue{&loop, &options, Hub(bus.get())});
    listener.emplace(
        loop, options.host, options.port, options.tls, options.limits,
        Listener::Callbacks{
            [this](const HttpRequest& request) { return route(*venue, request); },
            [this](std::string_view code) { ++venue->hub.counts().refusals[std::string(code)]; }});
    port = listener->port();
    refresh();
  }

  /// On the bus's thread. If the loop falls far behind, pieces are dropped, and asked for again.
  void deliver(std::string subject, std::string bytes) {
    constexpr std::size_t kMostUndelivered = std::size_t{64} << 20;
    if (undelivered_bytes > kMostUndelivered) return;
    undelivered_bytes += bytes.size();
    loop.post([this, subject = std::move(subject), bytes = std::move(bytes)] {
      undelivered_bytes -= bytes.size();
      venue->hub.receive(subject, bytes, current_moment());
    });
  }

  void refresh() {
    venue->hub.refresh(current_moment());
    if (bus && bus->is_connected() != was_bus_connected) {
      was_bus_connected = !was_bus_connected;
      venue->log(was_bus_connected ? "NATS is connected again."
                                   : "NATS is lost. Trying the cluster's servers.");
    }
    if (bus && bus->complaint() != bus_complaint) {
      bus_complaint = bus->complaint();
      if (!bus_complaint.empty()) venue->log(bus_complaint);
    }
    ticker.start(kRefreshInterval, [this] { refresh(); });
  }

  ServerOptions options;
  std::atomic<std::size_t> undelivered_bytes = 0;
  EventLoop loop;
  std::unique_ptr<Bus> bus;
  std::unique_ptr<Venue> venue;
  std::optional<Listener> listener;
  Timer ticker{loop};
  int port = 0;
  bool was_bus_connected = true;
  std::string bus_complaint;
};

Server::Server(ServerOptions options) : state_(std::make_unique<State>(std::move(options))) {
  if (!is_loopback(state_->options.host) && state_->options.tokens.empty()) {
    throw InputError("A server on {} can be reached from other machines, so it needs tokens.",
                     state_->options.host);
  }
  if (state_->options.crew.admit && state_->options.tokens.empty()) {
    throw InputError("A master needs tokens, since whoever may send runs the shoot.");
  }
  allow_all_descriptors();
  state_->loop.call([&] { state_->start(); });
}

Server::~Server() = default;

int Server::port() const { return state_->port; }

std::unique_ptr<Uplink> Server::make_uplink(const std::string& room) {
  return std::make_unique<LocalUplink>(*state_->venue, room);
}

ServerCounts Server::counts() const {
  ServerCounts counts;
  state_->loop.call([&] { counts = state_->venue->hub.counts(); });
  return counts;
}

}  // namespace telemesh
