#include "telemesh/broadcast/recorded_models.h"

#include <algorithm>

#include "telemesh/animation/drawable_model.h"
#include "telemesh/core/input_error.h"
#include "telemesh/playback/shared_floor.h"

namespace telemesh {

std::string RecordedModels::where(std::size_t index) const {
  return fmt::format("{}: frame {}", recording_->name(), performer_->frames[index].header.number);
}

ModelFrame RecordedModels::read(std::size_t index) const {
  const TmvEntry& key = performer_->frames[index];
  std::vector<std::string> payloads;
  payloads.push_back(recording_->read_payload(key));
  const std::vector<TmvEntry>& parts = performer_->model_parts;
  for (auto part = std::ranges::upper_bound(parts, key.offset, {}, &TmvEntry::offset);
       part != parts.end() && part->header.number == key.header.number &&
       is_continued_model(payloads.back());
       ++part) {
    payloads.push_back(recording_->read_payload(*part));
  }
  const std::vector<std::string_view> views(payloads.begin(), payloads.end());
  return value_or_throw(read_model_frame(views), where(index));
}

void RecordedModels::fetch_assets(const ModelFrame& frame) {
  const std::vector<std::string> names = frame.assets();
  std::erase_if(assets_,
                [&](const auto& entry) { return std::ranges::count(names, entry.first) == 0; });
  for (const std::string& name : names) {
    if (!assets_.contains(name)) assets_.emplace(name, recording_->read_named_asset(name).bytes);
  }
}

Model RecordedModels::decode(std::size_t index) {
  if (performer_->is_spectral()) return spectra_.decode(index);
  const ModelFrame frame = read(index);
  fetch_assets(frame);
  const auto find = [&](const std::string& name) { return std::string_view(assets_.at(name)); };
  return value_or_throw(decode_model_frame(frame, find), where(index));
}

ModelHeader RecordedModels::header(std::size_t index) {
  const ModelFrame frame = read(index);
  fetch_assets(frame);
  return value_or_throw(
      read_model_header(frame.body.empty() ? frame.coded : assets_.at(frame.body[0])),
      where(index));
}

Eigen::Isometry3f RecordedModels::floor_from_world() {
  if (performer_->has_card) return performer_->card.floor_from_world;
  Model first = decode(0);
  stand_at_rest(first);
  return floor_from_model(bounding_box(first.positions));
}

}  // namespace telemesh
