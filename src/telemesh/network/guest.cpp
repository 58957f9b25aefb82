#include "telemesh/network/guest.h"

#include "telemesh/network/viewer_line.h"

namespace telemesh {
namespace {

class Guest final : public SocketPeer, public Member, public CrewLine {
 public:
  Guest(Venue& venue, std::string room, std::string from)
      : venue_(&venue),
        room_name_(std::move(room)),
        from_(std::move(from)),
        timer_(*venue.loop),
        pacing_timer_(*venue.loop) {}

  void on_open(Socket& socket) override {
    socket_ = &socket;
    socket.set_largest_message(ServerLimits::kLargestText);
    timer_.start(venue_->options->limits.greeting,
                 [this] { dismiss("limit", "No hello came in time."); });
  }

  void on_text(std::string_view text) override {
    const auto refuse_excess = [&] {
      dismiss("limit", "Text messages were too large, or too many.");
    };
    if (text.size() > ServerLimits::kLargestText) return refuse_excess();
    const Result<Control> control = read_control(text);
    const auto* edit = control ? std::get_if<CageEdit>(&*control) : nullptr;
    if (!(edit != nullptr ? edits_ : texts_).allows(1)) return refuse_excess();
    if (!control)
      return dismiss("protocol", fmt::format("Not understood: {}.", control.error().message));
    const auto* hello = std::get_if<Hello>(&*control);
    if ((room_ == nullptr && !crew_) != (hello != nullptr))
      return dismiss("protocol", "A hello must come first, and only once.");
    if (hello != nullptr) {
      admit(*hello);
    } else if (const auto* ping = std::get_if<Ping>(&*control)) {
      socket_->send_text(write_control(Pong{ping->time, unix_time_us()}));
    } else if (line_ && edit != nullptr) {
      if (!may_send_) return dismiss("token", "That token is for viewing, and not for editing.");
      room_->edit(*edit);
    } else if (line_ && std::holds_alternative<Reset>(*control)) {
      socket_->abort();
    } else if (line_) {
      if (line_->hear(*control, current_moment())) wake();
    } else if (const auto* feedback = std::get_if<Feedback>(&*control);
               feedback != nullptr && !crew_) {
      unanswered_ = feedback->number;
      wake();
    } else if (crew_) {
      obey(crew_->on_text(text));
    }
  }

  void on_binary(std::string bytes) override {
    if (!sender_ && !companion_of_ && !crew_)
      return dismiss("protocol", "Only a sender may send, after its hello.");
    const Moment now = current_moment();
    const std::size_t size = bytes.size();
    if (!messages_.allows(1, now) || !bytes_.allows(static_cast<double>(size), now)) {
      return dismiss("limit", "Messages came faster than this server allows.");
    }
    const Result<SharedPacket> packet = make_packet(std::move(bytes));
    if (!packet)
      return dismiss("protocol", fmt::format("A message is damaged: {}.", packet.error().message));
    if (crew_) return obey(crew_->on_packet(**packet));
    if (companion_of_) return pass_on_pose(*packet, now);
    const MessageHeader& header = (*packet)->header;
    if (header.track == kPaddingTrack) return;
    if (header.sender != *sender_ || header.track == Track::kEndOfFile) {
      return dismiss("protocol", "A message is another sender's, or the end of a file.");
    }
    if (header.track == Track::kPerformer ? size > ServerLimits::kLargestText
                                          : !room_->is_showing(*sender_)) {
      return dismiss("protocol", "A performer message of at most 4 KiB must come first.");
    }
    ++venue_->hub.counts().received_messages;
    venue_->hub.counts().received_bytes += size;
    room_->publish(*packet, now);
  }

  SharedPacket next_packet() override {
    if (crew_) return crew_->next_packet();
    if (unanswered_) return report_packet({*std::exchange(unanswered_, {})});
    if (!line_) return nullptr;
    const auto [packet, pause] = line_->next(current_moment());
    if (pause) pacing_timer_.start(*pause, [this] { wake(); });
    if (packet) {
      ++venue_->hub.counts().sent_messages;
      venue_->hub.counts().sent_bytes += packet->bytes.size();
    }
    return packet;
  }

  void on_closed(const Closing& closing) override {
    if (closing.kind == Closing::kTooLarge) note_refusal("limit", "A message was too large.");
    leave();
  }

  void wake() override { socket_->wake(); }
  void tell(const std::string& text) override { socket_->send_text(text); }
  void say(std::string text) override { socket_->send_text(std::move(text)); }
  void offer_packets() override { socket_->wake(); }
  void want(const TrackSet& tracks, bool /*is_watched*/) override {
    demand_ = tracks;
    if (sender_) tell(write_control(Demand{tracks}));
  }
  void ask(const Needs& needs) override { tell(write_control(needs)); }
  void edit(const CageEdit& edit) override { tell(write_control(edit)); }
  void replace() override {
    sender_.reset();
    dismiss("replaced", "Another sender with the same number has joined.");
  }

