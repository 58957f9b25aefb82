#include "telemesh/broadcast/model_recorder.h"

#include <algorithm>

#include "telemesh/capture/frame_source.h"
#include "telemesh/codec/performer_card.h"
#include "telemesh/codec/sha256.h"
#include "telemesh/core/input_error.h"
#include "telemesh/playback/shared_floor.h"

namespace telemesh {

namespace {

constexpr std::uint32_t kModelSender = 1;

}  // namespace

ModelRecorder::ModelRecorder(const std::filesystem::path& path, ModelCoding coding,
                             std::string name)
    : where_(path.string()), writer_(path), coding_(std::move(coding)), name_(std::move(name)) {}

void ModelRecorder::add_sound(const std::filesystem::path& wav, std::int64_t start_us) {
  sound_.emplace(kModelSender, wav, start_us);
}

void ModelRecorder::add_frame(Model model, int number, std::int64_t timestamp_us) {
  Frame frame{std::move(model),
              {.sender = kModelSender, .number = number, .timestamp_us = timestamp_us}};
  if (waiting_) write(*std::move(waiting_), &frame);
  waiting_ = std::move(frame);
}

void ModelRecorder::commit() {
  if (!waiting_) throw InputError("{} would hold no frame, and is not written.", where_);
  write(*std::exchange(waiting_, std::nullopt), nullptr);
  writer_.commit();
}

void ModelRecorder::write(Frame frame, const Frame* next) {
  const std::int64_t time_us = frame.header.timestamp_us;
  if (written_++ == 0) {
    first_us_ = time_us;
    if (next != nullptr || sound_) introduce(frame);
  }
  ModelFrame stored{.images = share_images(frame, next)};
  stored.coded = value_or_throw(encode_model(frame.model, coding_), where_).bytes;
  frame.model = {};
  for (const std::string& message : write_model_messages(stored, frame.header))
    writer_.add(message);
  if (!sound_) return;
  const std::int64_t end_us = next != nullptr ? next->header.timestamp_us
                                              : end_of_last_frame_us(first_us_, time_us, written_);
  for (const std::string& message : sound_->encode(time_us, end_us)) writer_.add(message);
}

void ModelRecorder::introduce(const Frame& first) {
  const Eigen::AlignedBox3f box =
      coding_.bounds.isEmpty() ? bounding_box(first.model.positions) : coding_.bounds;
  writer_.add(write_performer_message(kModelSender, {name_, floor_from_model(box)},
                                      first.header.timestamp_us));
}

std::vector<ModelFrame::SharedImage> ModelRecorder::share_images(Frame& frame, const Frame* next) {
  std::vector<ModelFrame::SharedImage> shared;
  if (next == nullptr && seen_.empty()) return shared;
  for (std::uint32_t index = 0; index < frame.model.images.size(); ++index) {
    std::string& bytes = frame.model.images[index].bytes;
    if (bytes.empty() || bytes.size() > Asset::kLargest) continue;
    const std::string name = sha256_of_bytes(bytes);
    const bool comes_next =
        next != nullptr && std::ranges::count(next->model.images, bytes, &ModelImage::bytes) > 0;
    const bool came_before = !seen_.insert(name).second;
    if (!(comes_next || came_before) ||
        std::ranges::count(shared, name, &ModelFrame::SharedImage::asset) > 0) {
      continue;
    }
    shared.push_back({index, name});
    const Asset asset{name, std::exchange(bytes, {})};
    if (!stored_.insert(name).second) continue;
    for (const std::string& message :
         write_asset_messages(kModelSender, asset, frame.header.timestamp_us, Track::kNamedAsset)) {
      writer_.add(message);
    }
  }
  return shared;
}

}  // namespace telemesh
