#include "telemesh/network/node_files.h"

#include "telemesh/core/input_error.h"
#include "telemesh/io/camera_recorder.h"
#include "telemesh/io/open_footage.h"

namespace telemesh {
namespace {

/// Without the gaps that are more than dropped frames.
std::int64_t time_covered_us(std::span<const std::int64_t> times_us) {
  const std::int64_t period_us = frame_period_us(times_us);
  std::int64_t sum_us = times_us.empty() ? 0 : period_us;
  for (std::size_t i = 1; i < times_us.size(); ++i) {
    sum_us += std::min(times_us[i] - times_us[i - 1], 500'000 + period_us);
  }
  return sum_us;
}

}  // namespace

void NodeFiles::ask(const std::string& take_id) {
  is_offer_due_ = true;
  if (offer_ && offer_->take_id == take_id && (check_ || file_)) return;
  offer_ = {take_id};
  requests_.clear();
  file_.reset();
  check_.reset();
  const std::filesystem::path path = path_of(take_id);
  if (std::error_code ignored; !std::filesystem::exists(path, ignored)) return;
  check_.emplace(path, [this, path] {
    covered_us_ = 0;
    try {
      covered_us_ = time_covered_us(open_footage(path).at(0).depth_times_us);
      finish_recording(path);
    } catch (const InputError&) {
      // Whatever the file holds is gathered all the same.
      return;
    }
  });
}

std::optional<FileOffer> NodeFiles::take_offer() {
  if (check_) {
    const auto result = check_->result();
    if (!result) return std::nullopt;
    check_.reset();
    is_offer_due_ = false;
    const ChecksumJob::Sum sum = value_or_throw(*result, "A recording cannot be offered");
    file_.emplace(path_of(offer_->take_id));
    return offer_ = {offer_->take_id, sum.size, sum.sha256, covered_us_};
  }
  return std::exchange(is_offer_due_, false) ? offer_ : std::nullopt;
}

void NodeFiles::request(const PieceRequest& request) {
  constexpr std::size_t kMostRequests = 256;
  if (file_ && request.size > 0 && requests_.size() < kMostRequests) requests_.push_back(request);
}

SharedPacket NodeFiles::next_piece() {
  const PieceRequest request = requests_.front();
  requests_.pop_front();
  try {
    return piece_packet(request.offset, file_->read(request.offset, request.size));
  } catch (const InputError&) {
    return piece_packet(request.offset, {});
  }
}

void NodeFiles::remove(const std::string& take_id) {
  if (!file_ || offer_->take_id != take_id) return;
  requests_.clear();
  file_.reset();
  std::error_code ignored;
  std::filesystem::remove(path_of(take_id), ignored);
  // This fails while other cameras' files are in it.
  std::filesystem::remove(folder_ / take_id, ignored);
}

}  // namespace telemesh
