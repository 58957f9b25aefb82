#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/io/glb_writer.h"
#include "telemesh/io/model_format.h"
#include "telemesh/io/numbered_files.h"
#include "telemesh/io/usd_writer.h"

namespace telemesh {

struct ModelWriteOptions {
  /// For glTF.
  GltfCompression compression = GltfCompression::kNone;
  /// The bits and the largest error of that compression, and for PLY too, whether the order stays.
  ModelCoding coding = {};
  /// For USD.
  double frames_per_second = 30;
  OutputGuard guard = {};
};

/// Writes models as they come, in the format of the path's extension: to a file each if the name
/// holds "%06d", else to one file. Failures are InputErrors.
class ModelWriter {
 public:
  /// Refuses at once a path that cannot be written, or cannot hold `frame_count` frames.
  ModelWriter(std::filesystem::path path, std::size_t frame_count, ModelWriteOptions options = {});

  [[nodiscard]] bool holds_sound() const { return usd_ != nullptr; }

  /// A WAV file that starts with the first frame. It needs holds_sound().
  void add_sound(std::string_view wav) { usd_->add_sound(wav); }

  /// Returns what of the model the file lacks: see fit_to_format().
  std::vector<std::string> add_frame(Model model, int number, std::int64_t timestamp_us);

  /// About how large a single GLB is so far. 0 for other outputs.
  [[nodiscard]] std::uint64_t glb_size() const {
    return gltf_ && format_ == ModelFormat::kGlb && !pattern_ ? gltf_->size() : 0;
  }

  /// After at least one frame.
  void commit();

 private:
  void open(const std::filesystem::path& path);
  void close();
  std::string encode(const Model& model);

  std::filesystem::path path_;
  ModelFormat format_;
  ModelWriteOptions options_;
  std::optional<NamePattern> pattern_;
  bool has_several_frames_;
  OutputSet files_;
  /// One of these is open.
  std::unique_ptr<GlbWriter> gltf_;
  std::unique_ptr<UsdWriter> usd_;
  OutputFile* plain_ = nullptr;
};

/// Writes one model, and returns what of it the file lacks.
std::vector<std::string> write_model(const std::filesystem::path& path, Model model,
                                     const ModelWriteOptions& options = {});

/// The refusal of a file that holds one frame.
InputError too_many_frames(const std::filesystem::path& path, std::size_t frame_count);

}  // namespace telemesh
