#pragma once

#include <filesystem>

#include "telemesh/broadcast/mesh_broadcaster.h"
#include "telemesh/pipelines/reconstruct_take.h"
#include "telemesh/studio/virtual_studio.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh::bench {

/// The built-in performer's dance, coded as a live sender codes it.
inline void record_dance(const std::filesystem::path& path, bool is_quick) {
  ReconstructJob job;
  job.output = path;
  job.options.resolution = 6;
  job.stream = BroadcastOptions::live().tracks;
  Progress silent;
  reconstruct_take(VirtualStudio({.frame_count = is_quick ? 4 : 120}, serial_executor()), job,
                   default_executor(), silent);
}

}  // namespace telemesh::bench
