#include "telemesh/network/node_desk.h"

#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/io/rig_file.h"
#include "telemesh/network/gathering.h"

namespace telemesh {
namespace {

constexpr std::chrono::seconds kLongestNodeSilence{2};

Dismissal not_understood(std::string_view why) {
  return {"protocol", fmt::format("Not understood: {}.", why)};
}

}  // namespace

std::int64_t master_time_us() {
  static const std::int64_t offset_us = unix_time_us() - steady_time_us();
  return steady_time_us() + offset_us;
}

/// Serves one node's connection.
class NodeDesk::Attendant final : public CrewMember {
 public:
  Attendant(NodeDesk& desk, std::uint32_t sender, CrewLine& line)
      : desk_(&desk), sender_(sender), line_(&line) {}

  ~Attendant() override {
    const std::lock_guard lock(desk_->mutex_);
    Seat* seat = own_seat();
    if (seat == nullptr) return;
    seat->attendant = nullptr;
    desk_->grouper_.remove(name_);
    desk_->log_(fmt::format("The node of {} has left.", name_));
  }

  Verdict on_text(std::string_view text) override {
    const Result<NodeMessage> message = read_node_message(text);
    if (!message) return not_understood(message.error().message);
    const auto* card = std::get_if<NodeCard>(&*message);
    if (name_.empty() != (card != nullptr))
      return not_understood("a node names its camera first, and once");
    if (card != nullptr) return seat_node(*card);
    if (const auto* time = std::get_if<TimeQuestion>(&*message)) {
      line_->say(write_node_message(TimeQuestion{time->node_us, master_time_us()}));
    } else if (const auto* offer = std::get_if<FileOffer>(&*message)) {
      gathering_->on_offer(*offer);
    }
    const std::lock_guard lock(desk_->mutex_);
    Seat* seat = hear();
    if (const auto* status = std::get_if<NodeStatus>(&*message);
        status != nullptr && seat != nullptr) {
      if (!status->trouble.empty() && status->trouble != seat->view.status.trouble) {
        desk_->log_(fmt::format("The node of {} is in trouble: {}", name_, status->trouble));
      }
      seat->view.status = *status;
      if (!seat->locks_exposure) seat->locks_exposure = status->is_exposure_locked;
    }
    return std::nullopt;
  }

  Verdict on_packet(const Packet& packet) override {
    if (name_.empty()) return not_understood("a node names its camera first");
    if (packet.header.track == kPieceTrack) gathering_->on_piece(packet);
    if (packet.header.track != kFrameTrack) return std::nullopt;
    Result<PackedFrame> frame = read_frame_packet(packet);
    if (!frame) return not_understood(frame.error().message);
    const std::lock_guard lock(desk_->mutex_);
    if (Seat* seat = hear()) {
      seat->view.latest = std::make_shared<const PackedFrame>(*std::move(frame));
      desk_->grouper_.add(name_, seat->view.latest, seat->view.status.period_us, master_time_us());
      desk_->form_groups();
    }
    return std::nullopt;
  }

  Verdict tick() override {
    if (name_.empty()) return std::nullopt;
    NodeOrders orders;
    {
      const std::lock_guard lock(desk_->mutex_);
      const Seat* seat = own_seat();
      if (seat == nullptr)
        return Dismissal{"replaced", "Another node has taken this camera's name."};
      desk_->form_groups();
      if (!seat->locks_exposure) return std::nullopt;
      orders = desk_->orders_;
      orders.locks_exposure = *seat->locks_exposure;
    }
    if (const std::optional<TakeEntry> take = desk_->ledger_->running()) {
      orders.take_id = take->id;
      orders.start_us = take->start_us;
      try {
        desk_->ledger_->join(name_);
      } catch (const InputError& error) {
        desk_->log_(error.what());
      }
    }
    if (std::exchange(orders_, orders) != orders) line_->say(write_node_message(orders));
    gathering_->tick();
    return std::nullopt;
  }

 private:
  /// Null if it has none, or another connection has taken it.
  [[nodiscard]] Seat* own_seat() const {
    const auto found = desk_->seats_.find(name_);
    return found != desk_->seats_.end() && found->second.attendant == this ? &found->second
                                                                           : nullptr;
  }

  [[nodiscard]] Seat* hear() const {
    Seat* seat = own_seat();
    if (seat != nullptr) seat->heard = current_moment();
    return seat;
  }

