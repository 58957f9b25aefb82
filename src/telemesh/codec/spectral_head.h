#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "telemesh/core/result.h"
#include "telemesh/deformation/spectral_basis.h"

// The assets of a deforming object (docs/spectral-bitstream.md). All readers are safe on untrusted
// bytes.

namespace telemesh {

/// The asset that a spectral frame names. It has the coarsest level, and names all the others.
struct SpectralHead {
  static constexpr std::size_t kMostVertices = std::size_t{1} << 22;

  ProgressiveLayout layout;
  /// Otherwise its faces are flat.
  bool has_normals = false;
  std::uint32_t vertices = 0;
  /// Of the whole rest shape.
  Eigen::AlignedBox3f box;
  float coefficient_step = 1;
  float correction_step = 1;
  /// Materials, and images without their bytes.
  Model appearance;
  std::string first_level;

  // The names of assets. That of an image may be empty.
  std::vector<std::string> levels;
  std::string harmonics;
  std::vector<std::string> images;
  std::string order;

  /// The most useful first. Viewers do without the order.
  [[nodiscard]] std::vector<std::string> assets(bool with_order = true) const;

  [[nodiscard]] float translation_step() const { return layout.step / 2; }
};

Result<std::string> write_spectral_head(const SpectralHead& head);
Result<SpectralHead> read_spectral_head(std::string_view bytes);

/// `model` must have all the nodes.
std::string encode_node_harmonics(const NodeHarmonics& harmonics, const ProgressiveModel& model);
/// How many vertices the model must have for the next.
std::size_t node_count_of(std::string_view coded_harmonics);
Result<NodeHarmonics> decode_node_harmonics(std::string_view bytes, const ProgressiveModel& model);

/// `places` says of each vertex where it stood in the source, among those that were kept.
std::string encode_vertex_order(std::span<const std::uint32_t> places);
Result<std::vector<std::uint32_t>> decode_vertex_order(std::string_view bytes,
                                                       std::size_t vertices);

}  // namespace telemesh
