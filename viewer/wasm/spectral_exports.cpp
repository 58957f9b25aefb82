// Deforming objects and their cages, for the worker. README.md describes the interface.

#include <map>

#include "drawn_model.h"
#include "telemesh/codec/cage_codec.h"
#include "telemesh/playback/detail_control.h"
#include "telemesh/playback/spectral_receiver.h"

namespace telemesh {

namespace {

struct DeformingObjects {
  /// By sender.
  std::map<std::uint32_t, SpectralReceiver> receivers;
  DetailControl detail;
};

DeformingObjects& deforming_objects() {
  static DeformingObjects instance;
  return instance;
}

const char* answer_with_spectral_assets(const SpectralReceiver& receiver, const Status& status) {
  if (!status) return refuse(status.error());
  std::vector<std::string> lacked = receiver.assets();
  std::erase_if(lacked, [&](const std::string& name) { return !receiver.lacks(name); });
  return answer(fmt::format(R"("assets":{},"lacked":{})", json_asset_names(receiver.assets()),
                            json_asset_names(lacked)));
}

}  // namespace

extern "C" {

const char* TELEMESH_EXPORT(add_spectral)(std::uint32_t sender, double now_ms, const char* bytes,
                                          std::size_t size) {
  const Result<Message> message = read_message({bytes, size});
  if (!message) return refuse(message.error());
  SpectralReceiver& receiver = deforming_objects().receivers[sender];
  return answer_with_spectral_assets(
      receiver, receiver.add(*message, static_cast<std::int64_t>(1000 * now_ms)));
}

const char* TELEMESH_EXPORT(add_spectral_asset)(std::uint32_t sender, const char* name,
                                                std::size_t name_size, const char* bytes,
                                                std::size_t size) {
  SpectralReceiver& receiver = deforming_objects().receivers[sender];
  return answer_with_spectral_assets(receiver,
                                     receiver.add_asset({name, name_size}, {bytes, size}));
}

const char* TELEMESH_EXPORT(spectral_time)(std::uint32_t sender, double now_ms) {
  return answer(fmt::format(R"("timeUs":{})", deforming_objects().receivers[sender].live_time_us(
                                                  static_cast<std::int64_t>(1000 * now_ms))));
}

const char* TELEMESH_EXPORT(show_spectral)(std::uint32_t sender, double time_us, double distance) {
  SpectralReceiver& receiver = deforming_objects().receivers[sender];
  const double share = distance < 0 ? 1 : deforming_objects().detail.share_at(distance);
  const SpectralReceiver::Picture* picture =
      receiver.show(static_cast<std::int64_t>(time_us), share);
  if (picture == nullptr) return answer("");
  const SpectralHead& head = *receiver.head();
  std::vector<ModelFrame::SharedImage> images;
  for (std::uint32_t i = 0; i < head.images.size(); ++i) {
    if (!head.images[i].empty()) images.push_back({i, head.images[i]});
  }
  const MessageHeader& header = picture->header;
  return answer(fmt::format(
      R"("model":{{{},"rig":null}},"track":"{}","number":{},"timestampUs":{},"arrivalUs":{},"isMoving":{},"vertices":{},"allVertices":{})",
      drawn_model_members(picture->model, picture->runs, images, head.box), name_of(header.track),
      header.number, header.timestamp_us, header.arrival_us, picture->is_moving, picture->vertices,
      head.vertices));
}

const char* TELEMESH_EXPORT(note_frame_rate)(double frames_per_second) {
  deforming_objects().detail.note_rate(frames_per_second);
  return answer("");
}

const char* TELEMESH_EXPORT(forget_spectral)(std::uint32_t sender) {
  deforming_objects().receivers.erase(sender);
  return answer("");
}

const char* TELEMESH_EXPORT(read_cage)(const char* bytes, std::size_t size) {
  const Result<Mesh> cage = read_cage({bytes, size});
  if (!cage) return refuse(cage.error());
  std::vector<std::string> points;
  std::vector<std::string> triangles;
  for (const Eigen::Vector3f& point : cage->positions) points.push_back(json_list(point));
  for (const Triangle& triangle : cage->triangles) triangles.push_back(json_list(triangle));
  return answer(
      fmt::format(R"("points":{},"triangles":{})", json_list(points), json_list(triangles)));
}

const char* TELEMESH_EXPORT(read_cage_state)(const char* message, std::size_t size) {
  const Result<CageState> state =
      read_cage_state(std::string_view(message, size).substr(MessageHeader::kSize));
  if (!state) return refuse(state.error());
  std::vector<std::string> moved;
  std::vector<std::string> holders;
  for (const auto& [point, position] : state->moved)
    moved.push_back(fmt::format("[{},{}]", point, json_list(position)));
  for (const auto& [point, editor] : state->holders)
    holders.push_back(fmt::format("[{},{}]", point, editor));
  return answer(fmt::format(R"("name":{},"moved":{},"holders":{},"undoers":[{}])",
                            json_asset_name(state->cage), json_list(moved), json_list(holders),
                            fmt::join(state->undoers, ",")));
}

}  // extern "C"

}  // namespace telemesh