  [[nodiscard]] Verdict make_room_for(const std::string& name) const {
    std::map<std::string, Seat>& seats = desk_->seats_;
    for (const auto& [other, seat] : seats) {
      const bool is_alive =
          seat.attendant != nullptr && current_moment() - seat.heard < kLongestNodeSilence;
      if (to_lower(other) != to_lower(name) || !is_alive || seat.sender == sender_) continue;
      return Dismissal{
          "busy",
          fmt::format("A camera named {} is connected already. Give each node its own --name.",
                      other)};
    }
    if (seats.contains(name) || seats.size() < kMostNodes) return std::nullopt;
    if (std::erase_if(seats, [](const auto& entry) { return entry.second.attendant == nullptr; }) >
        0)
      return std::nullopt;
    return Dismissal{"busy", fmt::format("A master takes at most {} nodes.", kMostNodes)};
  }

  Verdict seat_node(const NodeCard& card) {
    Camera camera;
    try {
      camera = parse_rig(card.rig, "The node's camera").cameras[0];
      ok_or_throw(check_plain_name(camera.name), "A camera's name");
    } catch (const InputError& error) {
      return Dismissal{"protocol", printable(error.what(), 400)};
    }
    const std::lock_guard lock(desk_->mutex_);
    if (Verdict refusal = make_room_for(camera.name)) return refusal;
    name_ = camera.name;
    Seat& seat = desk_->seats_[name_];
    if (std::exchange(seat.rig_text, card.rig) != card.rig) ++desk_->revision_;
    seat.view = {std::move(camera), card.device, card.can_lock_exposure};
    seat.sender = sender_;
    seat.attendant = this;
    seat.heard = current_moment();
    gathering_.emplace(name_, *desk_->ledger_, *line_);
    desk_->log_(fmt::format("The node of {} has joined: {}.", name_, card.device));
    return std::nullopt;
  }

  NodeDesk* desk_;
  std::uint32_t sender_;
  CrewLine* line_;
  /// These two are there once the node is seated.
  std::string name_;
  std::optional<Gathering> gathering_;
  /// The last that were sent.
  std::optional<NodeOrders> orders_;
};

std::unique_ptr<CrewMember> NodeDesk::admit(const Hello& hello, CrewLine& line) {
  return std::make_unique<Attendant>(*this, hello.sender, line);
}

std::vector<NodeView> NodeDesk::nodes() const {
  const std::lock_guard lock(mutex_);
  std::vector<NodeView> views;
  for (const auto& [name, seat] : seats_) {
    views.push_back(seat.view);
    if (current_moment() - seat.heard > kLongestNodeSilence)
      views.back().state = NodeView::State::kSilent;
    if (seat.attendant == nullptr) views.back().state = NodeView::State::kLost;
  }
  return views;
}

int NodeDesk::revision() const {
  const std::lock_guard lock(mutex_);
  return revision_;
}

void NodeDesk::order_frames(std::int64_t interval_us, bool is_stage_empty) {
  const std::lock_guard lock(mutex_);
  orders_ = {.interval_us = interval_us, .is_stage_empty = is_stage_empty};
}

void NodeDesk::lock_exposure(const std::string& camera, bool is_locked) {
  const std::lock_guard lock(mutex_);
  for (auto& [name, seat] : seats_) {
    if (camera.empty() || camera == name) seat.locks_exposure = is_locked;
  }
}

void NodeDesk::forget(const std::string& camera) {
  const std::lock_guard lock(mutex_);
  const auto seat = seats_.find(camera);
  if (seat == seats_.end() || seat->second.attendant != nullptr) return;
  seats_.erase(seat);
  ++revision_;
}

void NodeDesk::form_groups() {
  while (std::optional<PackedGroup> group = grouper_.next(master_time_us())) {
    const std::int64_t first_us = group->frames.begin()->second->timestamp_us;
    for (const auto& [name, frame] : group->frames)
      seats_.at(name).view.skew_us = frame->timestamp_us - first_us;
    newest_ = std::move(group);
    has_group_.notify_all();
  }
}

std::optional<PackedGroup> NodeDesk::wait_for_group(int after,
                                                    std::chrono::milliseconds timeout) const {
  std::unique_lock lock(mutex_);
  const auto is_new = [&] { return newest_ && newest_->number > after; };
  return has_group_.wait_for(lock, timeout, is_new) ? newest_ : std::nullopt;
}

}  // namespace telemesh
