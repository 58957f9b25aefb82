#include "telemesh/pipelines/describe_recording.h"

#include <algorithm>
#include <set>

#include "telemesh/broadcast/performer_reader.h"
#include "telemesh/broadcast/recorded_models.h"
#include "telemesh/broadcast/skeleton_reader.h"
#include "telemesh/capture/frame_source.h"
#include "telemesh/codec/match_sheet.h"
#include "telemesh/codec/pose_codec.h"
#include "telemesh/codec/repository_codec.h"
#include "telemesh/codec/stored_mesh_codec.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"
#include "telemesh/io/shard_files.h"
#include "telemesh/media/opus.h"
#include "telemesh/network/secrets.h"
#include "telemesh/pipelines/avatar_files.h"
#include "telemesh/pipelines/describe.h"
#include "telemesh/pipelines/recording_timeline.h"
#include "telemesh/pipelines/stored_graph.h"

namespace telemesh {
namespace {

void note_once(const InputError& error, std::vector<std::string>& problems) {
  if (problems.empty() || problems.back() != error.what()) problems.emplace_back(error.what());
}

double sound_length_s(const CastMember& member, std::vector<std::string>& problems) {
  SoundDecoder decoder;
  std::size_t samples = 0;
  for (const TmvEntry& entry : member.performer->sound) {
    try {
      samples += value_or_throw(decoder.decode(member.recording->read_payload(entry)),
                                member.recording->name())
                     .size();
    } catch (const InputError& error) {
      note_once(error, problems);
    }
  }
  return six_decimals(static_cast<double>(samples) / kSoundRate);
}

Json skeleton_facts(const CastMember& member, std::vector<std::string>& problems) {
  const std::vector<TmvEntry>& entries = member.performer->skeletons;
  SkeletonReader reader(*member.recording, *member.performer);
  std::set<int> people;
  std::size_t bytes = 0;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    bytes += entries[i].header.payload_size;
    try {
      for (const TrackedBody& body : reader.decode(i)) people.insert(body.person);
    } catch (const InputError& error) {
      note_once(error, problems);
    }
  }
  Json facts = {{"skeleton_frames", entries.size()}, {"people", people.size()}};
  const std::int64_t first_us = entries.front().header.timestamp_us;
  const std::int64_t length_us =
      end_of_last_frame_us(first_us, entries.back().header.timestamp_us, entries.size()) - first_us;
  if (length_us > 0)
    facts["skeleton_bit_rate"] =
        std::llround(8e6 * static_cast<double>(bytes) / static_cast<double>(length_us));
  return facts;
}

Json avatar_facts(const CastMember& member, std::vector<std::string>& problems) {
  const std::string& name = member.performer->card.avatar;
  Json facts = {{"track", name_of(Track::kSkeleton)}, {"avatar_sha256", hex_of(name)}};
  try {
    const Outfit outfit = read_recorded_outfit(*member.recording, *member.performer);
    facts["avatar_form"] = outfit.model ? "model" : "glb";
    facts["avatar_bytes"] = (outfit.model ? outfit.model : outfit.glb)->bytes.size();
    facts["avatar_vertices"] = read_recorded_avatar(*member.recording, *member.performer)
                                   .character()
                                   .mesh.positions.size();
  } catch (const InputError& error) {
    note_once(error, problems);
  }
  return facts;
}

Json first_model_facts(const Model& model, const ModelHeader& header) {
  std::vector<std::string_view> attributes = {"positions"};
  if (!model.normals.empty()) attributes.emplace_back("normals");
  if (!model.uvs.empty()) attributes.emplace_back("texture coordinates");
  if (!model.colors.empty()) attributes.emplace_back("colours");
  if (!model.weights.empty()) attributes.emplace_back("skin weights");
  return {{"codec", kModelCodecNames[static_cast<std::size_t>(header.codec)]},
          {"position_bits", header.position_bits},
          {"position_step_m", header.position_step},
          {"keeps_order", header.keeps_order},
          {"attributes", fmt::format("{}", fmt::join(attributes, ", "))},
          {"materials", model.materials.size()},
          {"images", model.images.size()}};
}

Json model_facts(const CastMember& member, Progress& progress, std::vector<std::string>& problems) {
  RecordedModels models(*member.recording, *member.performer);
  const std::size_t count = member.performer->frames.size();
  Json facts = {{"track", name_of(Track::kModel)}};
  std::size_t decoded = 0;
  std::size_t vertices = 0;
  std::size_t triangles = 0;
  for (std::size_t i = 0; i < count; ++i) {
    progress.advance("checking", i, count);
    try {
      const Model model = models.decode(i);
      if (decoded++ == 0) facts.update(first_model_facts(model, models.header(i)));
      vertices += model.positions.size();
      triangles += model.triangles.size();
    } catch (const InputError& error) {
      note_once(error, problems);
    }
  }
  if (decoded > 0)
    facts.update({{"mean_vertices", vertices / decoded}, {"mean_triangles", triangles / decoded}});
  return facts;
}

Json spectral_facts(const CastMember& member, std::vector<std::string>& problems) {
  RecordedSpectra spectra(*member.recording, *member.performer);
  const std::vector<TmvEntry>& frames = member.performer->frames;
  Json facts = {{"track", name_of(frames[0].header.track)}};
  std::size_t bytes = 0;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    bytes += frames[i].size();
    try {
      const SpectralFrame frame = spectra.read(i);
      const SpectralObject& object = spectra.object_of(frame);
      if (facts.contains("form")) continue;
      facts.update({{"form", kSpectralFormNames[static_cast<std::size_t>(object.basis()->form())]},
                    {"harmonics", object.basis()->harmonics().rows()},
                    {"corrected", !frame.corrections.empty()},
                    {"vertices", object.head().vertices},
                    {"triangles", object.model_of(object.head().vertices).triangles.size()},
                    {"images", object.head().images.size()}});
    } catch (const InputError& error) {
      note_once(error, problems);
    }
  }
  facts["mean_frame_bytes"] = bytes / frames.size();
  return facts;
}

