#include "telemesh/network/room_client.h"

#include <algorithm>

#include "telemesh/network/dialer.h"
#include "telemesh/network/limits.h"

namespace telemesh {

class RoomClient::Link final : public SocketPeer, public std::enable_shared_from_this<Link> {
 public:
  Link(EventLoop& loop, ClientOptions options, Hello hello, Callbacks callbacks)
      : loop_(&loop),
        options_(std::move(options)),
        hello_(std::move(hello)),
        callbacks_(std::move(callbacks)),
        timer_(loop) {
    hello_.token = options_.url.token;
  }

  void connect() { dial(*loop_, options_.url, options_.authorities, shared_from_this()); }

  void wake() {
    if (is_welcome_) socket_->wake();
  }

  void send_text(std::string text) {
    if (is_welcome_) socket_->send_text(std::move(text));
  }

  void close() {
    is_closing_ = true;
    timer_.cancel();
    if (socket_ != nullptr) return socket_->close();
    end(fmt::format("{} is not connected.", options_.url.shown()));
  }

  void reopen() {
    if (socket_ == nullptr || is_closing_) return;
    is_reopening_ = true;
    is_welcome_ = false;
    socket_->abort();
  }

  void abandon() {
    callbacks_ = {};
    close();
  }

  [[nodiscard]] std::int64_t clock_offset_us() const { return clock_offset_us_; }

  void on_open(Socket& socket) override {
    socket_ = &socket;
    if (is_closing_) return socket.close();
    socket.set_largest_message(ServerLimits::kLargestMessage);
    if (hello_.is_companion) socket.make_thin();
    socket.send_text(write_control(hello_));
    best_round_trip_us_ = std::numeric_limits<double>::max();
    is_heard_ = true;
    keep_alive();
  }

  void on_text(std::string_view text) override {
    is_heard_ = true;
    const Result<Control> control = read_control(text);
    if (!control) return give_up({Closing::kRefused, "it does not speak telemesh's protocol"});
    if (const auto* dismissal = std::get_if<Dismissal>(&*control)) {
      const std::string_view advice =
          dismissal->code == "token" ? " Give --token, or the link that serve printed" : "";
      // A node may be recording, and a stall on the way can make it look too fast.
      was_turned_back_ = dismissal->code == "busy" ||
                         (dismissal->code == "limit" && hello_.role == RoomRole::kNode);
      return give_up({was_turned_back_ ? Closing::kBroken : Closing::kRefused,
                      dismissal->message + std::string(advice)});
    }
    if (const auto* pong = std::get_if<Pong>(&*control)) set_clock(*pong);
    if (std::holds_alternative<Welcome>(*control)) {
      if (!std::exchange(is_quiet_return_, false) && was_ever_welcome_ && options_.log &&
          !was_turned_back_)
        options_.log(fmt::format("Connected to {} again.", options_.url.shown()));
      is_welcome_ = was_ever_welcome_ = true;
      was_turned_back_ = false;
      pause_ = kFirstPause;
    }
    if (std::holds_alternative<std::monostate>(*control) && callbacks_.on_text)
      callbacks_.on_text(text);
    if (callbacks_.on_control) callbacks_.on_control(*control);
  }

  void on_binary(std::string bytes) override {
    is_heard_ = true;
    const Result<SharedPacket> packet = make_packet(std::move(bytes));
    if (!packet)
      return give_up({Closing::kRefused, "it sent a damaged message: " + packet.error().message});
    if (callbacks_.on_packet) callbacks_.on_packet(*packet);
  }

  SharedPacket next_packet() override {
    return is_welcome_ && callbacks_.next_packet ? callbacks_.next_packet() : nullptr;
  }

