#include "telemesh/pipelines/avatar_files.h"

#include "telemesh/animation/moved_body.h"
#include "telemesh/animation/retargeting.h"
#include "telemesh/codec/model_codec.h"
#include "telemesh/codec/skeleton_codec.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/character_file.h"
#include "telemesh/io/model_mesh.h"
#include "telemesh/io/model_reader.h"
#include "telemesh/io/model_writer.h"
#include "telemesh/io/motion_file.h"
#include "telemesh/io/scratch_file.h"
#include "telemesh/io/tmv_writer.h"

namespace telemesh {
namespace {

/// Null, after a warning, if it cannot be one.
std::shared_ptr<const Asset> glb_of_avatar(const Asset& model, Progress& progress) {
  try {
    const ScratchFile file(std::filesystem::temp_directory_path() / "avatar.glb", ".glb");
    write_model(file.path(), value_or_throw(decode_model(model.bytes), "its model"));
    return std::make_shared<const Asset>(
        value_or_throw(make_asset(read_as_glb(file.path())), "its GLB"));
  } catch (const InputError& error) {
    progress.warn(fmt::format("older viewers will not get the character: {}", error.what()));
    return nullptr;
  }
}

}  // namespace

std::shared_ptr<const Asset> read_avatar_asset(const std::filesystem::path& path,
                                               Progress& progress) {
  std::vector<std::string> warnings;
  const Result<Avatar> avatar = Avatar::create(read_character(path, warnings));
  if (!avatar) {
    throw InputError("{}: {}.\nGive --avatar a rigged human character.", path.string(),
                     avatar.error().message);
  }
  for (const std::string& warning : warnings) progress.warn(warning);
  Result<Asset> asset = make_asset(read_as_glb(path));
  if (!asset) {
    throw InputError("{}: {}.\nExport it with smaller textures.", path.string(),
                     asset.error().message);
  }
  return std::make_shared<const Asset>(*std::move(asset));
}

std::shared_ptr<const Asset> code_avatar(const Asset& glb, Progress& progress) {
  try {
    const ScratchFile file(std::filesystem::temp_directory_path() / "avatar.glb", ".glb");
    write_file(file.path(), glb.bytes);
    // Its reading has been warned of.
    std::vector<std::string> warnings;
    Model model = read_model(file.path(), warnings);
    if (!model.rig) throw InputError("it has no skin");
    model.rig->clips = {};
    CodedModel coded = value_or_throw(encode_model(model), "its mesh");
    return std::make_shared<const Asset>(
        value_or_throw(make_asset(std::move(coded.bytes)), "its model"));
  } catch (const InputError& error) {
    progress.warn(fmt::format("the character travels as it is, uncompressed: {}", error.what()));
    return nullptr;
  }
}

Outfit complete_outfit(Outfit outfit, Progress& progress) {
  if (!outfit.model) outfit.model = code_avatar(*outfit.glb, progress);
  if (!outfit.glb) outfit.glb = glb_of_avatar(*outfit.model, progress);
  return outfit;
}

Outfit read_recorded_outfit(const Recording& recording, const RecordedPerformer& performer) {
  const PerformerCard& card = performer.card;
  if (recording.has_named_asset(card.avatar_model))
    return {.model = std::make_shared<const Asset>(recording.read_named_asset(card.avatar_model))};
  return {.glb = std::make_shared<const Asset>(recording.read_asset(card.avatar))};
}

Avatar read_recorded_avatar(const Recording& recording, const RecordedPerformer& performer) {
  const std::string where = recording.name() + ": its character";
  const Outfit outfit = read_recorded_outfit(recording, performer);
  std::vector<std::string> warnings;
  Character character =
      outfit.model
          ? character_of(value_or_throw(decode_model(outfit.model->bytes), where), warnings)
          : decode_character(outfit.glb->bytes, where, warnings);
  return value_or_throw(Avatar::create(std::move(character)), where);
}

Character bare_tracked_body(const Physique& physique) {
  Character body;
  body.skeleton = body_skeleton(physique);
  body.joint_from_mesh = bind_at_rest(body.skeleton);
  for (std::size_t side = 0; side < 2; ++side) {
    const auto foot = static_cast<std::uint16_t>(index_of(on_side(Bone::kLeftFoot, side)));
    for (const float ahead_m : {-0.4F * physique.foot_m, physique.foot_m}) {
      body.mesh.positions.emplace_back(body.joint_from_mesh[foot].inverse() *
                                       Eigen::Vector3f(0, -physique.ankle_height_m, ahead_m));
      body.weights.push_back({{foot}, {1}});
    }
  }
  return body;
}

void write_motion_recording(const std::filesystem::path& motion, const Asset& avatar,
                            const std::filesystem::path& output) {
  constexpr double kLongestS = 4 * 3600;
  const Motion source = read_motion(motion);
  const Humanoid source_body = value_or_throw(find_humanoid(source.skeleton), motion.string());
  const Character body = bare_tracked_body({});
  const Clip clip = value_or_throw(retarget(source, source_body, body, body_humanoid(),
                                            {.loosens_shoulders = true}),
                                   motion.string())
                        .clip;
  const double frame_time_s = std::max(source.frame_time_s, 1.0 / 30);
  if (clip.duration_s() > kLongestS) {
    throw InputError("{} lasts more than four hours.\nCheck its Frame Time.", motion.string());
  }

  TmvWriter writer(output);
  writer.add(write_performer_message(1, {.name = motion.stem().string(), .avatar = avatar.name}));
  for (const std::string& message : write_asset_messages(1, avatar, 0)) writer.add(message);
  SkeletonEncoder encoder;
  TrackedBody person;
  person.confidence.fill(1);
  for (int number = 0; number <= static_cast<int>(clip.duration_s() / frame_time_s + 0.01);
       ++number) {
    person.pose = body_pose_of(sample_pose(clip, body.skeleton, number * frame_time_s));
    writer.add(
        encoder.encode({&person, 1}, {.sender = 1,
                                      .number = number,
                                      .timestamp_us = std::llround(1e6 * number * frame_time_s)}));
  }
  writer.commit();
}

}  // namespace telemesh