Json stored_mesh_facts(const CastMember& member, std::vector<std::string>& problems) {
  std::size_t count = 0;
  std::size_t bytes = 0;
  std::size_t vertices = 0;
  for (const auto& [name, offset] : member.performer->stored_meshes) {
    try {
      const Asset asset = member.recording->read_named_asset(name);
      vertices += value_or_throw(decode_stored_mesh(asset.bytes), member.recording->name())
                      .model.positions.size();
      bytes += asset.bytes.size();
      ++count;
    } catch (const InputError& error) {
      note_once(error, problems);
    }
  }
  if (count == 0) {
    problems.push_back(member.recording->name() + " has poses, but no stored mesh to show them.");
    return {{"stored_meshes", 0}};
  }
  return {{"stored_meshes", count},
          {"mean_stored_mesh_bytes", bytes / count},
          {"mean_stored_mesh_vertices", vertices / count}};
}

/// Empty for a performer without poses.
Json pose_facts(const CastMember& member, std::vector<std::string>& problems) {
  std::set<int> people;
  std::size_t count = 0;
  std::size_t bytes = 0;
  for (const TmvEntry& entry : member.performer->frames) {
    if (entry.header.track != Track::kPose) continue;
    ++count;
    bytes += entry.header.payload_size;
    try {
      for (const TrackedBody& body :
           value_or_throw(read_pose_payload(member.recording->read_payload(entry)),
                          member.recording->name())) {
        people.insert(body.person);
      }
    } catch (const InputError& error) {
      note_once(error, problems);
    }
  }
  Json facts = Json::object();
  if (count == 0) return facts;
  if (count == member.performer->frames.size()) facts["track"] = name_of(Track::kPose);
  facts.update(
      {{"pose_frames", count}, {"mean_pose_bytes", bytes / count}, {"people", people.size()}});
  facts.update(stored_mesh_facts(member, problems));
  return facts;
}

Json graph_facts(const CastMember& member, Executor& executor, std::vector<std::string>& problems) {
  try {
    if (const std::optional<TmvEntry>& matrix = member.performer->matrix)
      value_or_throw(read_match_sheet(member.recording->read_payload(*matrix)),
                     member.recording->name());
    const MotionGraph graph = StoredGraph(*member.recording, executor).graph();
    return {{"graph_clips", fmt::format("{}", fmt::join(graph.clips, ", "))},
            {"graph_cuts", std::ranges::count_if(graph.stretches, &Stretch::has_cut)}};
  } catch (const InputError& error) {
    note_once(error, problems);
    return Json::object();
  }
}

