#include "telemesh/codec/surface_codec.h"

#include <fmt/format.h>

#include "telemesh/codec/sign_coding.h"
#include "telemesh/core/bytes.h"

namespace telemesh {

namespace {

constexpr int kMostNodesAlongAxis = 4096;
constexpr std::uint64_t kMostNodes = std::uint64_t{1} << 30;
constexpr std::uint64_t kMostCrossings = std::uint64_t{1} << 23;

std::uint64_t padded_node_count(const Grid& grid) {
  return std::uint64_t{64} * ((grid.size.x() + 63) / 64) * grid.size.y() * grid.size.z();
}

bool is_within_limits(const Grid& grid, std::uint64_t crossings) {
  return grid.size.maxCoeff() <= kMostNodesAlongAxis && padded_node_count(grid) <= kMostNodes &&
         crossings <= kMostCrossings;
}

Error surface_too_large(const Grid& grid, std::uint64_t crossings) {
  return {fmt::format(
      "a surface of {}x{}x{} nodes and {} vertices is too large for a stream, which holds {} nodes "
      "along an axis, {} in all, and {} vertices",
      grid.size.x(), grid.size.y(), grid.size.z(), crossings, kMostNodesAlongAxis, kMostNodes,
      kMostCrossings)};
}

/// A few bytes may not ask for much memory, so a surface that codes smaller than this is padded.
std::uint64_t least_size(const Grid& grid, std::uint64_t crossings) {
  const std::uint64_t longest = grid.size.maxCoeff();
  return std::max({padded_node_count(grid) / 65536, longest * longest / 2048, crossings / 64});
}

/// The longest side of the box around the inside nodes, plus a voxel.
float longest_side_m(const Signs& signs) {
  Eigen::AlignedBox3i box;
  for (int y = 0; y < signs.grid().size.y(); ++y) {
    for (int z = 0; z < signs.grid().size.z(); ++z) {
      for (int word = 0; word < signs.words_per_row(); ++word) {
        const std::uint64_t bits = signs.row(y, z)[word];
        if (bits == 0) continue;
        box.extend(Eigen::Vector3i(64 * word + std::countr_zero(bits), y, z));
        box.extend(Eigen::Vector3i(64 * word + 63 - std::countl_zero(bits), y, z));
      }
    }
  }
  if (box.isEmpty()) return 1;
  return ((box.sizes().array() + 1).cast<float>() * signs.grid().voxel_size_m.array()).maxCoeff();
}

}  // namespace

Result<std::string> SurfaceCodec::encode(const Surface& surface, int bits, Executor& executor) {
  const Grid& grid = surface.grid();
  if (!is_within_limits(grid, surface.crossings.size()))
    return surface_too_large(grid, surface.crossings.size());
  // Rounding moves a crossing along one axis, where it moves a free point along three. So a longer
  // step leaves the surface as near.
  const float step_m = 1.25F * std::ldexp(longest_side_m(surface.signs), -bits);
  std::array<int, 3> steps{};
  for (int axis = 0; axis < 3; ++axis) {
    steps[axis] = static_cast<int>(std::clamp<float>(std::ceil(grid.voxel_size_m[axis] / step_m), 1,
                                                     CrossingCoder::kMostSteps));
  }
  std::array<std::string, 4> parts;
  executor.for_each(parts.size(), [&](std::size_t part) {
    const int axis = static_cast<int>(part) - 1;
    parts[part] = part == 0 ? encode_signs(surface.signs)
                            : crossing_coders_[axis].encode(surface, axis, steps[axis]);
  });

  std::string bytes;
  ByteWriter writer(bytes);
  for (int axis = 0; axis < 3; ++axis) {
    writer.write<std::uint16_t>(grid.size[axis]);
    writer.write<std::int32_t>(grid.first_node[axis]);
    writer.write<float>(grid.voxel_size_m[axis]);
    writer.write<std::uint8_t>(steps[axis]);
  }
  writer.write<std::uint32_t>(surface.crossings.size());
  for (const std::string& part : parts) writer.write_block(part);
  bytes.resize(std::max<std::size_t>(bytes.size(), least_size(grid, surface.crossings.size())));
  return bytes;
}

Status SurfaceCodec::decode(std::string_view bytes, Surface& surface, Executor& executor) {
  surface.clear();
  ByteReader reader(bytes);
  Grid grid;
  std::array<int, 3> steps{};
  bool is_sane = true;
  for (int axis = 0; axis < 3; ++axis) {
    grid.size[axis] = reader.read<std::uint16_t>();
    grid.first_node[axis] = reader.read<std::int32_t>();
    grid.voxel_size_m[axis] = reader.read<float>();
    steps[axis] = reader.read<std::uint8_t>();
    is_sane = is_sane && grid.voxel_size_m[axis] >= 1e-6F && grid.voxel_size_m[axis] <= 1e3F &&
              steps[axis] >= 1 && steps[axis] <= CrossingCoder::kMostSteps;
  }
  const auto count = reader.read<std::uint32_t>();
  std::array<std::string_view, 4> parts;
  for (std::string_view& part : parts) part = reader.read_block();
  if (reader.has_failed()) return Error{"the surface is cut off"};
  if (!is_within_limits(grid, count)) return surface_too_large(grid, count);
  if (!is_sane || bytes.size() < least_size(grid, count))
    return Error{"the surface's grid is damaged"};
  if (grid.size.minCoeff() == 0) return count == 0 ? Status() : Error{"the surface has no grid"};

  surface.signs.reset(grid);
  if (Status status = decode_signs(parts[0], surface.signs); !status) return status;
  count_crossings(surface.signs, executor, plane_starts_);
  if (plane_starts_.back() != count) return Error{"the surface's signs are damaged"};
  resize_reused(surface.crossings, count);
  std::array<Status, 3> statuses;
  executor.for_each(3, [&](std::size_t axis) {
    statuses[axis] = crossing_coders_[axis].decode(parts[axis + 1], static_cast<int>(axis),
                                                   steps[axis], surface);
  });
  for (const Status& status : statuses) {
    if (!status) return status;
  }
  return {};
}

}  // namespace telemesh
