#include "telemesh/network/socket_uplink.h"

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <set>

#include "telemesh/core/input_error.h"
#include "telemesh/network/asset_feed.h"
#include "telemesh/network/secrets.h"
#include "telemesh/network/uplink_steering.h"

namespace telemesh {

namespace {

Subscription every_track() {
  Subscription all{.ladder = {}};
  for (int track = 0; track < 256; ++track) all.tracks.add(static_cast<Track>(track));
  return all;
}

class SocketUplink final : public Uplink {
 public:
  explicit SocketUplink(const ClientOptions& options) : options_(options) {
    loop_.call([&] {
      client_.emplace(
          loop_, options, Hello{.role = RoomRole::kSend, .sender = sender_},
          RoomClient::Callbacks{
              .on_control = [this](const Control& control) { hear(control); },
              .on_packet = [this](const SharedPacket& packet) { hear_report(false, *packet); },
              .next_packet = [this] { return next_packet(); },
              .on_lost = [this] { steering_.reset(); },
              .on_end = [this](const std::string& failure) { end(failure); }});
    });
  }

  ~SocketUplink() override {
    // A sender that is stopped will not be back, and viewers need not wait for it.
    loop_.post([this] { feed_ = {}; });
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
  bool adapts() override { return adapts_; }
  bool is_mesh_wanted() override { return is_mesh_wanted_; }
  StreamLevel level() override { return level_; }

  std::int64_t clock_offset_us() override {
    const std::lock_guard lock(mutex_);
    return clock_offset_us_;
  }

  void cap(double bits_per_second) override {
    loop_.call([&] {
      most_ = bits_per_second;
      if (steering_) steering_->cap(most_);
    });
  }

  void publish(std::string message) override {
    loop_.post([this, packet = value_or_throw(make_packet(std::move(message)),
                                              "A message for the room")] { enqueue(packet); });
  }

  std::vector<Holdings> take_questions() override {
    const std::lock_guard lock(mutex_);
    return std::exchange(questions_, {});
  }

  void advise(std::uint64_t digest, const std::shared_ptr<const Asset>& asset) override {
    loop_.post([this, digest, asset] {
      const AssetKey key = asset ? key_of(asset->name) : 0;
      if (asset && !shelf().is_whole(key)) {
        // By the time the link is free, another may be the best.
        if (feed_.owes(sender_)) return;
        shelf().add(*asset);
        upload(key);
      } else if (asset && !uploaded_.contains(key)) {
        upload(key);
      }
      if (adapts_ && groups_.has_card())
        outbox_.offer(advice_packet(sender_, {digest, key}), {}, current_moment());
      client_->wake();
    });
  }

  void finish() override {
    std::optional<std::string> ending;
    // An upload may take as long as it likes, while it gets on.
    for (std::size_t pieces = 0; !(ending = leave(std::chrono::seconds(10)));) {
      if (std::exchange(pieces, pieces_) != pieces_) continue;
      throw InputError("The last frames did not reach {}.\nCheck the link, and send again.",
                       options_.url.shown());
    }
    if (!ending->empty()) throw InputError("{}", *ending);
  }

 private:
  enum class Farewell : std::uint8_t { kNotYet, kDue, kSent };

  AssetShelf& shelf() { return shelves_[sender_]; }

  /// How the connection ended, if it did in time.
  std::optional<std::string> leave(std::chrono::seconds patience) {
    loop_.post([this] {
      if (farewell_ == Farewell::kNotYet) farewell_ = Farewell::kDue;
      if (companion_) companion_->wake();
      client_->wake();
    });
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, patience, [&] { return ending_.has_value(); });
    return ending_;
  }

  /// Under a low cap, poses that nobody can draw yet would leave little for the first mesh.
  [[nodiscard]] bool is_first_asset_starved() {
    constexpr double kLowCap = 100e3;
    return most_ > 0 && most_ < kLowCap && first_asset_ && feed_.owes(sender_) &&
           piece_bytes_ < shelf().size_of(*first_asset_);
  }