Json performer_facts(const CastMember& member, Executor& executor, Progress& progress,
                     std::vector<std::string>& problems) {
  const std::vector<TmvEntry>& frames = member.performer->frames;
  PerformerReader reader(*member.recording, *member.performer, executor);
  Json facts = {{"name", member.performer->card.name}, {"frames", frames.size()}};
  std::size_t decoded = 0;
  std::size_t vertices = 0;
  std::size_t surface_bytes = 0;
  std::size_t bytes = 0;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    if (!is_mesh_track(frames[i].header.track)) continue;
    progress.advance("checking", i, frames.size());
    try {
      FrameDecoder& decoder = reader.decode(i);
      if (decoded++ == 0) {
        const MosaicLayout& layout = *decoder.frame().layout;
        facts.update(
            {{"track", name_of(frames[i].header.track)}, {"color_cameras", layout.tiles.size()}});
        if (!layout.tiles.empty())
          facts["mosaic"] = fmt::format("{}x{}", layout.width, layout.height);
      }
      vertices += decoder.shape().positions.size();
      surface_bytes += decoder.surface_bytes().size();
      bytes += frames[i].header.payload_size;
    } catch (const InputError& error) {
      note_once(error, problems);
    }
  }
  if (decoded > 0) {
    facts.update(
        {{"key_frames",
          std::ranges::count_if(frames, [](const TmvEntry& entry) { return entry.header.is_key; })},
         {"mean_vertices", vertices / decoded},
         {"mean_shape_bytes", surface_bytes / decoded},
         {"mean_color_bytes", (bytes - surface_bytes) / decoded}});
  }
  if (member.performer->is_avatar()) facts.update(avatar_facts(member, problems));
  if (member.performer->is_model())
    facts.update(member.performer->is_spectral() ? spectral_facts(member, problems)
                                                 : model_facts(member, progress, problems));
  facts.update(pose_facts(member, problems));
  if (!member.performer->skeletons.empty()) facts.update(skeleton_facts(member, problems));
  if (member.performer->graph) facts.update(graph_facts(member, executor, problems));
  facts["sound_s"] = sound_length_s(member, problems);
  return facts;
}

}  // namespace

Json recording_facts(const std::filesystem::path& path, Executor& executor, Progress& progress,
                     std::vector<std::string>& problems) {
  const std::optional<ShardLabel> label = shard_label_of(path);
  Json shard = Json::object();
  if (label) shard["shard"] = fmt::format("{}/{}", label->shard.index, label->shard.count);
  if (label && has_all_frames(path, 0)) {
    shard.update({{"kind", "stream"}, {"frames", 0}});
    return shard;
  }
  const Recording recording(path);
  if (!recording.problem().empty()) problems.push_back(recording.problem());
  const RecordingTimeline timeline(std::array{&recording});
  const std::span<const int> numbers = timeline.frame_numbers();
  const double duration_s =
      static_cast<double>(timeline.end_us(numbers.back()) - timeline.time_us(numbers.front())) /
      1e6;
  const std::uint64_t bytes = recording.file().size();
  Json facts = {{"kind", "stream"},
                {"frames", numbers.size()},
                {"first_frame", numbers.front()},
                {"last_frame", numbers.back()},
                {"duration_s", six_decimals(duration_s)},
                {"bytes", bytes}};
  facts.update(shard);
  if (duration_s > 0 && !timeline.is_still())
    facts["bits_per_second"] = std::llround(8 * static_cast<double>(bytes) / duration_s);
  for (const CastMember& member : timeline.members()) {
    facts["performers"].push_back(performer_facts(member, executor, progress, problems));
  }
  return facts;
}

Json repository_facts(const std::filesystem::path& path) {
  const std::string bytes = read_file(path);
  const Result<std::vector<SavedPerson>> people = decode_repositories(bytes);
  if (!people) throw InputError("{} {}.", path.string(), people.error().message);
  std::size_t meshes = 0;
  for (const SavedPerson& person : *people) meshes += person.meshes.size();
  return {{"kind", "repository"},
          {"people", people->size()},
          {"stored_meshes", meshes},
          {"bytes", bytes.size()}};
}

std::string frame_times_of(const std::filesystem::path& path) {
  const Recording recording(path);
  const RecordingTimeline timeline(std::array{&recording});
  Json json = json_document("times");
  for (const int number : timeline.frame_numbers())
    json["frames"].push_back({{"frame", number}, {"timestamp_us", timeline.time_us(number)}});
  return dump_document(json);
}

}  // namespace telemesh
