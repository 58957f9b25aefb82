#pragma once

#include <filesystem>
#include <optional>

#include "telemesh/capture/frame_ranges.h"
#include "telemesh/core/progress.h"
#include "telemesh/io/model_reader.h"
#include "telemesh/pipelines/sheet.h"
#include "telemesh/reconstruction/options.h"

namespace telemesh {

struct RenderJob {
  /// A mesh, a sequence of meshes, or a take.
  std::filesystem::path input;
  /// A .png or .jpg is a sheet of one frame from all around or, if several frames are chosen, of a
  /// spread of them. A name with "%06d" is a sheet for each frame. An .mp4 plays a sequence, or
  /// turns a single mesh.
  std::filesystem::path output;
  FrameRanges frames;
  SheetOptions sheet;
  ModelReadOptions reading = {};
  /// If set, each mesh is coloured by this one of its harmonics, of which 0 is the constant.
  std::optional<int> harmonic = {};
  /// At which a take is reconstructed.
  int resolution = ReconstructionOptions().resolution;
};

struct RenderReport {
  std::filesystem::path output;
  std::size_t pictures = 0;
  int width = 0;
  int height = 0;
};

/// Whether render_input() writes files of this name.
bool is_render_output(const std::filesystem::path& path);

/// Throws InputError.
RenderReport render_input(const RenderJob& job, Executor& executor, Progress& progress);

}  // namespace telemesh
