#include "telemesh/playback/reception.h"

#include <fmt/format.h>
#include <utility>

namespace telemesh {

namespace {

constexpr auto kMainLine = static_cast<std::size_t>(Line::kMain);
constexpr auto kPosesLine = static_cast<std::size_t>(Line::kPoses);

std::string names_as_json(const std::vector<Track>& tracks) {
  std::string list;
  for (const Track track : tracks)
    list += fmt::format(R"({}"{}")", list.empty() ? "" : ",", name_of(track));
  return "[" + list + "]";
}

std::string subscribe_text(const std::vector<Track>& ladder, const std::vector<Track>& tracks) {
  return fmt::format(R"({{"type":"subscribe","chooses":true,"ladder":{},"tracks":{}}})",
                     names_as_json(ladder), names_as_json(tracks));
}

}  // namespace

void Reception::on_welcome(Line line, std::int64_t now_us) {
  state(line) = {true, {}};
  subscribed_[static_cast<std::size_t>(line)].clear();
  if (line != Line::kMain) return;
  burst_.emplace(now_us);
  assets_.tell_again();
}

void Reception::on_lost(Line line) { state(line).is_open = false; }

NamedAssetCollector::News Reception::add(Line line, const Message& message, std::int64_t now_us) {
  for (LineState& each : lines_) each.gauge.note_time(now_us);
  const MessageHeader& header = message.header;
  LinkGauge& gauge = state(line).gauge;
  gauge.count(MessageHeader::kSize + message.payload.size(), now_us);
  if (header.track == kReportTrack) {
    if (const Result<LinkReport> report = read_link_report(message.payload)) {
      gauge.answer(report->answers, now_us, report->waited_us);
      if (line == Line::kMain) offer_ = report->offer;
    }
  } else if (header.track == kPaddingTrack) {
    if (burst_ && line == Line::kMain) burst_->add(now_us);
  } else if (line == Line::kMain || header.track == Track::kPose) {
    note_frame(header, now_us);
  }
  return assets_.add(message);
}

void Reception::note_frame(const MessageHeader& header, std::int64_t now_us) {
  constexpr std::size_t kMostPictures = 256;
  if (header.track == Track::kPerformer && header.is_last) pictures_.erase(header.sender);
  if (header.track != Track::kPose && !is_mesh_track(header.track)) return;
  if (pictures_.size() == kMostPictures) pictures_.clear();
  PictureChoice& picture = pictures_[header.sender];
  header.track == Track::kPose ? picture.add_pose(header.timestamp_us, now_us)
                               : picture.add_mesh(header.timestamp_us);
  picture.update(now_us, level() != StreamLevel::kPoses, choice_.is_pinned());
}

bool Reception::shows_poses(std::uint32_t sender) const {
  const auto found = pictures_.find(sender);
  return found != pictures_.end() && found->second.shows_poses();
}

LinkState Reception::link_state(std::int64_t now_us) const {
  const bool lacks_figure = offer_.poses > 0 && !assets_.holds_advised();
  return {.now_us = now_us,
          .main = &lines_[kMainLine].gauge,
          .poses = lines_[kPosesLine].is_open ? &lines_[kPosesLine].gauge : nullptr,
          .offer = offer_,
          .is_fetching = lacks_figure || assets_.is_waiting(),
          // They are of no use yet, and would leave the first mesh a fraction of the link.
          .are_poses_held_back = lacks_figure && choice_.is_narrow()};
}

std::string Reception::main_subscription() const {
  const Track full = options_.takes_jpeg ? Track::kMeshJpeg : Track::kMesh;
  const Track light = light_track_of(full);
  // A sender who lacks the first of a ladder is shown by the next.
  std::vector<Track> ladder = {light, full};
  if (level() == StreamLevel::kFull) ladder = {full, light};
  if (level() == StreamLevel::kLight && choice_.is_pinned()) ladder = {light};
  if (level() == StreamLevel::kPoses) ladder.insert(ladder.begin(), Track::kPose);
  if (level() == StreamLevel::kFull) ladder.push_back(Track::kSpectral);
  ladder.push_back(Track::kSpectralLight);
  std::vector<Track> tracks;
  for (int number = 1; number < 256; ++number) {
    const auto track = static_cast<Track>(number);
    if (options_.tracks.has(track) && !name_of(track).empty() &&
        !(track == Track::kAudio && choice_.is_narrow()))
      tracks.push_back(track);
  }
  return subscribe_text(ladder, tracks);
}

void Reception::subscribe(Line line, std::string text, Orders& orders) {
  const auto index = static_cast<std::size_t>(line);
  if (text == subscribed_[index]) return;
  subscribed_[index] = text;
  orders.texts[index].push_back(std::move(text));
}

void Reception::steer_main(const LinkState& link, Orders& orders) {
  std::vector<std::string>& texts = orders.texts[kMainLine];
  LinkGauge& gauge = state(Line::kMain).gauge;
  // A server takes 20 texts a second.
  constexpr std::int64_t kHoldingsIntervalUs = 150'000;
  if (!has_subscribed() || link.now_us - told_holdings_us_ >= kHoldingsIntervalUs) {
    if (std::optional<std::string> text = assets_.take_text()) {
      texts.push_back(*std::move(text));
      told_holdings_us_ = link.now_us;
    }
  }
  if (gauge.is_due(link.now_us, choice_.main_interval_us())) {
    texts.push_back(fmt::format(
        R"({{"type":"feedback","number":{},"rate":{},"until":{}{}}})", gauge.ask(link.now_us),
        static_cast<std::int64_t>(choice_.spare_rate()), gauge.bytes() + choice_.window(link),
        choice_.is_probing() ? R"(,"pads":true)" : ""));
  }
  // After the feedback, whose answer would else wait behind the first group.
  subscribe(Line::kMain, main_subscription(), orders);
}

void Reception::steer_poses(const LinkState& link, Orders& orders) {
  LinkGauge& gauge = state(Line::kPoses).gauge;
  if (gauge.is_due(link.now_us, choice_.poses_interval_us())) {
    orders.texts[kPosesLine].push_back(
        fmt::format(R"({{"type":"feedback","number":{}}})", gauge.ask(link.now_us)));
  }
  std::vector<Track> tracks;
  if (!link.are_poses_held_back) tracks.push_back(Track::kPose);
  subscribe(Line::kPoses, subscribe_text({}, tracks), orders);
}

Reception::Orders Reception::take_orders(std::int64_t now_us) {
  for (LineState& each : lines_) each.gauge.note_time(now_us);
  Orders orders;
  const std::optional<double> first_rate = burst_ ? burst_->bits_per_second(now_us) : std::nullopt;
  if (first_rate) {
    choice_.start(*first_rate, offer_, now_us);
    burst_.reset();
  } else if (now_us - steered_us_ < kTickUs / 2) {
    return orders;
  }
  steered_us_ = now_us;
  const bool is_main_ready = state(Line::kMain).is_open && !burst_;
  if (is_main_ready) orders.reopens_main = choice_.update(link_state(now_us));
  const LinkState link = link_state(now_us);
  if (orders.reopens_main) {
    orders.texts[kMainLine].emplace_back(R"({"type":"reset"})");
    on_lost(Line::kMain);
  } else if (is_main_ready) {
    steer_main(link, orders);
  }
  // Poses are of no use before a first mesh, and would disturb the first measure of the link.
  if (link.poses != nullptr && choice_.has_started()) steer_poses(link, orders);
  for (auto& [sender, picture] : pictures_)
    picture.update(now_us, level() != StreamLevel::kPoses, choice_.is_pinned());
  return orders;
}

}  // namespace telemesh