 private:
  void admit(const Hello& hello) {
    const ServerOptions& options = *venue_->options;
    const std::optional<RoomRole> allowed = role_for(options.tokens, room_name_, hello.token);
    if (!allowed)
      return dismiss("token", hello.token.empty() ? "This room needs a token."
                                                  : "That is not a token of this room.");
    if (hello.role != RoomRole::kView && allowed != RoomRole::kSend)
      return dismiss("token", "That token is for viewing, and not for sending.");
    if (hello.is_companion && hello.role == RoomRole::kSend)
      return admit_companion_of(hello.sender);
    const bool is_companion = hello.is_companion && hello.role == RoomRole::kView;
    const bool has_place =
        std::cmp_less(is_companion ? venue_->hub.companion_count()
                                   : venue_->hub.member_count() + venue_->crew_count,
                      options.limits.members);
    if (has_place && hello.role > RoomRole::kSend) return admit_crew(hello);
    Room* room = has_place ? venue_->hub.open(room_name_) : nullptr;
    if (room == nullptr) return dismiss("busy", "The server is full.");
    const Moment now = current_moment();
    if (hello.role == RoomRole::kSend && !room->add_sender(hello.sender, *this, now)) {
      return dismiss("busy", "The room has as many senders as it may.");
    }
    room_ = room;
    timer_.cancel();
    may_send_ = allowed == RoomRole::kSend;
    tell(write_control(Welcome{may_send_, options.recordings.contains(room_name_), true}));
    if (hello.role == RoomRole::kView) {
      admit_viewer(hello, now);
    } else {
      sender_ = hello.sender;
      socket_->set_largest_message(ServerLimits::kLargestMessage);
      tell(write_control(Demand{demand_}));
      venue_->log(fmt::format("A sender from {} joined the room \"{}\".", from_, room_name_));
    }
    venue_->hub.announce(room_name_, now);
  }

  void admit_viewer(const Hello& hello, Moment now) {
    line_.emplace(*room_, *this, hello, venue_->options->most_bits_per_second, now);
    if (hello.is_companion) socket_->make_thin();
    if (line_->is_measuring()) {
      timer_.start(venue_->options->limits.greeting, [this] {
        line_->end_measuring(current_moment());
        wake();
      });
    }
    wake();
  }

  /// Behind a load balancer it may have come to another server than its sender, and tries again.
  void admit_companion_of(std::uint32_t sender) {
    Room* room = venue_->hub.find(room_name_);
    if (room == nullptr || !room->is_own(sender))
      return dismiss("busy", "The sender of this second connection is not at this server.");
    room_ = room;
    companion_of_ = sender;
    timer_.cancel();
    tell(write_control(Welcome{.may_send = true, .adapts = true}));
  }

  void pass_on_pose(const SharedPacket& packet, Moment now) {
    if (packet->header.sender != *companion_of_ || packet->header.track != Track::kPose)
      return dismiss("protocol", "A second connection carries only its own sender's poses.");
    ++venue_->hub.counts().received_messages;
    venue_->hub.counts().received_bytes += packet->bytes.size();
    // It is no member, so the room may have gone.
    Room* room = venue_->hub.find(room_name_);
    if (room != nullptr && room->is_own(*companion_of_)) room->publish(packet, now);
  }

  void admit_crew(const Hello& hello) {
    const CrewDoor& door = venue_->options->crew;
    if (!door.admit || door.room != room_name_) {
      return dismiss(
          "protocol",
          "No shoot runs in this room. Start the master with record, or with serve --nodes.");
    }
    tell(write_control(Welcome{.may_send = true}));
    if (hello.role == RoomRole::kNode) socket_->set_largest_message(ServerLimits::kLargestMessage);
    crew_ = door.admit(hello, *this);
    ++venue_->crew_count;
    tick_crew();
  }

  void tick_crew() {
    timer_.start(std::chrono::milliseconds(50), [this] { tick_crew(); });
    obey(crew_->tick());
  }

  void obey(const CrewMember::Verdict& verdict) {
    if (verdict) dismiss(verdict->code, verdict->message);
  }

  void note_refusal(const std::string& code, const std::string& message) {
    ++venue_->hub.counts().refusals[code];
    venue_->log(fmt::format("A connection from {} was dropped. {}", from_, message));
  }

  void dismiss(const std::string& code, const std::string& message) {
    note_refusal(code, message);
    leave();
    tell(write_control(Dismissal{code, message}));
    socket_->close();
  }

  void leave() {
    timer_.cancel();
    pacing_timer_.cancel();
    if (line_) line_->leave();
    line_.reset();
    if (sender_) {
      room_->remove_sender(*sender_, current_moment());
      venue_->log(fmt::format("A sender from {} left the room \"{}\".", from_, room_name_));
    }
    if (crew_) --venue_->crew_count;
    crew_.reset();
    companion_of_.reset();
    sender_.reset();
  }

  Venue* venue_;
  std::string room_name_;
  std::string from_;
  /// For the hello, and then for the crew's ticks.
  Timer timer_;
  Timer pacing_timer_;
  Socket* socket_ = nullptr;
  /// From its admission on. It may be gone once this has left it.
  Room* room_ = nullptr;
  std::optional<ViewerLine> line_;
  std::optional<std::uint32_t> companion_of_;
  /// A sender's feedback.
  std::optional<std::uint32_t> unanswered_;
  std::optional<std::uint32_t> sender_;
  std::unique_ptr<CrewMember> crew_;
  bool may_send_ = false;
  TrackSet demand_;
  RateLimit texts_{ServerLimits::kTextsPerSecond};
  RateLimit edits_{ServerLimits::kEditsPerSecond};
  RateLimit messages_{ServerLimits::kMessagesPerSecond};
  RateLimit bytes_{ServerLimits::kBytesPerSecond};
};

}  // namespace

std::shared_ptr<SocketPeer> make_guest(Venue& venue, std::string room, std::string from) {
  return std::make_shared<Guest>(venue, std::move(room), std::move(from));
}

}  // namespace telemesh
