#include "telemesh/playback/spectral_receiver.h"

#include <algorithm>
#include <cmath>

namespace telemesh {
namespace {

/// In steps of a fifth, so that a view that drifts does not rebuild the triangles with each frame.
std::size_t vertices_for(double share, std::size_t all) {
  constexpr double kFewest = 256;
  const double steps = std::ceil(4 * std::log2(share > 1e-6 ? std::min(share, 1.0) : 1e-6));
  return static_cast<std::size_t>(
      std::max(std::exp2(steps / 4) * static_cast<double>(all), kFewest));
}

}  // namespace

Status SpectralReceiver::add(const Message& message, std::int64_t now_us) {
  // A second's worth shows the least delay. Corrections are large, and only the last few are drawn.
  constexpr std::size_t kMostFrames = 32;
  constexpr std::size_t kMostCorrected = 6;
  Result<SpectralFrame> frame = decoder_.decode(message);
  if (!frame) return frame.error();
  if (!frames_.empty() && frame->object != frames_.back().frame.object) {
    frames_.clear();
    object_.reset();
    parts_.clear();
    picture_ = {};
  }
  while (!frames_.empty() && frames_.back().header.timestamp_us >= message.header.timestamp_us)
    frames_.pop_back();
  if (frames_.size() == kMostFrames) frames_.pop_front();
  if (frames_.size() >= kMostCorrected)
    frames_[frames_.size() - kMostCorrected].frame.corrections = std::vector<std::int32_t>();
  frames_.push_back({message.header, *std::move(frame), now_us});
  return {};
}

std::vector<std::string> SpectralReceiver::assets() const {
  if (object_) return object_->head().assets(false);
  return frames_.empty() ? std::vector<std::string>() : std::vector{frames_.back().frame.object};
}

bool SpectralReceiver::lacks(const std::string& name) const {
  if (frames_.empty() || parts_.contains(name)) return false;
  if (!object_) return name == frames_.back().frame.object;
  return name == object_->head().harmonics || std::ranges::count(object_->head().levels, name) > 0;
}

Status SpectralReceiver::add_asset(const std::string& name, std::string bytes) {
  if (!lacks(name)) return {};
  std::string& part = parts_[name];
  if (!object_) {
    Result<std::unique_ptr<SpectralObject>> object = SpectralObject::create(bytes);
    if (!object) return object.error();
    object_ = *std::move(object);
    return {};
  }
  part = std::move(bytes);
  Status status = object_->grow([&](const std::string& wanted) {
    const auto found = parts_.find(wanted);
    return found == parts_.end() ? std::nullopt : std::optional<std::string_view>(found->second);
  });
  if (object_->is_whole()) {
    for (auto& [other, its_bytes] : parts_) its_bytes = std::string();
  }
  return status;
}

std::int64_t SpectralReceiver::live_time_us(std::int64_t now_us) const {
  constexpr std::int64_t kJitterUs = 15'000;
  if (frames_.empty()) return 0;
  const std::int64_t newest_us = frames_.back().header.timestamp_us;
  if (frames_.size() == 1 || frames_.back().frame.is_held) return newest_us;
  std::int64_t least_delay_us = std::numeric_limits<std::int64_t>::max();
  for (const Arrival& one : frames_)
    least_delay_us = std::min(least_delay_us, one.came_us - one.header.timestamp_us);
  const std::int64_t interval_us =
      (newest_us - frames_.front().header.timestamp_us) / (std::ssize(frames_) - 1);
  return now_us - least_delay_us - std::min<std::int64_t>(interval_us, 500'000) - kJitterUs;
}

SpectralPose SpectralReceiver::pose_at(std::int64_t time_us) {
  const auto time_of = [](const Arrival& one) { return one.header.timestamp_us; };
  auto after = std::ranges::upper_bound(frames_, time_us, {}, time_of);
  const Arrival& last = after == frames_.begin() ? *after : *(after - 1);
  picture_.header = last.header;
  picture_.is_moving = after != frames_.end();
  if (after == frames_.begin() || frames_.size() == 1 || last.frame.is_held)
    return object_->pose_of(last.frame);
  if (after == frames_.end()) --after;
  const Arrival& before = *(after - 1);
  const std::int64_t interval_us = time_of(*after) - time_of(before);
  const std::int64_t end_us = time_of(*after) + std::min(interval_us, kLongestGuessUs);
  picture_.is_moving = time_us < end_us;
  const double share = static_cast<double>(std::min(time_us, end_us) - time_of(before)) /
                       static_cast<double>(interval_us);
  return pose_between(object_->pose_of(before.frame), object_->pose_of(after->frame),
                      static_cast<float>(share));
}

void SpectralReceiver::prepare_level(std::size_t count) {
  Model& model = picture_.model = object_->model_of(count);
  triangles_ = model.triangles;
  // Each copy of a vertex carries its number through the splitting.
  for (std::size_t v = 0; v < count; ++v) model.positions[v].x() = static_cast<float>(v);
  split_seams(model);
  sources_.clear();
  for (const Eigen::Vector3f& position : model.positions)
    sources_.push_back(static_cast<std::uint32_t>(position.x()));
  picture_.runs = sort_by_material(model);
  picture_.vertices = count;
  positions_.resize(count);
}

const SpectralReceiver::Picture* SpectralReceiver::show(std::int64_t time_us, double share) {
  if (!object_ || frames_.empty()) return nullptr;
  const std::size_t count =
      std::min(vertices_for(frames_.back().frame.is_held ? 1 : share, object_->head().vertices),
               object_->rest().size());
  if (count != picture_.vertices) prepare_level(count);
  object_->place(pose_at(time_us), positions_);
  const auto gather = [&](const std::vector<Eigen::Vector3f>& values,
                          std::vector<Eigen::Vector3f>& drawn) {
    drawn.resize(sources_.size());
    for (std::size_t v = 0; v < drawn.size(); ++v) drawn[v] = values[sources_[v]];
  };
  gather(positions_, picture_.model.positions);
  if (object_->head().has_normals)
    gather(smooth_normals(positions_, triangles_), picture_.model.normals.values);
  return &picture_;
}

}  // namespace telemesh
