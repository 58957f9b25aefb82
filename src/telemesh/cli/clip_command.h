#pragma once

#include <algorithm>

#include "telemesh/capture/open_frames.h"
#include "telemesh/cli/command.h"
#include "telemesh/io/files.h"
#include "telemesh/io/model_format.h"

namespace telemesh {

/// A command that reads clips, each kind of which has options of its own.
class ClipCommand : public Command {
 protected:
  void warn_of_idle_for(std::span<const std::filesystem::path> clips, Progress& progress) const {
    using Path = std::filesystem::path;
    const auto has_none = [&](bool (*is_of_kind)(const Path&)) {
      return std::ranges::none_of(clips, is_of_kind);
    };
    if (has_none([](const Path& clip) { return std::filesystem::is_directory(clip); }))
      warn_of_idle({"--calibration", "--model", "--fps"}, "keypoints", progress);
    if (has_none(has_frames)) warn_of_idle({"--resolution"}, "a take", progress);
    if (has_none([](const Path& clip) { return is_gltf_format(model_format_of(clip)); }))
      warn_of_idle({"--animation"}, "a glTF", progress);
  }
};

}  // namespace telemesh
