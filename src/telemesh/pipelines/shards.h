#pragma once

#include "telemesh/pipelines/chunk_broadcaster.h"
#include "telemesh/pipelines/reconstruct_take.h"

// Dividing a take among processes (docs/clusters.md). Failures are InputErrors.

namespace telemesh {

/// The share that a Slurm array, a Slurm job step or an MPI launcher gave this process. The ranks
/// within an array's task divide its share further. Nothing outside all of those.
std::optional<Shard> shard_of_environment();

/// `name` with the shard's index in place of "{shard}".
std::filesystem::path name_for_shard(const std::filesystem::path& name, const Shard& shard);

/// All chunks, into one file.
std::unique_ptr<ChunkSink> make_whole_recording(const std::filesystem::path& path);

/// The chunks of the job's shard that an earlier run has not finished. Each is kept in a folder
/// beside the output, until commit() joins them.
std::unique_ptr<ChunkSink> make_shard_recording(const FrameSource& source,
                                                const ReconstructJob& job,
                                                std::span<const int> numbers);

/// Those of `numbers` that are in the shard's chunks.
std::span<const int> share_of(std::span<const int> numbers, const Shard& shard);

}  // namespace telemesh
