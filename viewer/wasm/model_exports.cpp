// Models, for the worker. README.md describes the interface.

#include "answers.h"
#include "drawn_model.h"
#include "joined_messages.h"
#include "telemesh/animation/drawable_model.h"
#include "telemesh/codec/model_codec.h"
#include "telemesh/codec/model_frame.h"

namespace telemesh {

namespace {

/// What the last answer points to.
struct HeldModel {
  Model model;
  std::vector<std::uint16_t> skin_joints;
  std::vector<float> skin_weights;
};

HeldModel& held_model() {
  static HeldModel instance;
  return instance;
}

std::string json_rig(HeldModel& held) {
  for (const SkinWeights& skin : held.model.weights) {
    const float sum = Eigen::Map<const Eigen::Vector4f>(skin.weights.data()).sum();
    held.skin_joints.insert(held.skin_joints.end(), skin.joints.begin(), skin.joints.end());
    for (const float weight : skin.weights)
      held.skin_weights.push_back(sum > 0 ? weight / sum : 0.25F);
  }
  const ModelRig& rig = *held.model.rig;
  std::vector<std::string> joints;
  for (const Joint& joint : rig.skeleton.joints()) {
    joints.push_back(fmt::format(
        R"({{"name":{},"parent":{},"translation":{},"rotation":{},"scale":{},"jointFromMesh":{}}})",
        json_text(joint.name), joint.parent ? static_cast<int>(*joint.parent) : -1,
        json_list(joint.rest.translation), json_list(joint.rest.rotation.coeffs()),
        json_list(joint.rest.scale), json_list(rig.joint_from_mesh[joints.size()].matrix())));
  }
  return fmt::format(R"({{"joints":{},"skinJoints":{},"skinWeights":{}}})", json_list(joints),
                     json_span(held.skin_joints), json_span(held.skin_weights));
}

const char* answer_with_model(Model decoded, const ModelFrame& frame) {
  Model& model = held_model().model = std::move(decoded);
  split_seams(model);
  const std::vector<MaterialRun> runs = sort_by_material(model);
  return answer(
      fmt::format(R"({},"rig":{})",
                  drawn_model_members(model, runs, frame.images, bounding_box(model.positions)),
                  model.rig ? json_rig(held_model()) : "null"));
}

}  // namespace

extern "C" {

const char* TELEMESH_EXPORT(decode_model)(const char* messages, std::size_t size, const char* body,
                                          std::size_t body_size) {
  held_model() = {};
  const Result<std::vector<std::string_view>> payloads = payloads_in({messages, size});
  if (!payloads) return refuse(payloads.error());
  Result<ModelFrame> frame = read_model_frame(*payloads);
  if (!frame) return refuse(frame.error());
  frame->body.clear();
  frame->coded.insert(0, body, body_size);
  Result<Model> model = decode_model_frame(*frame, [](const std::string&) { return std::nullopt; });
  if (!model) return refuse(model.error());
  stand_at_rest(*model);
  return answer_with_model(*std::move(model), *frame);
}

const char* TELEMESH_EXPORT(decode_character)(const char* bytes, std::size_t size) {
  held_model() = {};
  Result<Model> model = decode_model({bytes, size});
  if (!model) return refuse(model.error());
  return answer_with_model(*std::move(model), {});
}

const char* TELEMESH_EXPORT(join_asset)(const char* messages, std::size_t size) {
  static Asset joined;
  const Result<std::vector<std::string_view>> payloads = payloads_in({messages, size});
  if (!payloads) return refuse(payloads.error());
  Result<Asset> asset = join_asset(*payloads);
  if (!asset) return refuse({"a mesh or an image in it is cut off or damaged"});
  joined = *std::move(asset);
  return answer(R"("bytes":)" + json_span(joined.bytes));
}

}  // extern "C"

}  // namespace telemesh
