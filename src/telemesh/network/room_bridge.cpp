#include "telemesh/network/room_bridge.h"

#include <algorithm>

#include "telemesh/core/bytes.h"
#include "telemesh/network/bus.h"
#include "telemesh/network/limits.h"
#include "telemesh/network/secrets.h"

namespace telemesh {
namespace {

constexpr std::uint8_t kPieceVersion = 1;
constexpr std::size_t kPieceHeader = 18;
constexpr std::uint8_t kEndsMessage = 1;
constexpr std::uint8_t kIsReplay = 2;
constexpr std::uint8_t kBeginsReplay = 4;
constexpr std::chrono::milliseconds kLeastReplayInterval{250};

bool has_seats(const Presence& presence) {
  return presence.roster.viewers + presence.companions > 0;
}

}  // namespace

std::string RoomBridge::subject_of(std::string_view name) { return "telemesh.v1." + hex_of(name); }

RoomBridge::RoomBridge(std::string_view name, Room& room, Bus& bus)
    : room_(&room),
      bus_(&bus),
      data_subject_(subject_of(name) + ".data"),
      presence_subject_(subject_of(name) + ".presence"),
      needs_subject_(subject_of(name) + ".needs"),
      id_((std::uint64_t{random_sender_number()} << 21) ^ random_sender_number()) {
  bus.subscribe(presence_subject_);
  room.relay_to([this](const SharedPacket& packet) { relay(packet); });
  room.relay_edits_to(
      [this](const CageEdit& edit) { bus_->publish(needs_subject_, write_control(edit)); });
}

RoomBridge::~RoomBridge() {
  room_->relay_to(nullptr);
  room_->relay_edits_to(nullptr);
  bus_->publish(presence_subject_, write_control(Presence{.edge = id_}));
  bus_->unsubscribe(presence_subject_);
  if (follows_) bus_->unsubscribe(data_subject_);
  if (hears_needs_) bus_->unsubscribe(needs_subject_);
}

void RoomBridge::relay(const SharedPacket& packet) {
  if (is_watched_elsewhere_) {
    send_pieces(packet->bytes, 0);
  } else {
    ++sequence_;  // So that an edge that we had given up on sees the gap.
  }
}

void RoomBridge::send_pieces(std::string_view message, std::uint8_t flags) {
  for (bool is_done = false; !is_done;) {
    const std::string_view part = message.substr(0, Bus::kLargestMessage - kPieceHeader);
    message.remove_prefix(part.size());
    is_done = message.empty();
    std::string piece;
    ByteWriter writer(piece);
    writer.write<std::uint8_t>(kPieceVersion);
    writer.write<std::uint8_t>(static_cast<std::uint8_t>(flags | (is_done ? kEndsMessage : 0)));
    writer.write<std::uint64_t>(id_);
    writer.write<std::uint64_t>(sequence_++);
    bus_->publish(data_subject_, piece.append(part));
  }
}

void RoomBridge::replay_if_asked(Moment now) {
  if (!is_replay_asked_ || now - last_replay_ < kLeastReplayInterval) return;
  is_replay_asked_ = false;
  last_replay_ = now;
  send_pieces({}, kBeginsReplay);
  const auto replay = [&](const SharedPacket& packet) { send_pieces(packet->bytes, kIsReplay); };
  room_->for_each_own_packet(replay);
  for (const auto& [sender, shelf] : room_->shelves()) {
    if (room_->is_own(sender)) room_->store().for_each_first(sender, replay);
  }
}

void RoomBridge::send_assets(const Presence& presence) {
  std::size_t sent = 0;
  for (const auto& [sender, held] : presence.assets) {
    const auto pieces = room_->is_own(sender) ? room_->asset_of(sender) : nullptr;
    for (std::size_t i = held; pieces && i < pieces->size() && sent < Bus::kMostPiecesInAnswer;
         ++i, ++sent) {
      send_pieces((*pieces)[i]->bytes, 0);
    }
  }
}

void RoomBridge::receive(std::string_view subject, std::string_view bytes, Moment now) {
  if (subject == data_subject_ && follows_) take_piece(bytes, now);
  if (subject != presence_subject_ && subject != needs_subject_) return;
  const Result<Control> control = read_control(bytes);
  if (const Needs* needs = control ? std::get_if<Needs>(&*control) : nullptr)
    take_needs(*needs, now);
  if (const CageEdit* edit = control ? std::get_if<CageEdit>(&*control) : nullptr) {
    if (room_->is_own(edit->sender)) room_->edit(*edit);
  }
  if (const Presence* presence = control ? std::get_if<Presence>(&*control) : nullptr) {
    take_presence(*presence, now);
  }
}

void RoomBridge::take_needs(const Needs& needs, Moment now) {
  if (!room_->is_own(needs.sender) || !room_->shelves().contains(needs.sender)) return;
  // Advice that is fresh will not be asked for again, so the asker may have missed it.
  const AssetShelf& shelf = room_->shelves()[needs.sender];
  for (const Holdings& question : needs.questions) {
    const std::optional<AssetKey> key = shelf.advice_for(question.digest(), now);
    if (key && !shelf.is_open(question.digest(), now))
      relay(advice_packet(needs.sender, {question.digest(), *key}));
  }
  room_->store().add_questions(needs);
  room_->store().for_each_lacked(needs, [&](const SharedPacket& piece) { relay(piece); });
}

void RoomBridge::take_presence(Presence presence, Moment now) {
  const std::uint64_t id = presence.edge;
  const bool is_new = !edges_.contains(id);
  Edge& edge = edges_[id];
  if (std::ranges::count(presence.lacks, id_) > 0 ||
      (has_seats(presence) && !has_seats(edge.presence))) {
    is_replay_asked_ = true;
  }
  drop_senders(
      [&](std::uint32_t sender, std::uint64_t origin) {
        return origin == id && std::ranges::count(presence.senders, sender) == 0;
      },
      now);
  const bool misses_one = std::ranges::any_of(presence.senders, [&](std::uint32_t sender) {
    return !room_->is_showing(sender) && !room_->is_own(sender);
  });
  edge.presence = std::move(presence);
  edge.last_heard = now;
  if (misses_one || edge.expected < edge.presence.sequence) lose_track_of(id);
  count_elsewhere();
  replay_if_asked(now);
  send_assets(edge.presence);
  // A newcomer with senders should not have to wait to hear of the viewers here.
  if (is_new) announced_.clear();
}

void RoomBridge::take_piece(std::string_view bytes, Moment now) {
  ByteReader reader(bytes);
  const auto version = reader.read<std::uint8_t>();
  const auto flags = reader.read<std::uint8_t>();
  const auto id = reader.read<std::uint64_t>();
  const auto sequence = reader.read<std::uint64_t>();
  if (reader.has_failed() || version != kPieceVersion) return;
  Edge& edge = edges_[id];
  edge.last_heard = now;
  if (sequence == 0) edge.expected = 0;
  if (edge.expected &&
      (sequence != *edge.expected || edge.message.size() > ServerLimits::kLargestMessage)) {
    lose_track_of(id);
    if ((flags & kBeginsReplay) == 0) announce(now);
  }
  if ((flags & kBeginsReplay) != 0) {
    edge.takes_replay = !edge.expected;
    edge.expected = sequence + 1;
    return;
  }
  if (!edge.expected) return;
  edge.expected = sequence + 1;
  if ((flags & kIsReplay) != 0 && !edge.takes_replay) return;
  edge.message += bytes.substr(kPieceHeader);
  if ((flags & kEndsMessage) != 0) take_message(id, std::exchange(edge.message, {}), now);
}

void RoomBridge::take_message(std::uint64_t edge, std::string message, Moment now) {
  const Result<SharedPacket> packet = make_packet(std::move(message));
  if (!packet) {
    lose_track_of(edge);
    return;
  }
  const MessageHeader& header = (*packet)->header;
  if (room_->is_own(header.sender)) return;
  if (header.track == Track::kPerformer && !header.is_last) origins_[header.sender] = edge;
  const auto origin = origins_.find(header.sender);
  if (origin == origins_.end() || origin->second != edge) return;
  if (is_farewell(header)) origins_.erase(origin);
  room_->publish(*packet, now);
}

void RoomBridge::lose_track_of(std::uint64_t edge) {
  edges_[edge].expected.reset();
  edges_[edge].message = {};
  for (const auto& [sender, origin] : origins_) {
    if (origin == edge && !room_->is_own(sender)) room_->interrupt(sender);
  }
}

void RoomBridge::drop_senders(FunctionRef<bool(std::uint32_t, std::uint64_t)> is_gone, Moment now) {
  std::erase_if(origins_, [&](const auto& entry) {
    if (!is_gone(entry.first, entry.second)) return false;
    if (!room_->is_own(entry.first)) room_->publish(farewell_packet(entry.first, true), now);
    return true;
  });
}

void RoomBridge::count_elsewhere() {
  Roster roster;
  TrackSet demand;
  std::size_t companions = 0;
  for (const auto& [id, edge] : edges_) {
    companions += edge.presence.companions;
    if (!edge.presence.assets.empty()) demand.add(Track::kAsset);
    roster.add(edge.presence.roster);
    demand.add(edge.presence.demand);
  }
  is_watched_elsewhere_ = is_young_ || roster.viewers + companions > 0;
  room_->set_elsewhere(std::move(roster), demand, companions);
}

void RoomBridge::announce(Moment now) {
  Presence presence = room_->presence();
  presence.edge = id_;
  for (const auto& [id, edge] : edges_) {
    if (follows_ && !edge.expected && !edge.presence.senders.empty()) presence.lacks.push_back(id);
  }
  std::string text = write_control(presence);
  if (text == announced_ && now - last_announced_ < kPresenceInterval) return;
  announced_ = std::move(text);
  presence.sequence = sequence_;
  last_announced_ = now;
  bus_->publish(presence_subject_, write_control(presence));
}

void RoomBridge::refresh(Moment now) {
  born_ = born_.value_or(now);
  is_young_ = now - *born_ < 2 * kPresenceInterval;
  if (const bool has_senders = room_->sender_count() > 0; has_senders != hears_needs_) {
    hears_needs_ = has_senders;
    hears_needs_ ? bus_->subscribe(needs_subject_) : bus_->unsubscribe(needs_subject_);
  }
  if (const bool has_viewers = room_->seat_count() > 0; has_viewers != follows_) {
    follows_ = has_viewers;
    follows_ ? bus_->subscribe(data_subject_) : bus_->unsubscribe(data_subject_);
    for (const auto& [id, edge] : edges_) lose_track_of(id);
  }
  std::erase_if(edges_, [&](const auto& entry) { return now - entry.second.last_heard > kExpiry; });
  drop_senders(
      [&](std::uint32_t, std::uint64_t edge) { return !follows_ || !edges_.contains(edge); }, now);
  count_elsewhere();
  replay_if_asked(now);
  announce(now);
}

}  // namespace telemesh
