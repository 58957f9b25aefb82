#include "telemesh/pipelines/shards.h"

#include <fmt/format.h>
#include <cstdlib>
#include <set>

#include "telemesh/codec/crc32.h"
#include "telemesh/codec/sha256.h"
#include "telemesh/core/text.h"
#include "telemesh/io/folder_lock.h"
#include "telemesh/io/rig_file.h"
#include "telemesh/io/shard_files.h"

namespace telemesh {

namespace {

std::optional<int> count_in_environment(const char* name) {
  const char* const text = secure_getenv(name);
  if (text == nullptr) return std::nullopt;
  const double value = parse_number(text).value_or(-1);
  if (value < 0 || value > 1e9 || value != std::floor(value))
    throw InputError("{} is \"{}\", and not a whole number.\nGive --shard I/N.", name, text);
  return static_cast<int>(value);
}

std::optional<Shard> shard_of_array() {
  const std::optional<int> id = count_in_environment("SLURM_ARRAY_TASK_ID");
  if (!id) return std::nullopt;
  const int first = count_in_environment("SLURM_ARRAY_TASK_MIN").value_or(0);
  const int last = count_in_environment("SLURM_ARRAY_TASK_MAX").value_or(-1);
  const int step = std::max(count_in_environment("SLURM_ARRAY_TASK_STEP").value_or(1), 1);
  const int count =
      count_in_environment("SLURM_ARRAY_TASK_COUNT").value_or((last - first) / step + 1);
  if (last >= 0 && count != (last - first) / step + 1) {
    throw InputError(
        "This array has gaps, so its tasks would not cover the take.\nGive --shard "
        "$SLURM_ARRAY_TASK_ID/N.");
  }
  return Shard{(*id - first) / step, count};
}

std::optional<Shard> shard_of_ranks() {
  // A batch script has SLURM_NTASKS too, though it is alone. Only a step has all those processes.
  for (const auto& [rank, size] : {std::pair{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                   {"PMI_RANK", "PMI_SIZE"},
                                   {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}}) {
    const std::optional<int> index = count_in_environment(rank);
    const std::optional<int> count = count_in_environment(size);
    if (index && count) return Shard{*index, *count};
  }
  return std::nullopt;
}

/// From inputs alone: what is computed may differ in its last bits between a cluster's machines.
std::string name_of_job(const FrameSource& source, const ReconstructJob& job,
                        std::span<const int> numbers) {
  const ReconstructionOptions& options = job.options;
  const Eigen::AlignedBox3f bounds = options.bounds.value_or(Eigen::AlignedBox3f());
  std::string facts = fmt::format("{} {} {} {} {} {} {} {} {}\n", name_of(options.method),
                                  options.resolution, fmt::join(bounds.min(), ","),
                                  fmt::join(bounds.max(), ","), options.smallest_piece_m3,
                                  options.correct_colors, job.paint.appearance != Appearance::kNone,
                                  job.stream.bits, job.stream.video.rate_factor);
  facts += format_rig({{source.cameras().begin(), source.cameras().end()}, ""});
  for (const int number : numbers)
    facts += fmt::format("{} {}\n", number, source.timestamp_us(number));
  FrameGroup group;
  for (const int number : spread_sample(numbers, 3)) {
    try {
      source.read(number, group);
    } catch (const InputError&) {
      continue;  // The shard that has this frame reports it.
    }
    for (const CameraFrame& view : group.views) {
      const auto bytes = std::as_bytes(view.depth.pixels());
      facts +=
          std::to_string(crc32_of({reinterpret_cast<const char*>(bytes.data()), bytes.size()}));
    }
  }
  return sha256_of_bytes(facts);
}

/// The first, and the one after the last.
std::pair<std::size_t, std::size_t> chunks_of(std::size_t frame_count, const Shard& shard) {
  const std::size_t chunks = (frame_count + kFramesInChunk - 1) / kFramesInChunk;
  const auto index = static_cast<std::size_t>(shard.index);
  const auto count = static_cast<std::size_t>(shard.count);
  return {(index * chunks + count - 1) / count, ((index + 1) * chunks + count - 1) / count};
}

class WholeRecording final : public ChunkSink {
 public:
  explicit WholeRecording(const std::filesystem::path& path) : joiner_(path) {}

  [[nodiscard]] bool needs(std::size_t /*chunk*/) const override { return true; }
  void add(std::size_t /*chunk*/, std::string_view message) override { joiner_.add(message); }
  void end(std::size_t /*chunk*/) override {}
  void commit() override { joiner_.commit(); }

 private:
  ChunkJoiner joiner_;
};

class ShardRecording final : public ChunkSink {
 public:
  ShardRecording(std::filesystem::path output, ShardLabel label, std::size_t frame_count)
      : output_(std::move(output)),
        label_(std::move(label)),
        chunks_(chunks_of(frame_count, label_.shard)) {
    check_output();
    if (shard_label_of(output_) == label_ && has_all_frames(output_, label_.frames)) return;
    folder_ = output_;
    folder_ += fmt::format(".{:08x}.chunks", crc32_of(write_shard_label(label_)));
    lock_.emplace(folder_);
    for (std::size_t chunk = chunks_.first; chunk < chunks_.second; ++chunk) {
      if (!has_all_frames(path_of(chunk),
                          std::min(kFramesInChunk, frame_count - chunk * kFramesInChunk)))
        needed_.insert(chunk);
    }
  }

  [[nodiscard]] bool needs(std::size_t chunk) const override { return needed_.contains(chunk); }
  void add(std::size_t chunk, std::string_view message) override { writer_of(chunk).add(message); }

  void end(std::size_t chunk) override {
    writer_of(chunk).commit();
    writer_.reset();
  }

  void commit() override {
    if (!lock_) return;
    check_output();
    ChunkJoiner joiner(output_, OutputFile::Draft::kHidden);
    joiner.add(write_message({.track = Track::kShard, .sender = 1}, write_shard_label(label_)));
    for (std::size_t chunk = chunks_.first; chunk < chunks_.second; ++chunk)
      joiner.add_file(path_of(chunk));
    joiner.commit();
    lock_.reset();
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

 private:
  void check_output() const {
    const std::optional<ShardLabel> there = shard_label_of(output_);
    if (!there || there->job != label_.job || there == label_) return;
    throw InputError(
        "{} holds shard {}/{} of this job, which would be lost to {}/{}.\nPut {{shard}} in the "
        "name, "
        "submit a whole array again, or delete the earlier shards.",
        output_.string(), there->shard.index, there->shard.count, label_.shard.index,
        label_.shard.count);
  }

  [[nodiscard]] std::filesystem::path path_of(std::size_t chunk) const {
    return folder_ / fmt::format("{:06}.tmv", chunk);
  }

  TmvWriter& writer_of(std::size_t chunk) {
    return writer_ ? *writer_ : writer_.emplace(path_of(chunk), OutputFile::Draft::kHidden);
  }

  std::filesystem::path output_;
  ShardLabel label_;
  std::pair<std::size_t, std::size_t> chunks_;
  std::filesystem::path folder_;
  /// Absent when the output is finished.
  std::optional<FolderLock> lock_;
  std::set<std::size_t> needed_;
  std::optional<TmvWriter> writer_;
};

}  // namespace

std::optional<Shard> shard_of_environment() {
  const std::optional<Shard> task = shard_of_array();
  const std::optional<Shard> rank = shard_of_ranks();
  if (!task && !rank) return std::nullopt;
  const Shard outer = task.value_or(Shard());
  const Shard inner = rank.value_or(Shard());
  if (outer.index < 0 || outer.index >= outer.count || inner.index >= inner.count ||
      outer.count > Shard::kMost / inner.count) {
    throw InputError(
        "The scheduler names task {} of {} and rank {} of {}, which cannot be.\nGive --shard I/N.",
        outer.index, outer.count, inner.index, inner.count);
  }
  return Shard{outer.index * inner.count + inner.index, outer.count * inner.count};
}

std::filesystem::path name_for_shard(const std::filesystem::path& name, const Shard& shard) {
  constexpr std::string_view kMark = "{shard}";
  std::string text = name.string();
  for (std::size_t at = text.find(kMark); at != std::string::npos; at = text.find(kMark))
    text.replace(at, kMark.size(), fmt::format("{:04}", shard.index));
  return text;
}

std::unique_ptr<ChunkSink> make_whole_recording(const std::filesystem::path& path) {
  return std::make_unique<WholeRecording>(path);
}

std::unique_ptr<ChunkSink> make_shard_recording(const FrameSource& source,
                                                const ReconstructJob& job,
                                                std::span<const int> numbers) {
  if (job.with_skeletons) {
    throw InputError(
        "A tracker follows people through the whole take, so it cannot work in shards.\nLeave out "
        "--skeleton, and run \"telemesh track\" once.");
  }
  const Shard shard = job.shard.value_or(Shard());
  const auto frames = static_cast<std::uint32_t>(share_of(numbers, shard).size());
  return std::make_unique<ShardRecording>(
      job.output, ShardLabel{shard, name_of_job(source, job, numbers), frames}, numbers.size());
}

std::span<const int> share_of(std::span<const int> numbers, const Shard& shard) {
  const auto [first, end] = chunks_of(numbers.size(), shard);
  return numbers.first(std::min(end * kFramesInChunk, numbers.size()))
      .subspan(std::min(first * kFramesInChunk, numbers.size()));
}

}  // namespace telemesh
