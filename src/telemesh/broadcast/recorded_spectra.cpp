#include "telemesh/broadcast/recorded_spectra.h"

#include "telemesh/animation/model_assembly.h"
#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

template <typename Value>
std::vector<Value> put_in_places(const std::vector<Value>& values,
                                 std::span<const std::uint32_t> places) {
  std::vector<Value> placed(values.size());
  for (std::size_t v = 0; v < values.size(); ++v) placed[places[v]] = values[v];
  return placed;
}

}  // namespace

SpectralFrame RecordedSpectra::read(std::size_t index) {
  const std::vector<TmvEntry>& frames = performer_->frames;
  std::size_t at = index;
  const std::optional<std::size_t> next = std::exchange(next_, std::nullopt);
  while (at > 0 && at != next && !frames[at].header.is_key) --at;
  for (;; ++at) {
    const std::string payload = recording_->read_payload(frames[at]);
    SpectralFrame frame =
        value_or_throw(decoder_.decode({frames[at].header, payload}),
                       fmt::format("{}: frame {}", recording_->name(), frames[at].header.number));
    if (at < index) continue;
    next_ = index + 1;
    return frame;
  }
}

std::vector<Asset> RecordedSpectra::assets_of(const SpectralFrame& frame) const {
  std::vector<Asset> assets = {recording_->read_named_asset(frame.object)};
  const SpectralHead head = value_or_throw(read_spectral_head(assets[0].bytes), recording_->name());
  for (const std::string& name : head.assets()) {
    if (std::ranges::count(assets, name, &Asset::name) == 0)
      assets.push_back(recording_->read_named_asset(name));
  }
  return assets;
}

SpectralObject& RecordedSpectra::object_of(const SpectralFrame& frame) {
  if (frame.object == object_name_) return *object_;
  object_name_.clear();
  const std::string where = recording_->name();
  const std::vector<Asset> assets = assets_of(frame);
  const auto find = [&](const std::string& name) -> std::optional<std::string_view> {
    const auto found = std::ranges::find(assets, name, &Asset::name);
    return found == assets.end() ? std::nullopt : std::optional<std::string_view>(found->bytes);
  };
  object_ = value_or_throw(SpectralObject::create(assets[0].bytes), where);
  ok_or_throw(object_->grow(find), where);
  if (!object_->is_whole())
    throw InputError("{}: a deforming object lacks a part.\nRecord it, or copy it, again.", where);
  const SpectralHead& head = object_->head();
  places_ =
      value_or_throw(decode_vertex_order(find(head.order).value_or(""), head.vertices), where);
  ordered_ = object_->model_of(head.vertices);
  for (std::size_t i = 0; i < head.images.size(); ++i)
    ordered_.images[i].bytes = find(head.images[i]).value_or("");
  for (Triangle& triangle : ordered_.triangles) {
    for (std::uint32_t& corner : triangle) corner = places_[corner];
  }
  if (head.layout.is_cloud) {
    ordered_.uvs.values = put_in_places(ordered_.uvs.values, places_);
    ordered_.colors.values = put_in_places(ordered_.colors.values, places_);
  }
  fold_corners(ordered_);
  object_name_ = frame.object;
  return *object_;
}

Model RecordedSpectra::decode(std::size_t index) {
  const SpectralFrame frame = read(index);
  SpectralObject& object = object_of(frame);
  Model model = ordered_;
  object.place(object.pose_of(frame), model.positions);
  model.positions = put_in_places(model.positions, places_);
  if (object.head().has_normals)
    model.normals.values = smooth_normals(model.positions, model.triangles);
  return model;
}

}  // namespace telemesh
