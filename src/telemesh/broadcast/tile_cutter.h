#pragma once

#include <array>

#include "telemesh/broadcast/mosaic_plan.h"
#include "telemesh/core/function_ref.h"
#include "telemesh/geometry/camera.h"
#include "telemesh/geometry/rasterizer.h"
#include "telemesh/reconstruction/depth_witness.h"

namespace telemesh {

/// Copies the performer from one camera's colour image into its tile, and pads the rest of the tile
/// from what it copied. It reads no pixel outside the performer's mask. Keeps its memory.
class TileCutter {
 public:
  /// Colours are multiplied by `gain`.
  TileCutter(const Camera& camera, float gain);

  /// `mask` is on the depth image's pixels. A frame without colour leaves the tile as it was.
  void cut(const Mesh& mesh, const CameraFrame& frame, const MaskImage& mask,
           const TileSource& source, const MosaicTile& tile, ColorImage& mosaic);

  /// The same, and before it reads any colour it calls `load` with the part that it will read.
  void cut(const Mesh& mesh, const CameraFrame& frame, const MaskImage& mask,
           const TileSource& source, const MosaicTile& tile, ColorImage& mosaic,
           FunctionRef<void(const PixelRect&)> load);

 private:
  [[nodiscard]] PixelRect kept_pixels(const TileSource& source) const;
  void keep_masked_cells(const MaskImage& mask, const TileSource& source);
  void keep_confirmed_cells(const Mesh& mesh, const DepthImage& depth, const MaskImage& mask,
                            Viewpoint viewpoint);
  template <int Cell>
  void copy_and_pad(const ColorImage& image, const TileSource& source, const MosaicTile& tile,
                    ColorImage& mosaic);

  DepthWitness witness_;
  bool shares_pixels_with_depth_;
  std::array<std::uint8_t, 256> gained_{};

  /// A tile is kept or padded in square cells of this many pixels, which is about a depth pixel.
  int cell_ = 2;
  Image<std::uint8_t> is_kept_;
  Image<std::uint8_t> is_confirmed_;
  ColorImage cell_colors_;
  Rasterizer rasterizer_;
};

}  // namespace telemesh
