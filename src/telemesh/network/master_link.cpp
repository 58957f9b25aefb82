#include "telemesh/network/master_link.h"

#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/network/secrets.h"

namespace telemesh {

MasterLink::MasterLink(const ClientOptions& options, const NodeCard& card,
                       const std::string& camera, const std::filesystem::path& folder,
                       bool frees_gathered, Progress& progress)
    : progress_(&progress), frees_gathered_(frees_gathered), files_(folder, camera) {
  RoomClient::Callbacks callbacks{
      .on_control = [this, card](const Control& control) { on_control(control, card); },
      .next_packet = [this] { return next_packet(); },
      .on_lost =
          [this] {
            const std::lock_guard lock(mutex_);
            is_connected_ = false;
            frames_.clear();
          },
      .on_end =
          [this](const std::string& failure) {
            const std::lock_guard lock(mutex_);
            failure_ = failure;
          },
      .on_text =
          [this](std::string_view text) {
            if (const Result<NodeMessage> message = read_node_message(text)) on_message(*message);
          },
      .on_retry =
          [this, where = options.url.shown()](std::string_view reason) {
            if (std::exchange(last_complaint_, reason) == reason) return;
            progress_->warn(fmt::format("Waiting for the master at {}: {}.", where, reason));
          }};
  loop_.call([&] {
    client_.emplace(loop_, options,
                    Hello{.role = RoomRole::kNode, .sender = random_sender_number()},
                    std::move(callbacks));
    tick();
  });
}

MasterLink::~MasterLink() {
  loop_.call([&] {
    client_.reset();
    ticker_.cancel();
  });
  loop_.stop();
}

void MasterLink::on_control(const Control& control, const NodeCard& card) {
  if (!std::holds_alternative<Welcome>(control)) return;
  files_.forget_requests();
  client_->send_text(write_node_message(card));
  send_status();
  ticks_ = unanswered_ = 0;
  const std::lock_guard lock(mutex_);
  is_connected_ = true;
}

void MasterLink::on_message(const NodeMessage& message) {
  const std::int64_t now_us = steady_time_us();
  if (const auto* request = std::get_if<PieceRequest>(&message)) {
    files_.request(*request);
    return client_->wake();
  }
  std::unique_lock lock(mutex_);
  if (const auto* time = std::get_if<TimeQuestion>(&message)) {
    unanswered_ = std::max(unanswered_ - 1, 0);
    const bool was_known = clock_.is_known();
    clock_.add(time->node_us, time->master_us, now_us);
    if (!was_known && clock_.is_known()) {
      progress_->note(fmt::format("In step with the master, to within {:.1f} ms.",
                                  static_cast<double>(clock_.doubt_us()) / 1000));
    }
  } else if (const auto* orders = std::get_if<NodeOrders>(&message)) {
    orders_ = *orders;
    last_complaint_.clear();
  } else if (const auto* question = std::get_if<FileQuestion>(&message)) {
    if (open_takes_.contains(question->take_id) || orders_.take_id == question->take_id) return;
    lock.unlock();
    files_.ask(question->take_id);
  } else if (const auto* receipt = std::get_if<FileReceipt>(&message)) {
    gathered_.insert(receipt->take_id);
    lock.unlock();
    progress_->note(fmt::format("The master has gathered {}.", receipt->take_id));
    if (frees_gathered_) files_.remove(receipt->take_id);
  }
}

void MasterLink::send_status() {
  std::unique_lock lock(mutex_);
  NodeStatus status = status_;
  status.is_synchronized = clock_.is_known();
  status.clock_doubt_us = clock_.doubt_us();
  status.drift_ppm = clock_.master_from_node().drift_ppm;
  status.unsent = unsent_;
  lock.unlock();
  status.trouble = printable(status.trouble.empty() ? file_trouble_ : status.trouble, 600);
  client_->send_text(write_node_message(status));
}

void MasterLink::tick() {
  // The master allows twenty texts a second.
  constexpr int kEagerTicks = 20;
  // What piles up on a stalled link arrives at once, and must stay within the master's burst.
  constexpr int kMostUnanswered = 20;
  if (unanswered_ < kMostUnanswered && ticks_ % 5 == 0) send_status();
  if (unanswered_ < kMostUnanswered && (ticks_ < kEagerTicks || ticks_ % 2 == 0)) {
    ++unanswered_;
    client_->send_text(write_node_message(TimeQuestion{steady_time_us()}));
  }
  ticks_ = ticks_ + 1 < 2 * kEagerTicks ? ticks_ + 1 : kEagerTicks;
  try {
    if (const std::optional<FileOffer> offer = files_.take_offer()) {
      client_->send_text(write_node_message(*offer));
      file_trouble_.clear();
    }
  } catch (const InputError& error) {
    if (std::exchange(file_trouble_, error.what()) != error.what()) progress_->warn(error.what());
  }
  client_->wake();
  ticker_.start(std::chrono::milliseconds(50), [this] { tick(); });
}

SharedPacket MasterLink::next_packet() {
  std::unique_lock lock(mutex_);
  const std::size_t piece_size = files_.next_size();
  if (piece_size > 0 && (is_pieces_turn_ || frames_.empty())) {
    lock.unlock();
    if (!bytes_.allows(static_cast<double>(MessageHeader::kSize + piece_size))) return nullptr;
    is_pieces_turn_ = false;
    return files_.next_piece();
  }
  if (frames_.empty() || !bytes_.allows(static_cast<double>(frames_.front()->bytes.size())))
    return nullptr;
  is_pieces_turn_ = true;
  ++sent_;
  SharedPacket packet = std::move(frames_.front());
  frames_.pop_front();
  return packet;
}

void MasterLink::send(const PackedFrame& frame) {
  constexpr std::size_t kMostWaitingFrames = 3;
  SharedPacket packet = frame_packet(frame);
  const std::lock_guard lock(mutex_);
  if (!is_connected_) return;
  if (!packet || frames_.size() == kMostWaitingFrames) ++unsent_;
  if (!packet) return;
  if (frames_.size() == kMostWaitingFrames) frames_.pop_front();
  frames_.push_back(std::move(packet));
  loop_.post([this] {
    if (client_) client_->wake();
  });
}

MasterLink::Brief MasterLink::brief() {
  const std::lock_guard lock(mutex_);
  if (failure_) throw InputError("{}", *failure_);
  if (!orders_.take_id.empty()) open_takes_.insert(orders_.take_id);
  return {orders_, clock_.is_known() ? std::optional(clock_.master_from_node()) : std::nullopt};
}

void MasterLink::release(const std::string& take_id) {
  const std::lock_guard lock(mutex_);
  open_takes_.erase(take_id);
}

bool MasterLink::is_gathered(const std::string& take_id) const {
  const std::lock_guard lock(mutex_);
  return gathered_.contains(take_id);
}

std::int64_t MasterLink::master_now_us() const {
  const std::lock_guard lock(mutex_);
  return clock_.is_known() ? clock_.master_from_node()(steady_time_us()) : unix_time_us();
}

void MasterLink::report(const NodeStatus& status) {
  const std::lock_guard lock(mutex_);
  status_ = status;
}

std::uint64_t MasterLink::sent() const {
  const std::lock_guard lock(mutex_);
  return sent_;
}

std::uint64_t MasterLink::unsent() const {
  const std::lock_guard lock(mutex_);
  return unsent_;
}

}  // namespace telemesh
