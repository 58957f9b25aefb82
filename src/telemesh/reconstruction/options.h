#pragma once

#include <Eigen/Geometry>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace telemesh {

enum class Method : std::uint8_t {
  /// kFourier, pulled onto the samples and carved by what the cameras saw to be empty.
  kRefined,
  /// Alexiadis et al. 2017, III-A and III-B, as published.
  kFourier,
  /// Their simple variant: each normal goes to its nearest voxel, with no weights.
  kFourierSimple,
  /// Each camera's own triangulation. Not closed.
  kRaw,
  /// Truncated signed distances (Curless and Levoy 1996). Open where no camera saw.
  kTsdf,
  /// The visual hull of the silhouettes. It needs no depth.
  kHull,
};

/// The names on the command line, in the order of Method.
inline constexpr std::array<std::string_view, 6> kMethodNames = {
    "refined", "fourier", "fourier-simple", "raw", "tsdf", "hull"};

constexpr std::string_view name_of(Method method) {
  return kMethodNames[static_cast<std::size_t>(method)];
}

/// Whether its meshes are closed, and come with their Surface.
constexpr bool gives_isosurface(Method method) {
  return method != Method::kRaw && method != Method::kTsdf;
}

struct ReconstructionOptions {
  static constexpr int kLowestResolution = 5;
  static constexpr int kHighestResolution = 8;

  Method method = Method::kRefined;
  /// The grid has 2^r by 2^(r+1) by 2^r nodes.
  int resolution = 7;
  /// Only what is in this box of the world is reconstructed. It takes the place of the volume that
  /// the cameras share.
  std::optional<Eigen::AlignedBox3f> bounds = {};
  /// Separate pieces smaller than this are dropped. A tennis ball has 150 ml.
  double smallest_piece_m3 = 40e-6;
  /// Evens out the cameras' exposures.
  bool correct_colors = true;

  /// Throws InputError.
  void validate() const;
};

}  // namespace telemesh
