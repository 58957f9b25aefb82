#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string_view>

#include "telemesh/animation/model.h"
#include "telemesh/core/input_error.h"
#include "telemesh/geometry/mesh.h"
#include "telemesh/io/glb_format.h"
#include "telemesh/io/gltf_compression.h"
#include "telemesh/io/output_set.h"

namespace telemesh {

/// Writes meshes to one binary glTF file as they come, or for a name that ends in .gltf to that
/// and files beside it. Several frames become an animation that shows one at a time by its scale,
/// which needs no extension. Failures are InputErrors.
class GlbWriter {
 public:
  explicit GlbWriter(const std::filesystem::path& path);
  /// Compression takes its bits, its largest error and its order from `coding`. `files` must
  /// outlive this.
  GlbWriter(const std::filesystem::path& path, OutputSet& files, GltfCompression compression,
            const ModelCoding& coding);
  GlbWriter(const GlbWriter&) = delete;
  GlbWriter& operator=(const GlbWriter&) = delete;
  ~GlbWriter();

  /// Frames come in order of time, and each has at least one triangle.
  void add_frame(const Mesh& mesh, int number, std::int64_t timestamp_us);

  /// It may be a point cloud. One that has a rig must be the only frame.
  void add_frame(Model model, int number, std::int64_t timestamp_us);

  /// About the size of a GLB that ended here.
  [[nodiscard]] std::uint64_t size() const;

  /// Until this, whatever was at the path stays.
  void commit();

 private:
  class Document;
  OutputSet own_files_;
  std::unique_ptr<Document> document_;
};

}  // namespace telemesh