  void enqueue(const SharedPacket& packet) {
    const Moment now = current_moment();
    const Track track = packet->header.track;
    // A few keep the track alive.
    if (track == Track::kPose && is_first_asset_starved() && ++withheld_poses_ % 10 != 0) return;
    if (steering_) steering_->note(*packet, now);
    if (track == Track::kNamedAsset) {
      const Result<AssetPiece> piece = read_asset_slice(packet->payload());
      if (shelf().add(packet->payload()) && piece->offset == 0) upload(key_of(piece->name));
    } else if (track == Track::kPose && is_companion_open_) {
      poses_.offer(packet, {}, now);
      return companion_->wake();
    } else if (groups_.add(packet, now)) {
      outbox_.offer(packet, groups_.tracks(), now);
    }
    if (track == Track::kPose && adapts_ && !companion_) open_companion();
    outbox_.send_asset(sender_, groups_.asset());
    client_->wake();
  }

  void upload(AssetKey key) {
    if (!adapts_) return;
    if (uploaded_.size() > 4 * AssetShelf::kMostAssets) uploaded_.clear();
    uploaded_.insert(key);
    if (!first_asset_) first_asset_ = key;
    feed_.hear({.sender = sender_, .wants = {key}}, current_moment());
  }

  /// Until it is admitted, the poses go with the rest.
  void open_companion() {
    const auto set_open = [this](bool is_open) {
      is_companion_open_ = is_open;
      if (steering_) steering_->set_companion(is_open);
      client_->wake();
    };
    companion_.emplace(
        loop_, options_.for_companion(),
        Hello{.role = RoomRole::kSend, .sender = sender_, .is_companion = true},
        RoomClient::Callbacks{
            .on_control =
                [set_open](const Control& control) {
                  if (std::holds_alternative<Welcome>(control)) set_open(true);
                },
            .on_packet = [this](const SharedPacket& packet) { hear_report(true, *packet); },
            .next_packet = [this] { return next_pose(); },
            .on_lost = [set_open] { set_open(false); },
            .on_end = [set_open](const std::string&) { set_open(false); }});
  }

  void begin(const Welcome& welcome) {
    const Moment now = current_moment();
    adapts_ = welcome.adapts;
    outbox_ = Outbox(every_track());
    outbox_.catch_up(groups_, now);
    outbox_.send_asset(sender_, groups_.asset());
    // The server may be a new one. It says which assets it lacks when a viewer wants them.
    feed_.rewind();
    if (!adapts_) feed_ = {};
    pacer_ = {};
    uploaded_.clear();
    if (adapts_) {
      steering_.emplace(now);
      steering_->cap(most_);
      steering_->set_companion(is_companion_open_);
      steer();
    }
    if (farewell_ == Farewell::kSent) farewell_ = Farewell::kDue;
    client_->wake();
  }

  void hear(const Control& control) {
    if (const auto* welcome = std::get_if<Welcome>(&control)) begin(*welcome);
    if (const auto* edit = std::get_if<CageEdit>(&control)) edits().add(*edit);
    const auto* needs = std::get_if<Needs>(&control);
    if (needs != nullptr) {
      for (const auto& [key, size] : needs->lacks) {
        // What has begun to arrive over this connection is on its way.
        if (shelf().is_whole(key) && (size == 0 || !uploaded_.contains(key))) upload(key);
      }
      client_->wake();
    }
    const std::lock_guard lock(mutex_);
    clock_offset_us_ = client_->clock_offset_us();
    if (needs != nullptr) add_questions(needs->questions, questions_);
    if (const auto* demand = std::get_if<Demand>(&control)) {
      demand_ = demand->tracks;
      demand_.add({Track::kMesh, Track::kAudio});
      is_mesh_wanted_ = has_mesh_track(demand->tracks);
      has_demand_ = true;
      changed_.notify_all();
    }
  }

