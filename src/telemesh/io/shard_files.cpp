#include "telemesh/io/shard_files.h"

#include <fmt/format.h>
#include <map>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/recording.h"

namespace telemesh {

void ChunkJoiner::add(std::string_view message) {
  const Track track = value_or_throw(read_message_header(message), "a chunk").track;
  if (track == Track::kPerformer && std::exchange(has_card_, true)) return;
  frames_ += is_mesh_track(track) ? 1 : 0;
  writer_.add(message);
}

void ChunkJoiner::add_file(const std::filesystem::path& path) {
  const auto refuse = [&](std::string_view why) {
    throw InputError("{} {}\nDelete it, and run that shard again.", path.string(), why);
  };
  const InputFile file(path);
  const Result<TmvIndex> index = index_tmv_file(file);
  if (!index) refuse(index.error().message);
  if (!index->problem.empty()) refuse(index->problem);
  for (const TmvEntry& entry : index->entries) {
    const std::string message = file.read(entry.offset, entry.size());
    if (!read_message(message)) refuse(fmt::format("is damaged in frame {}.", entry.header.number));
    if (entry.header.track != Track::kShard) add(message);
  }
}

bool has_all_frames(const std::filesystem::path& path, std::size_t count) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  const InputFile file(path);
  const Result<TmvIndex> index = index_tmv_file(file);
  if (!index || !index->problem.empty()) return false;
  const auto is_frame = [](const TmvEntry& entry) { return is_mesh_track(entry.header.track); };
  return std::cmp_equal(std::ranges::count_if(index->entries, is_frame), count) &&
         std::ranges::all_of(index->entries, [&](const TmvEntry& entry) {
           return static_cast<bool>(read_message(file.read(entry.offset, entry.size())));
         });
}

std::optional<ShardLabel> shard_label_of(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!is_recording(path) || !std::filesystem::is_regular_file(path, ignored)) return std::nullopt;
  const InputFile file(path);
  const std::size_t first = tmv_beginning().size();
  const Result<MessageHeader> header = read_message_header(file.read(first, MessageHeader::kSize));
  if (!header || header->track != Track::kShard) return std::nullopt;
  const std::string bytes = file.read(first, MessageHeader::kSize + header->payload_size);
  const Result<Message> message = read_message(bytes);
  if (!message) return std::nullopt;
  return value_or_throw(read_shard_label(message->payload), path.string());
}

std::size_t join_shards(std::span<const std::filesystem::path> shards,
                        const std::filesystem::path& output, Progress& progress) {
  std::optional<ShardLabel> first;
  std::map<int, std::filesystem::path> by_index;
  for (const std::filesystem::path& path : shards) {
    const std::optional<ShardLabel> label = shard_label_of(path);
    if (!label)
      throw InputError("{} is missing, damaged or no shard.\nJoin the shards by themselves first.",
                       path.string());
    if (!first) first = label;
    if (label->job != first->job || label->shard.count != first->shard.count) {
      throw InputError(
          "{} and {} are shards of different takes, options or counts.\nJoin those of one job.",
          shards[0].string(), path.string());
    }
    if (!by_index.emplace(label->shard.index, path).second) {
      throw InputError("{} and {} are the same shard.\nLeave one out.",
                       by_index[label->shard.index].string(), path.string());
    }
  }
  const int count = first ? first->shard.count : 1;
  std::vector<int> missing;
  for (int index = 0; index < count && missing.size() < 20; ++index) {
    if (!by_index.contains(index)) missing.push_back(index);
  }
  if (!missing.empty()) {
    throw InputError(
        "Only {} of {} shards are here. Missing: {}.\nMake them with --shard {}/{} and so on.",
        by_index.size(), count, fmt::join(missing, ", "), missing[0], count);
  }
  ChunkJoiner joiner(output);
  for (const auto& [index, path] : by_index) {
    const std::size_t whole = joiner.frames() + shard_label_of(path).value_or(ShardLabel()).frames;
    joiner.add_file(path);
    if (joiner.frames() < whole) {
      progress.warn(fmt::format(
          "{} lacks {} that it skipped. Its log says why, and running it again retries.",
          path.string(), count_of(whole - joiner.frames(), "frame")));
    }
  }
  if (joiner.frames() == 0)
    throw InputError("No shard has a frame.\nTheir logs say why each was skipped.");
  joiner.commit();
  return joiner.frames();
}

}  // namespace telemesh
