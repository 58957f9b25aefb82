#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>

#include "telemesh/geometry/mesh.h"
#include "telemesh/io/glb_writer.h"
#include "telemesh/io/numbered_files.h"

namespace telemesh {

enum class MeshFormat : std::uint8_t { kPly, kObj, kGlb };

/// The format that a file of this name is written in, if any.
std::optional<MeshFormat> mesh_format_of(const std::filesystem::path& path);

/// Writes one mesh in the format of the path's extension. Throws InputError.
void write_mesh(const std::filesystem::path& path, const Mesh& mesh);

/// Writes frames as they come: to a file each if the name holds "%06d", else to one file, which
/// for several frames must be a GLB. Failures are InputErrors.
class MeshSequenceWriter {
 public:
  /// Refuses at once a path that cannot be written, or cannot hold `frame_count` frames.
  MeshSequenceWriter(std::filesystem::path path, std::size_t frame_count);

  [[nodiscard]] MeshFormat format() const { return format_; }

  void add_frame(const Mesh& mesh, int number, std::int64_t timestamp_us);
  void commit();

 private:
  std::filesystem::path path_;
  MeshFormat format_;
  std::optional<NamePattern> pattern_;
  std::unique_ptr<GlbWriter> animation_;
  std::size_t frame_count_;
  std::size_t written_ = 0;
};

}  // namespace telemesh
