#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string_view>

#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// A frame's node in a GLB is named this, and then its number.
inline constexpr std::string_view kGlbFramePrefix = "telemesh_frame_";

/// Writes meshes to one binary glTF file as they come. Several frames become an animation that
/// shows one at a time by its scale, which needs no extension. Failures are InputErrors.
class GlbWriter {
 public:
  explicit GlbWriter(const std::filesystem::path& path);
  GlbWriter(const GlbWriter&) = delete;
  GlbWriter& operator=(const GlbWriter&) = delete;
  ~GlbWriter();

  /// Frames come in order of time, and each has at least one triangle.
  void add_frame(const Mesh& mesh, int number, std::int64_t timestamp_us);

  /// Until this, whatever was at the path stays.
  void commit();

 private:
  class Document;
  std::unique_ptr<Document> document_;
};

}  // namespace telemesh
