#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/codec/model_coding.h"
#include "telemesh/io/gltf_compression.h"
#include "telemesh/io/model_reader.h"
#include "telemesh/pipelines/convert_poses.h"
#include "telemesh/reconstruction/options.h"

namespace telemesh {

struct ModelConversion {
  ModelReadOptions reading = {};
  /// Whether a .tmv or a page holds coded models even if the input is a capture or a .tmv. Files of
  /// meshes always give models.
  bool is_asked_for = false;
  /// For a .tmv, and its bits and order for compressed glTF too. The bits of the job's stream, if
  /// set, are those of positions.
  ModelCoding coding = {};
  GltfCompression compression = GltfCompression::kNone;
  /// For each frame.
  std::optional<std::size_t> max_triangles = {};
  /// It replaces the input's times.
  std::optional<double> frames_per_second = {};
  bool may_replace_input = false;
};

struct ConvertJob {
  /// Several are .tmv files, whose performers then share a floor, or else files of one mesh each,
  /// which are the frames of a sequence.
  std::vector<std::filesystem::path> inputs;
  /// A .tmv, a page or files of models from anything that has meshes; a .wav from recordings or a
  /// take.
  std::filesystem::path output;
  RewriteOptions stream;
  /// For meshes. A capture's PLY gets vertex colours in place of a texture.
  PaintOptions paint;
  ModelConversion models = {};
  /// If set, a .tmv or a page holds captured people as poses.
  std::optional<PoseConversion> poses = {};
  /// At which a take is reconstructed.
  int resolution = ReconstructionOptions().resolution;
};

struct ConvertReport {
  std::filesystem::path output;
  std::size_t frames = 0;
  /// 0 for a file for each frame.
  std::uint64_t bytes = 0;
  /// Of a calibration.
  std::size_t cameras = 0;
  /// Of models, summed over the frames.
  std::size_t vertices = 0;
  std::size_t triangles = 0;
  /// What the output's format cannot hold of them.
  std::vector<std::string> left_out = {};
};

/// Throws InputError for a name of a kind that convert_files() does not write.
void check_convert_output(const std::filesystem::path& path);

/// Whether the job's frames pass through models, and not from one stream to another.
bool converts_models(const ConvertJob& job);

/// Throws InputError.
ConvertReport convert_files(const ConvertJob& job, Executor& executor, Progress& progress);

}  // namespace telemesh
