#include "telemesh/network/socket_uplink.h"

#include <condition_variable>
#include <mutex>

#include "telemesh/core/input_error.h"
#include "telemesh/network/secrets.h"

namespace telemesh {
namespace {

Subscription every_track() {
  Subscription all{.ladder = {}};
  for (int track = 0; track < 256; ++track) all.tracks.add(static_cast<Track>(track));
  return all;
}

class SocketUplink final : public Uplink {
 public:
  explicit SocketUplink(const ClientOptions& options) : where_(options.url.shown()) {
    loop_.call([&] {
      client_.emplace(
          loop_, options, Hello{.role = RoomRole::kSend, .sender = sender_},
          RoomClient::Callbacks{.on_control = [this](const Control& control) { hear(control); },
                                .next_packet = [this] { return next_packet(); },
                                .on_end = [this](const std::string& failure) { end(failure); }});
    });
  }

  ~SocketUplink() override {
    // A sender that is stopped will not be back, and viewers need not wait for it.
    leave(std::chrono::seconds(1));
    loop_.stop();
  }

  void wait_for_welcome() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return has_demand_ || ending_; });
    if (ending_) throw InputError("{}", *ending_);
  }

  [[nodiscard]] std::uint32_t sender() const override { return sender_; }

  TrackSet demand() override {
    const std::lock_guard lock(mutex_);
    if (ending_) throw InputError("{}", *ending_);
    return demand_;
  }

  bool is_watched() override { return true; }

  std::int64_t clock_offset_us() override {
    const std::lock_guard lock(mutex_);
    return clock_offset_us_;
  }

  void publish(std::string message) override {
    loop_.post(
        [this, packet = value_or_throw(make_packet(std::move(message)), "A message for the room")] {
          const Moment now = current_moment();
          if (groups_.add(packet, now)) outbox_.offer(packet, groups_.tracks(), now);
          outbox_.send_asset(sender_, groups_.asset());
          client_->wake();
        });
  }

  void finish() override {
    const std::optional<std::string> ending = leave(std::chrono::seconds(10));
    if (!ending) {
      throw InputError("The last frames did not reach {}.\nCheck the link, and send again.",
                       where_);
    }
    if (!ending->empty()) throw InputError("{}", *ending);
  }

 private:
  enum class Farewell : std::uint8_t { kNotYet, kDue, kSent };

  /// How the connection ended, if it did in time.
  std::optional<std::string> leave(std::chrono::seconds patience) {
    loop_.post([this] {
      if (farewell_ == Farewell::kNotYet) farewell_ = Farewell::kDue;
      client_->wake();
    });
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, patience, [&] { return ending_.has_value(); });
    return ending_;
  }

  void hear(const Control& control) {
    if (std::holds_alternative<Welcome>(control)) {
      outbox_ = Outbox(every_track());
      outbox_.catch_up(groups_, current_moment());
      outbox_.send_asset(sender_, groups_.asset());
      if (farewell_ == Farewell::kSent) farewell_ = Farewell::kDue;
      client_->wake();
    }
    const std::lock_guard lock(mutex_);
    clock_offset_us_ = client_->clock_offset_us();
    if (const auto* demand = std::get_if<Demand>(&control)) {
      demand_ = demand->tracks;
      demand_.add({Track::kMesh, Track::kAudio});
      has_demand_ = true;
      changed_.notify_all();
    }
  }

  SharedPacket next_packet() {
    if (!outbox_.empty() || farewell_ == Farewell::kNotYet) return outbox_.pop();
    if (std::exchange(farewell_, Farewell::kSent) == Farewell::kDue)
      return farewell_packet(sender_, false);
    loop_.post([this] { client_->close(); });
    return nullptr;
  }

  void end(const std::string& failure) {
    const std::lock_guard lock(mutex_);
    ending_ = failure;
    changed_.notify_all();
  }

  std::string where_;
  std::uint32_t sender_ = random_sender_number();
  EventLoop loop_;

  // These belong to the loop.
  NewestGroups groups_;
  Outbox outbox_;
  Farewell farewell_ = Farewell::kNotYet;
  std::optional<RoomClient> client_;

  std::mutex mutex_;
  std::condition_variable changed_;
  TrackSet demand_;
  bool has_demand_ = false;
  std::int64_t clock_offset_us_ = 0;
  std::optional<std::string> ending_;
};

}  // namespace

std::unique_ptr<Uplink> connect_uplink(const ClientOptions& options) {
  auto uplink = std::make_unique<SocketUplink>(options);
  uplink->wait_for_welcome();
  return uplink;
}

}  // namespace telemesh
