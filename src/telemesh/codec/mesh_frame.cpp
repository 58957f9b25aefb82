#include "telemesh/codec/mesh_frame.h"

#include "telemesh/codec/pose_bytes.h"

namespace telemesh {

namespace {

constexpr std::uint8_t kIsosurfaceCodec = 1;

/// The lens's real numbers, in the order in which they are stored.
template <typename AnyLens, typename Visit>
void for_each_lens_number(AnyLens& lens, Visit visit) {
  for (auto* number : {&lens.fx, &lens.fy, &lens.cx, &lens.cy}) visit(*number);
  for (auto& coefficient : lens.distortion) visit(coefficient);
  visit(lens.distortion_center[0]);
  visit(lens.distortion_center[1]);
  visit(lens.max_radius);
}

void write_tile(const MosaicTile& tile, ByteWriter& writer) {
  const Lens& lens = tile.viewpoint.lens;
  for (const int pixels : {tile.x, tile.y, lens.width, lens.height})
    writer.write<std::uint16_t>(pixels);
  writer.write<std::uint8_t>(lens.model);
  for_each_lens_number(lens, [&](double number) { writer.write<float>(number); });
  write_pose(tile.viewpoint.camera_from_world, writer);
}

std::optional<MosaicTile> read_tile(const MosaicLayout& layout, ByteReader& reader) {
  MosaicTile tile;
  Lens& lens = tile.viewpoint.lens;
  for (int* pixels : {&tile.x, &tile.y, &lens.width, &lens.height})
    *pixels = reader.read<std::uint16_t>();
  const auto model = reader.read<std::uint8_t>();
  lens.model = static_cast<LensModel>(model);
  bool is_sane = model <= 1;
  for_each_lens_number(lens, [&](double& number) {
    number = reader.read<float>();
    is_sane = is_sane && std::abs(number) < 1e6;
  });
  const std::optional<Eigen::Isometry3f> pose = read_pose(reader);
  if (!is_sane || !pose || lens.fx < 1 || lens.fy < 1 || tile.rect().empty() ||
      tile.x + lens.width > layout.width || tile.y + lens.height > layout.height) {
    return std::nullopt;
  }
  tile.viewpoint.camera_from_world = *pose;
  return tile;
}

std::optional<MosaicLayout> read_layout(std::size_t tile_count, ByteReader& reader) {
  MosaicLayout layout;
  layout.width = reader.read<std::uint16_t>();
  layout.height = reader.read<std::uint16_t>();
  if (tile_count > MosaicLayout::kMostTiles ||
      std::max(layout.width, layout.height) > MosaicLayout::kLargestSide) {
    return std::nullopt;
  }
  int free_pixels = layout.width * layout.height;
  while (layout.tiles.size() < tile_count) {
    const std::optional<MosaicTile> tile = read_tile(layout, reader);
    if (!tile) return std::nullopt;
    free_pixels -= tile->rect().width * tile->rect().height;
    layout.tiles.push_back(*tile);
  }
  if (free_pixels < 0) return std::nullopt;
  return layout;
}

}  // namespace

std::string write_mesh_frame(const MeshFrame& frame) {
  std::string bytes;
  ByteWriter writer(bytes);
  writer.write<std::uint8_t>(kIsosurfaceCodec);
  writer.write<std::uint8_t>(frame.color_codec);
  writer.write<std::uint8_t>(frame.layout ? frame.layout->tiles.size() : 0);
  if (frame.layout && !frame.layout->tiles.empty()) {
    writer.write<std::uint16_t>(frame.layout->width);
    writer.write<std::uint16_t>(frame.layout->height);
    for (const MosaicTile& tile : frame.layout->tiles) write_tile(tile, writer);
  }
  writer.write_block(frame.surface);
  writer.write_block(frame.color);
  return bytes;
}

Result<MeshFrame> read_mesh_frame(std::string_view payload) {
  ByteReader reader(payload);
  MeshFrame frame;
  const auto shape_codec = reader.read<std::uint8_t>();
  frame.color_codec = static_cast<ColorCodec>(reader.read<std::uint8_t>());
  const auto tile_count = reader.read<std::uint8_t>();
  if (tile_count > 0) frame.layout = read_layout(tile_count, reader);
  if (tile_count > 0 && !frame.layout) return Error{"the cameras of a frame are damaged"};
  frame.surface = reader.read_block();
  frame.color = reader.read_block();
  if (reader.has_failed()) return Error{"a frame is cut off"};
  if (shape_codec != kIsosurfaceCodec || frame.color_codec > ColorCodec::kJpeg) {
    return Error{"a frame has a codec that this version does not know; update telemesh"};
  }
  return frame;
}

}  // namespace telemesh
