#include "telemesh/network/room_viewer.h"

namespace telemesh {

namespace {

/// What an older server is to send.
Subscription plain_subscription(const ReceptionOptions& options) {
  const bool is_light = options.pinned.value_or(StreamLevel::kFull) != StreamLevel::kFull;
  const Track full = options.takes_jpeg ? Track::kMeshJpeg : Track::kMesh;
  return {{is_light ? light_track_of(full) : full}, options.tracks};
}

}  // namespace

RoomViewer::RoomViewer(EventLoop& loop, const ClientOptions& client, const std::string& name,
                       const ReceptionOptions& options, Callbacks callbacks)
    : loop_(&loop),
      client_(client),
      callbacks_(std::move(callbacks)),
      reception_(options),
      timer_(loop) {
  open_poses();
  main_.emplace(
      loop, client,
      Hello{.name = name, .subscription = plain_subscription(options), .is_measured = true},
      RoomClient::Callbacks{
          .on_control = [this](const Control& control) { hear(Line::kMain, control); },
          .on_packet = [this](const SharedPacket& packet) { take(Line::kMain, packet); },
          .on_lost =
              [this] {
                reception_.on_lost(Line::kMain);
                if (callbacks_.on_lost) callbacks_.on_lost();
              },
          .on_end = callbacks_.on_end});
  tick();
}

void RoomViewer::open_poses() {
  poses_.emplace(
      *loop_, client_.for_companion(), Hello{.subscription = {{}, {}}, .is_companion = true},
      RoomClient::Callbacks{
          .on_control = [this](const Control& control) { hear(Line::kPoses, control); },
          .on_packet = [this](const SharedPacket& packet) { take(Line::kPoses, packet); },
          .on_lost = [this] { reception_.on_lost(Line::kPoses); }});
}

void RoomViewer::hear(Line line, const Control& control) {
  const auto* welcome = std::get_if<Welcome>(&control);
  if (welcome == nullptr) return;
  if (welcome->adapts) reception_.on_welcome(line, steady_time_us());
  if (line == Line::kMain) {
    adapts_ = welcome->adapts;
    if (adapts_ && !poses_) open_poses();
    if (!adapts_) poses_.reset();
    if (!adapts_ && !std::exchange(is_seated_, true) && callbacks_.on_seated)
      callbacks_.on_seated();
  }
  obey();
}

void RoomViewer::take(Line line, const SharedPacket& packet) {
  const MessageHeader& header = packet->header;
  const NamedAssetCollector::News news =
      reception_.add(line, {header, packet->payload()}, steady_time_us());
  if ((news.arrived || !news.problem.empty()) && callbacks_.on_asset)
    callbacks_.on_asset(header.sender, news);
  if (header.track == Track::kNamedAsset) last_piece_ = current_moment();
  const bool is_for_link = header.track == kReportTrack || header.track == kPaddingTrack ||
                           header.track == Track::kNamedAsset;
  if (!is_for_link && callbacks_.on_packet) callbacks_.on_packet(line, packet);
  obey();
}

void RoomViewer::obey() {
  Reception::Orders orders = reception_.take_orders(steady_time_us());
  for (std::string& text : orders.texts[static_cast<std::size_t>(Line::kMain)])
    main_->send_text(std::move(text));
  for (std::string& text : orders.texts[static_cast<std::size_t>(Line::kPoses)]) {
    if (poses_) poses_->send_text(std::move(text));
  }
  if (orders.reopens_main) main_->reopen();
  if (reception_.has_subscribed() && !std::exchange(is_seated_, true) && callbacks_.on_seated)
    callbacks_.on_seated();
}

void RoomViewer::tick() {
  obey();
  timer_.start(std::chrono::milliseconds(Reception::kTickUs / 1000), [this] { tick(); });
}

}  // namespace telemesh
