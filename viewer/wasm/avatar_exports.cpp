// Characters and motions, for the page. README.md describes the interface.

#include <map>

#include "answers.h"
#include "body_numbers.h"
#include "telemesh/core/bytes.h"
#include "telemesh/formats/bvh_reader.h"
#include "telemesh/playback/motion_playback.h"

namespace telemesh {
namespace {

/// What the page has opened, and what the last answer points to.
struct Opened {
  std::map<int, Avatar> avatars;
  int last_id = 0;
  std::optional<MotionPlayback> motion;
  std::vector<float> numbers;
  std::vector<Eigen::Vector3f> bone_ends;
};

Opened& opened() {
  static Opened instance;
  return instance;
}

const Avatar* avatar_with(int id) {
  const auto found = opened().avatars.find(id);
  return found == opened().avatars.end() ? nullptr : &found->second;
}

const char* refuse_as_closed() { return refuse({"it is no longer open; reload the page"}); }

template <typename Floats>
void read_floats(ByteReader& reader, Floats& floats) {
  for (float& number : floats) number = reader.read<float>();
}

/// Beyond any joint, if it is no index.
std::uint16_t joint_from(float number) {
  return number >= 0 && number < 0xFFFF ? static_cast<std::uint16_t>(number) : 0xFFFF;
}

Result<Character> character_from(std::string_view names, ByteReader joints, ByteReader vertices) {
  std::vector<Joint> list;
  while (!joints.rest().empty()) {
    Joint& joint = list.emplace_back();
    joint.name = names.substr(0, names.find('\0'));
    names.remove_prefix(std::min(names.size(), joint.name.size() + 1));
    if (const auto parent = joints.read<float>(); parent >= 0) joint.parent = joint_from(parent);
    read_floats(joints, joint.rest.translation);
    read_floats(joints, joint.rest.rotation.coeffs());
    read_floats(joints, joint.rest.scale);
    joint.rest.rotation.normalize();
  }
  if (list.size() >= 0xFFFF) return Error{"the character has too many joints"};
  Result<Skeleton> skeleton = Skeleton::create(std::move(list));
  if (!skeleton) return skeleton.error();
  Character character;
  character.skeleton = *std::move(skeleton);
  character.joint_from_mesh = bind_at_rest(character.skeleton);
  // A joint that is scaled to nothing hides its part, and has no inverse.
  for (Eigen::Affine3f& matrix : character.joint_from_mesh) {
    if (!matrix.matrix().allFinite()) matrix.setIdentity();
  }
  while (!vertices.rest().empty()) {
    read_floats(vertices, character.mesh.positions.emplace_back());
    SkinWeights& skin = character.weights.emplace_back();
    for (std::uint16_t& joint : skin.joints) joint = joint_from(vertices.read<float>());
    read_floats(vertices, skin.weights);
  }
  if (std::optional<Error> fault = find_fault(character)) return *std::move(fault);
  return character;
}

const char* answer_with_pose(const Avatar& avatar, const AvatarPose& posed) {
  std::vector<float>& numbers = opened().numbers;
  numbers.assign(posed.world_from_character.data(), posed.world_from_character.data() + 16);
  for (const Transform& joint : posed.pose) {
    numbers.insert(numbers.end(), joint.translation.begin(), joint.translation.end());
    numbers.insert(numbers.end(), joint.rotation.coeffs().begin(), joint.rotation.coeffs().end());
  }
  opened().bone_ends = avatar.bone_ends(posed);
  return answer(
      fmt::format(R"("pose":{},"boneEnds":{})", json_span(numbers), json_span(opened().bone_ends)));
}

}  // namespace

extern "C" {

const char* TELEMESH_EXPORT(open_character)(const char* names, std::size_t names_size,
                                            const char* joints, std::size_t joints_size,
                                            const char* vertices, std::size_t vertices_size) {
  Result<Character> character =
      character_from({names, names_size}, ByteReader({joints, joints_size}),
                     ByteReader({vertices, vertices_size}));
  if (!character) return refuse(character.error());
  Result<Avatar> avatar = Avatar::create(*std::move(character));
  if (!avatar) return refuse(avatar.error());
  std::vector<float>& numbers = opened().numbers;
  numbers.clear();
  for (const SkinWeights& skin : avatar->character().weights) {
    numbers.insert(numbers.end(), skin.weights.begin(), skin.weights.end());
  }
  avatar->thin_out();
  opened().avatars.emplace(++opened().last_id, *std::move(avatar));
  return answer(fmt::format(R"("id":{},"weights":{})", opened().last_id, json_span(numbers)));
}

const char* TELEMESH_EXPORT(close_character)(int id) {
  opened().avatars.erase(id);
  return answer("");
}

const char* TELEMESH_EXPORT(pose_at_rest)(int id) {
  const Avatar* avatar = avatar_with(id);
  return avatar == nullptr ? refuse_as_closed() : answer_with_pose(*avatar, avatar->at_rest());
}

const char* TELEMESH_EXPORT(pose_as_body)(int id, const char* numbers, std::size_t size) {
  const Avatar* avatar = avatar_with(id);
  if (avatar == nullptr) return refuse_as_closed();
  ByteReader reader({numbers, size});
  Eigen::Isometry3f floor_from_world;
  for (int i = 0; i < 16; ++i) floor_from_world.data()[i] = reader.read<float>();
  TrackedBody body;
  for_each_body_number(body, [&](float& number) { number = reader.read<float>(); });
  const Result<AvatarPose> posed = avatar->follow(body, floor_from_world);
  return posed ? answer_with_pose(*avatar, *posed) : refuse(posed.error());
}

const char* TELEMESH_EXPORT(open_motion)(const char* bytes, std::size_t size) {
  Result<Motion> motion = decode_bvh({bytes, size});
  if (!motion) return refuse(motion.error());
  const MotionPlayback& playback = opened().motion.emplace(*std::move(motion));
  return answer(fmt::format(R"("durationS":{},"frameTimeS":{})",
                            std::min(playback.duration_s(), 1e9), playback.frame_time_s()));
}

const char* TELEMESH_EXPORT(put_motion_on)(int id) {
  const Avatar* avatar = avatar_with(id);
  std::optional<MotionPlayback>& motion = opened().motion;
  if (avatar == nullptr || !motion) return refuse_as_closed();
  const Status status = motion->put_on(*avatar);
  return status ? answer("") : refuse(status.error());
}

const char* TELEMESH_EXPORT(pose_in_motion)(int id, double time_s) {
  const std::optional<MotionPlayback>& motion = opened().motion;
  if (!motion) return refuse_as_closed();
  const Avatar* avatar = avatar_with(id);
  if (const std::optional<AvatarPose> posed = motion->avatar_pose(time_s);
      posed && avatar != nullptr && posed->pose.size() == avatar->character().skeleton.size()) {
    return answer_with_pose(*avatar, *posed);
  }
  opened().numbers.clear();
  opened().bone_ends = motion->bone_ends(time_s);
  return answer(fmt::format(R"("pose":{},"boneEnds":{})", json_span(opened().numbers),
                            json_span(opened().bone_ends)));
}

}  // extern "C"

}  // namespace telemesh
