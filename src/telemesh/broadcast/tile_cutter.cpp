#include "telemesh/broadcast/tile_cutter.h"

#include "telemesh/geometry/inpainting.h"

namespace telemesh {

namespace {

constexpr float kLeastCellM = 0.0065F;

Rgb mean_of_block(const ColorImage& image, int x, int y, int side) {
  std::array<int, 3> sum{};
  for (int v = y; v < y + side; ++v) {
    for (int u = x; u < x + side; ++u) {
      for (int c = 0; c < 3; ++c) sum[c] += image(u, v)[c];
    }
  }
  const int count = side * side;
  const auto mean = [&](int c) { return static_cast<std::uint8_t>((sum[c] + count / 2) / count); };
  return {mean(0), mean(1), mean(2)};
}

}  // namespace

TileCutter::TileCutter(const Camera& camera, float gain)
    : witness_(camera),
      shares_pixels_with_depth_(camera.color_lens() == camera.depth &&
                                camera.color_from_depth.matrix().isIdentity()) {
  for (int level = 0; level < 256; ++level) {
    gained_[level] =
        static_cast<std::uint8_t>(std::min(round_to_int(gain * static_cast<float>(level)), 255));
  }
}

void TileCutter::keep_masked_cells(const MaskImage& mask, const TileSource& source) {
  const int side = cell_ * source.shrink;
  for (int y = 0; y < is_kept_.height(); ++y) {
    for (int x = 0; x < is_kept_.width(); ++x) {
      // The pixels on a mask's edge are mixed with what is behind them.
      const PixelRect around =
          widened({source.rect.x + x * side, source.rect.y + y * side, side, side}, 1, mask.width(),
                  mask.height());
      bool is_inside = true;
      for (int v = around.y; is_inside && v < around.y + around.height; ++v) {
        is_inside = std::all_of(&mask(around.x, v), &mask(around.x, v) + around.width, is_masked);
      }
      is_kept_(x, y) = is_inside ? 255 : 0;
    }
  }
}

[[gnu::flatten]] void TileCutter::keep_confirmed_cells(const Mesh& mesh, const DepthImage& depth,
                                                       const MaskImage& mask, Viewpoint viewpoint) {
  // The mesh carries the mask over from the depth camera's pixels to the colour camera's.
  viewpoint.lens = viewpoint.lens.scaled(1.0 / cell_);
  const Raster& raster = rasterizer_.draw(mesh, viewpoint, Faces::kFrontOnly);
  is_confirmed_.assign(raster.width(), raster.height(), 0);
  for (int y = 0; y < raster.height(); ++y) {
    for (int x = 0; x < raster.width(); ++x) {
      const Fragment& fragment = raster(x, y);
      if (!fragment.hit()) continue;
      const Eigen::Vector3f point =
          interpolate(mesh.positions, mesh.triangles[fragment.triangle], fragment.weights());
      is_confirmed_(x, y) = witness_.confirms(point, depth, mask) ? 255 : 0;
    }
  }
  // One cell is given up all around, for the errors of the shape and the calibration.
  for (int y = 1; y + 1 < raster.height(); ++y) {
    const std::array rows = {is_confirmed_.row(y - 1), is_confirmed_.row(y),
                             is_confirmed_.row(y + 1)};
    std::uint8_t* kept = is_kept_.row(y);
    for (int x = 1, end = raster.width() - 1; x < end; ++x) {
      std::uint8_t all = 255;
      for (const std::uint8_t* row : rows) all &= row[x - 1] & row[x] & row[x + 1];
      kept[x] = all;
    }
  }
}

PixelRect TileCutter::kept_pixels(const TileSource& source) const {
  const PixelRect cells = mask_bounds(is_kept_);
  const int side = cell_ * source.shrink;
  return {source.rect.x + side * cells.x, source.rect.y + side * cells.y, side * cells.width,
          side * cells.height};
}

template <int Cell>
[[gnu::flatten]] void TileCutter::copy_and_pad(const ColorImage& image, const TileSource& source,
                                               const MosaicTile& tile, ColorImage& mosaic) {
  const int width = is_kept_.width();
  const int shrink = source.shrink;
  cell_colors_.assign(width, is_kept_.height(), {128, 128, 128});
  for (int y = 0; y < is_kept_.height(); ++y) {
    for (int x = 0; x < width; ++x) {
      if (is_kept_(x, y) == 0) continue;
      for (int v = Cell * y; v < Cell * (y + 1); ++v) {
        const Rgb* from = &image(source.rect.x + Cell * x, source.rect.y + v);
        Rgb* to = &mosaic(tile.x + Cell * x, tile.y + v);
        for (int u = 0; u < Cell; ++u) {
          const Rgb color = shrink == 1
                                ? from[u]
                                : mean_of_block(image, source.rect.x + shrink * (Cell * x + u),
                                                source.rect.y + shrink * v, shrink);
          to[u] = {gained_[color[0]], gained_[color[1]], gained_[color[2]]};
        }
      }
      cell_colors_(x, y) = mean_of_block(mosaic, tile.x + Cell * x, tile.y + Cell * y, Cell);
    }
  }
  fill_unknown_pixels(cell_colors_, is_kept_, 2);
  for (int y = 0; y < is_kept_.height(); ++y) {
    std::array<Rgb*, Cell> rows{};
    for (int v = 0; v < Cell; ++v) rows[v] = &mosaic(tile.x, tile.y + Cell * y + v);
    const std::uint8_t* is_kept = is_kept_.row(y);
    const Rgb* colors = cell_colors_.row(y);
    for (int x = 0; x < width; ++x) {
      if (is_kept[x] != 0) continue;
      std::array<Rgb, Cell> run{};
      run.fill(colors[x]);
      for (Rgb* row : rows)
        std::memcpy(row + static_cast<std::ptrdiff_t>(Cell) * x, run.data(), sizeof(run));
    }
  }
}

void TileCutter::cut(const Mesh& mesh, const CameraFrame& frame, const MaskImage& mask,
                     const TileSource& source, const MosaicTile& tile, ColorImage& mosaic) {
  cut(mesh, frame, mask, source, tile, mosaic, [](const PixelRect& /*rect*/) {});
}

void TileCutter::cut(const Mesh& mesh, const CameraFrame& frame, const MaskImage& mask,
                     const TileSource& source, const MosaicTile& tile, ColorImage& mosaic,
                     FunctionRef<void(const PixelRect&)> load) {
  if (frame.color.empty() || mask.empty()) return;
  const Lens& lens = tile.viewpoint.lens;
  const float depth_pixel_m = source.pixel_m * static_cast<float>(lens.fx / witness_.lens().fx);
  const float cell_m = std::max(kLeastCellM, depth_pixel_m);
  cell_ = 2;
  while (cell_ < MosaicPlan::kGrain && static_cast<float>(cell_) * source.pixel_m < cell_m)
    cell_ *= 2;
  is_kept_.assign(lens.width / cell_, lens.height / cell_, 0);
  if (shares_pixels_with_depth_) {
    keep_masked_cells(mask, source);
  } else {
    keep_confirmed_cells(mesh, frame.depth, mask, tile.viewpoint);
  }
  load(kept_pixels(source));
  if (cell_ == 2) copy_and_pad<2>(frame.color, source, tile, mosaic);
  if (cell_ == 4) copy_and_pad<4>(frame.color, source, tile, mosaic);
  if (cell_ == 8) copy_and_pad<8>(frame.color, source, tile, mosaic);
}

}  // namespace telemesh
