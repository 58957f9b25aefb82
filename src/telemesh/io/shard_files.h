#pragma once

#include <filesystem>
#include <optional>
#include <span>

#include "telemesh/codec/shard_label.h"
#include "telemesh/core/progress.h"
#include "telemesh/io/tmv_writer.h"

// The .tmv files of a job's parts, and joining them. Failures are InputErrors.

namespace telemesh {

/// Writes one performer's chunks in a row. Each has the performer's card, and the first one counts.
class ChunkJoiner {
 public:
  explicit ChunkJoiner(std::filesystem::path path,
                       OutputFile::Draft draft = OutputFile::Draft::kVisible)
      : writer_(std::move(path), draft) {}

  void add(std::string_view message);

  /// All messages of a whole file but a shard's label, unchanged.
  void add_file(const std::filesystem::path& path);

  void commit() { writer_.commit(); }

  [[nodiscard]] std::size_t frames() const { return frames_; }

 private:
  TmvWriter writer_;
  bool has_card_ = false;
  std::size_t frames_ = 0;
};

/// Whether it is a .tmv that is sound to its end, and has so many meshes.
bool has_all_frames(const std::filesystem::path& path, std::size_t count);

/// Nothing for any other file, one that begins damaged, or none.
std::optional<ShardLabel> shard_label_of(const std::filesystem::path& path);

/// All the shards of one job, in any order, into what one process would have written. Returns the
/// number of frames.
std::size_t join_shards(std::span<const std::filesystem::path> shards,
                        const std::filesystem::path& output, Progress& progress);

}  // namespace telemesh
