#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/core/result.h"
#include "telemesh/geometry/viewpoint.h"

namespace telemesh {

enum class ColorCodec : std::uint8_t { kNone, kH264, kJpeg };

/// One camera's part of a mosaic.
struct MosaicTile {
  int x = 0;
  int y = 0;
  /// Its lens has the tile's size and pixels.
  Viewpoint viewpoint;

  [[nodiscard]] PixelRect rect() const {
    return {x, y, viewpoint.lens.width, viewpoint.lens.height};
  }
};

/// Where the cameras' images are in the one picture that carries them all.
struct MosaicLayout {
  static constexpr std::size_t kMostTiles = 16;
  static constexpr int kLargestSide = 4096;

  int width = 0;
  int height = 0;
  std::vector<MosaicTile> tiles;
};

/// The payload of a mesh track. The views are of the bytes that it was read from.
struct MeshFrame {
  /// For SurfaceCodec.
  std::string_view surface;
  ColorCodec color_codec = ColorCodec::kNone;
  std::string_view color;
  /// In key frames that have colour. It holds for the group.
  std::optional<MosaicLayout> layout;
};

std::string write_mesh_frame(const MeshFrame& frame);
Result<MeshFrame> read_mesh_frame(std::string_view payload);

}  // namespace telemesh