  void hear_report(bool is_companion, const Packet& packet) {
    if (packet.header.track != kReportTrack || !steering_) return;
    const Moment now = current_moment();
    if (const Result<LinkReport> report = read_link_report(packet.payload()))
      steering_->hear(is_companion, *report, outbox_.longest_wait(now), now);
  }

  void steer() {
    if (!steering_) return;
    const UplinkSteering::Orders orders =
        steering_->update(pacer_.sent(), feed_.owes(sender_), current_moment());
    level_ = steering_->level();
    if (orders.has_dropped) outbox_.drop_meshes();
    if (orders.on_main) client_->send_text(write_control(*orders.on_main));
    if (orders.on_companion) companion_->send_text(write_control(*orders.on_companion));
    pacer_.allow(orders.allowance);
    client_->wake();
    steering_timer_.start(std::chrono::milliseconds(25), [this] { steer(); });
  }

  SharedPacket next_pose() {
    if (poses_.empty() && farewell_ != Farewell::kNotYet)
      loop_.post([this] { companion_->close(); });
    return poses_.pop();
  }

  SharedPacket next_piece() {
    const Moment now = current_moment();
    const AssetPacer::Turn turn = pacer_.next(now, [&](std::size_t size) {
      SharedPacket piece = groups_.has_card() ? feed_.next(shelves_, size, now) : nullptr;
      if (!piece) return piece;
      ++pieces_;
      piece_bytes_ += piece->payload().size();
      return piece;
    });
    if (turn.pause) pacing_timer_.start(*turn.pause, [this] { client_->wake(); });
    return turn.packet;
  }

  SharedPacket next_packet() {
    // The goodbye must not overtake the last poses, nor leave an asset behind.
    const bool is_done = farewell_ != Farewell::kNotYet && outbox_.empty() && !is_companion_open_ &&
                         !(groups_.has_card() && feed_.owes(sender_));
    if (!is_done) {
      SharedPacket packet = outbox_.empty() ? next_piece() : outbox_.pop();
      if (packet) pacer_.count(*packet);
      return packet;
    }
    if (std::exchange(farewell_, Farewell::kSent) == Farewell::kDue)
      return farewell_packet(sender_, false);
    loop_.post([this] { client_->close(); });
    return nullptr;
  }

  void end(const std::string& failure) {
    steering_.reset();
    const std::lock_guard lock(mutex_);
    ending_ = failure;
    changed_.notify_all();
  }

  ClientOptions options_;
  std::uint32_t sender_ = random_sender_number();
  EventLoop loop_;

  // These belong to the loop.
  NewestGroups groups_;
  Outbox outbox_;
  Outbox poses_{every_track()};
  AssetShelves shelves_;
  AssetFeed feed_;
  AssetPacer pacer_;
  /// Those that this connection has carried, or is to.
  std::set<AssetKey> uploaded_;
  std::optional<AssetKey> first_asset_;
  std::size_t piece_bytes_ = 0;
  unsigned withheld_poses_ = 0;
  double most_ = 0;
  /// Present while connected to a server that answers feedback.
  std::optional<UplinkSteering> steering_;
  Timer steering_timer_{loop_};
  Timer pacing_timer_{loop_};
  Farewell farewell_ = Farewell::kNotYet;
  bool is_companion_open_ = false;
  std::optional<RoomClient> client_;
  std::optional<RoomClient> companion_;

  std::atomic<bool> adapts_ = false;
  std::atomic<bool> is_mesh_wanted_ = false;
  std::atomic<StreamLevel> level_ = StreamLevel::kFull;
  std::atomic<std::size_t> pieces_ = 0;
  std::mutex mutex_;
  std::condition_variable changed_;
  TrackSet demand_;
  std::vector<Holdings> questions_;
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
