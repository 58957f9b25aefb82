// Stored meshes and their poses, for the worker. README.md describes the interface.

#include <map>

#include "answers.h"
#include "joined_messages.h"
#include "telemesh/playback/bodies_between.h"
#include "telemesh/playback/pose_receiver.h"

namespace telemesh {

extern "C" double TELEMESH_IMPORT(now_ms)();

namespace {

std::map<std::uint32_t, PoseReceiver>& pose_receivers() {
  static std::map<std::uint32_t, PoseReceiver> instance;
  return instance;
}

PoseReceiver& pose_receiver_of(std::uint32_t sender) {
  // A third of a frame's time.
  constexpr double kSearchBudgetMs = 11;
  if (!pose_receivers().contains(sender)) {
    PoseReceiverOptions options;
    options.repository.search_budget_ms = kSearchBudgetMs;
    options.repository.now_ms = host_now_ms;
    pose_receivers().emplace(sender, PoseReceiver(std::move(options)));
  }
  return pose_receivers().at(sender);
}

std::string json_pose_layer(const PoseLayer& layer) {
  const PoseMesh& mesh = *layer.mesh;
  return fmt::format(
      R"({{"name":{},"positions":{},"normals":{},"indices":{},"uvs":{},"texture":{}}})",
      json_asset_name(mesh.name), json_span(layer.positions), json_span(layer.normals),
      json_span(mesh.triangles), json_span(mesh.uvs), json_span(mesh.texture));
}

}  // namespace

extern "C" {

const char* TELEMESH_EXPORT(add_stored_mesh)(std::uint32_t sender, const char* name,
                                             std::size_t name_size, const char* bytes,
                                             std::size_t size) {
  const Status status =
      pose_receiver_of(sender).add_mesh({std::string(name, name_size), std::string(bytes, size)});
  return status ? answer("") : refuse(status.error());
}

const char* TELEMESH_EXPORT(take_pruned)(std::uint32_t sender) {
  return answer(R"("names":)" + json_asset_names(pose_receiver_of(sender).take_pruned()));
}

const char* TELEMESH_EXPORT(forget_poses)(std::uint32_t sender) {
  pose_receivers().erase(sender);
  return answer("");
}

const char* TELEMESH_EXPORT(show_poses)(std::uint32_t sender, double time_us, const char* bytes,
                                        std::size_t size) {
  const Result<std::vector<Message>> messages = messages_in({bytes, size});
  if (!messages) return refuse(messages.error());
  const auto time = static_cast<std::int64_t>(time_us);
  const Result<std::vector<TrackedBody>> bodies = bodies_between(*messages, time);
  if (!bodies) return refuse(bodies.error());
  std::vector<std::string> figures;
  for (const PoseFigure& figure : pose_receiver_of(sender).show(*bodies, time)) {
    figures.push_back(fmt::format(R"({{"person":{},"fade":{},"shown":{},"leaving":{}}})",
                                  figure.person, figure.fade, json_pose_layer(figure.shown),
                                  figure.leaving ? json_pose_layer(*figure.leaving) : "null"));
  }
  return answer(R"("posed":)" + json_list(figures));
}

}  // extern "C"

}  // namespace telemesh
