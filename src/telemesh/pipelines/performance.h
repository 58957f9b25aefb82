#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/animation/tracked_motion.h"
#include "telemesh/capture/frame_ranges.h"
#include "telemesh/core/progress.h"
#include "telemesh/pipelines/input_guard.h"

namespace telemesh {

struct PersonMotion {
  int person = 0;
  Motion motion;
  /// Or why the skeleton is no human's.
  Result<Humanoid> body;
  MotionSpace space = {};
  /// A BVH stays in its own unit. Metres become centimetres.
  float bvh_scale = 100;
  /// When the person comes and goes, if the others are there for longer.
  std::optional<double> enters_s = std::nullopt;
  std::optional<double> leaves_s = std::nullopt;
};

/// What some people did, in both of the forms that motion files have.
struct Performance {
  /// For messages.
  std::string source;
  /// Joint positions. Each frame has somebody. There are none if the skeleton is no human's.
  std::vector<TrackedFrame> frames;
  /// Skeletons and their rotations, over the same time.
  std::vector<PersonMotion> motions;

  /// Throws InputError if the joints gave no pose.
  [[nodiscard]] const PersonMotion& first_motion() const;
  /// Rotations are written at even steps, and joint positions as they came.
  [[nodiscard]] std::size_t frame_count_in(const std::filesystem::path& output) const;
};

/// From bodies that have poses. Frames without anybody are dropped. Throws InputError.
Performance tracked_performance(std::string source, std::vector<TrackedFrame> frames);

/// From bodies that have only points, in frames that each have somebody. Throws InputError.
Performance performance_of_points(const std::string& source, std::vector<TrackedFrame> frames);

struct PerformanceChoice {
  FrameRanges frames = {};
  /// Everyone, by default.
  std::optional<int> person = std::nullopt;
  /// The name or number of a glTF's animation. By default its first.
  std::string animation = {};
};

/// From skeletons, which all have the same frames. Throws InputError.
Performance performance_of_motions(std::vector<PersonMotion> motions, const std::string& source,
                                   const PerformanceChoice& choice);

/// Throws the InputError for a person who is not among `people`.
[[noreturn]] void refuse_person(const std::string& source, int person, std::span<const int> people);

/// Whether the name is of a file with joint positions, and no skeleton.
bool holds_points(const std::filesystem::path& path);

/// Whether the name ends in .bvh, .csv, .trc or .glb.
bool is_motion_output(const std::filesystem::path& path);

/// Whether the input is a motion, by its name. A glTF or a .tmv is one where the output can hold no
/// meshes.
bool is_motion_conversion(const std::filesystem::path& input, const std::filesystem::path& output);

/// A BVH, a skeleton table, a TRC, an animated glTF, or the people of a .tmv. Throws InputError.
Performance read_performance(const std::filesystem::path& path, const PerformanceChoice& choice,
                             Progress& progress);

/// Returns the files. BVH and TRC hold one person, so several get a file each, with "-person0" and
/// so on before the extension. Throws InputError.
std::vector<std::filesystem::path> write_performance(const std::filesystem::path& path,
                                                     const Performance& performance);

}  // namespace telemesh