  void on_closed(const Closing& how) override {
    const Closing closing = std::exchange(verdict_, std::nullopt).value_or(how);
    const bool was_welcome = std::exchange(is_welcome_, false);
    if (was_welcome && !was_turned_back_) lost_at_ = current_moment();
    socket_ = nullptr;
    timer_.cancel();
    if (std::exchange(is_reopening_, false) && !is_closing_) {
      lost_at_ = current_moment();
      is_quiet_return_ = true;
      return connect();
    }
    std::string_view reason = closing.reason;
    if (reason.ends_with('.')) reason.remove_suffix(1);
    const std::string where = options_.url.shown();
    if (is_closing_ && closing.kind == Closing::kOrderly) return end({});
    if (is_closing_ || closing.kind == Closing::kRefused || closing.kind == Closing::kTooLarge) {
      return end(fmt::format("{} cannot be used: {}.", where, reason));
    }
    const auto patience = was_ever_welcome_ ? options_.patience : options_.first_patience;
    if (patience && current_moment() - lost_at_ >= *patience) {
      return end(fmt::format(
          "{} cannot be reached: {}.\nCheck the URL, and that telemesh serve runs there.", where,
          reason));
    }
    if (was_welcome) {
      if (options_.log && !was_turned_back_)
        options_.log(fmt::format("{} is lost: {}. Trying again.", where, reason));
      if (callbacks_.on_lost) callbacks_.on_lost();
    }
    if ((!was_welcome || was_turned_back_) && callbacks_.on_retry) callbacks_.on_retry(reason);
    timer_.start(was_welcome && was_turned_back_ ? kLongestPause : pause_,
                 [self = shared_from_this()] { self->connect(); });
    pause_ = std::min(2 * pause_, kLongestPause);
  }

 private:
  static constexpr std::chrono::milliseconds kFirstPause{100};
  static constexpr std::chrono::milliseconds kLongestPause{1000};
  static constexpr std::chrono::seconds kPingInterval{10};

  /// A ping sets the clock, and its answer shows that the server is alive.
  void keep_alive() {
    if (!std::exchange(is_heard_, false)) return give_up({Closing::kBroken, "it does not answer"});
    socket_->send_text(write_control(Ping{static_cast<double>(unix_time_us())}));
    timer_.start(kPingInterval, [this] { keep_alive(); });
  }

  /// The quickest answer is the least lopsided. Older ones count for less, as clocks drift.
  void set_clock(const Pong& pong) {
    const double round_trip_us = static_cast<double>(unix_time_us()) - pong.time;
    best_round_trip_us_ *= 1.2;
    if (round_trip_us < 0 || round_trip_us > best_round_trip_us_) return;
    best_round_trip_us_ = round_trip_us;
    const double offset_us = static_cast<double>(pong.server_us) - pong.time - round_trip_us / 2;
    // An offset within the measurement's own doubt is more likely none.
    clock_offset_us_ = std::abs(offset_us) <= round_trip_us / 2 ? 0 : std::llround(offset_us);
  }

  void give_up(Closing verdict) {
    verdict_ = std::move(verdict);
    socket_->close();
  }

  void end(const std::string& failure) {
    is_closing_ = true;
    if (const auto on_end = std::exchange(callbacks_.on_end, nullptr)) on_end(failure);
  }

  EventLoop* loop_;
  ClientOptions options_;
  Hello hello_;
  Callbacks callbacks_;
  Timer timer_;
  Socket* socket_ = nullptr;
  /// Why this end is closing the socket.
  std::optional<Closing> verdict_;
  bool is_welcome_ = false;
  bool was_ever_welcome_ = false;
  /// A master says welcome before it knows whether it has a place for a node.
  bool was_turned_back_ = false;
  bool is_closing_ = false;
  bool is_reopening_ = false;
  bool is_quiet_return_ = false;
  bool is_heard_ = false;
  Moment lost_at_ = current_moment();
  std::chrono::milliseconds pause_ = kFirstPause;
  double best_round_trip_us_ = 0;
  std::int64_t clock_offset_us_ = 0;
};

RoomClient::RoomClient(EventLoop& loop, ClientOptions options, Hello hello, Callbacks callbacks)
    : link_(std::make_shared<Link>(loop, std::move(options), std::move(hello),
                                   std::move(callbacks))) {
  link_->connect();
}

RoomClient::~RoomClient() { link_->abandon(); }

void RoomClient::wake() { link_->wake(); }

void RoomClient::send_text(std::string text) { link_->send_text(std::move(text)); }

void RoomClient::reopen() { link_->reopen(); }

void RoomClient::close() { link_->close(); }

std::int64_t RoomClient::clock_offset_us() const { return link_->clock_offset_us(); }

}  // namespace telemesh
