#pragma once

#include <memory>

#include "telemesh/capture/take_source.h"
#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"

namespace telemesh {

/// Whether it is a take, or cameras' recordings that open_frames() reads as one.
bool has_frames(const std::filesystem::path& path);

/// Opens a take, or recordings as `import` would make a take of them. Reads the named cameras, or
/// all. Throws InputError.
std::unique_ptr<FrameSource> open_frames(const std::filesystem::path& path,
                                         std::span<const std::string> cameras, Executor& executor,
                                         Progress& progress,
                                         TakeSource::Poses poses = TakeSource::Poses::kRequired);

}  // namespace telemesh
