#pragma once

#include <filesystem>

#include "telemesh/pipelines/rewrite_recordings.h"

namespace telemesh {

struct PoseConversion {
  /// Of the whole file, in bits a second. Without it there is a stored mesh every two seconds.
  std::optional<int> bit_rate = {};
  /// If set, the people of this repository file are known from the start, and it is saved at the
  /// end.
  std::filesystem::path repository = {};
};

/// As write_timeline(), but performers' meshes become poses and stored meshes, as a receiver on a
/// link of that bit rate would have got them. Only each person's first mesh is there at once.
/// Skeletons that a recording lacks are found from its surfaces. Throws InputError.
std::size_t write_pose_timeline(const RecordingTimeline& timeline, const RewriteOptions& options,
                                const PoseConversion& poses, const std::filesystem::path& path,
                                Executor& executor, Progress& progress);

}  // namespace telemesh
