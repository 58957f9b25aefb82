#include "telemesh/reconstruction/carving_kernels.h"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "telemesh/reconstruction/depth_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "telemesh/reconstruction/carving_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "telemesh/reconstruction/simd_loops-inl.h"

HWY_BEFORE_NAMESPACE();
namespace telemesh::HWY_NAMESPACE {

using Lanes = hn::Vec<Floats>;
using Integers = hn::RebindToSigned<Floats>;

HWY_INLINE Lanes all(float value) { return hn::Set(Floats(), value); }

/// Gathers are slow, so the nodes that need them are first packed side by side, this many at most.
constexpr std::size_t kNodesInBatch = 512;

/// A number for each node of a batch, and room for a whole vector after the last.
template <typename T>
struct alignas(64) Column : std::array<T, kNodesInBatch + 16> {};

/// Nodes of one plane.
struct Batch {
  Column<float> x;
  Column<float> z;
  /// How many metres inside all evidence so far.
  Column<float> room;
  std::size_t count = 0;
  float y = 0;
};

/// Where a batch lands in one view.
struct Landings {
  /// Within the view's images.
  Column<float> u;
  Column<float> v;
  Column<float> depth;
  /// The index of the nearest pixel, or -1 outside the camera's frame.
  Column<std::int32_t> nearest;
};

/// One bit for each node of a batch.
using NodeSet = std::array<std::uint64_t, kNodesInBatch / 64>;

HWY_INLINE Lanes affine(const float* row, Lanes x, float y, Lanes z) {
  return hn::MulAdd(all(row[0]), x, hn::MulAdd(all(row[2]), z, all(row[1] * y + row[3])));
}

/// Returns the squared radius before distortion.
HWY_INLINE Lanes distort(const CarvingView& view, Lanes& x, Lanes& y) {
  const std::array<float, 8>& k = view.distortion;
  const Lanes px = x - all(view.distortion_center[0]);
  const Lanes py = y - all(view.distortion_center[1]);
  const Lanes r2 = px * px + py * py;
  if (!view.is_distorted) return r2;
  const Lanes gain = (all(1) + r2 * (all(k[0]) + r2 * (all(k[1]) + r2 * all(k[4])))) /
                     (all(1) + r2 * (all(k[5]) + r2 * (all(k[6]) + r2 * all(k[7]))));
  const Lanes cross = all(view.tangential_factor) * px * py;
  x = gain * px + all(k[2]) * cross + all(k[3]) * (r2 + all(2) * px * px) +
      all(view.distortion_center[0]);
  y = gain * py + all(k[3]) * cross + all(k[2]) * (r2 + all(2) * py * py) +
      all(view.distortion_center[1]);
  return r2;
}

void project(const CarvingView& view, Batch& batch, Landings& landings) {
  const Floats d;
  const Integers integers;
  const float* matrix = view.camera_from_grid.data();
  for (std::size_t i = 0; i < batch.count; i += hn::Lanes(d)) {
    const Lanes x = hn::Load(d, &batch.x[i]);
    const Lanes z = hn::Load(d, &batch.z[i]);
    const Lanes true_depth = affine(matrix + 8, x, batch.y, z);
    const Lanes depth = hn::Max(true_depth, all(1e-3F));
    const Lanes inverse_depth = all(1) / depth;
    Lanes u = affine(matrix, x, batch.y, z) * inverse_depth;
    Lanes v = affine(matrix + 4, x, batch.y, z) * inverse_depth;
    const auto is_valid =
        hn::And(distort(view, u, v) <= all(view.valid_radius_squared), true_depth > all(1e-3F));
    u = hn::IfThenElse(is_valid, hn::MulAdd(u, all(view.fx), all(view.cx)), all(-1e5F));
    v = hn::IfThenElse(is_valid, hn::MulAdd(v, all(view.fy), all(view.cy)), all(-1e5F));
    const Lanes frame_px = hn::Min(hn::Min(u - all(view.frame[0]), v - all(view.frame[1])),
                                   hn::Min(all(view.frame[2]) - u, all(view.frame[3]) - v));
    u = hn::Min(hn::Max(u, all(0)), all(static_cast<float>(view.width) - 1.001F));
    v = hn::Min(hn::Max(v, all(0)), all(static_cast<float>(view.height) - 1.001F));
    auto nearest = hn::ConvertTo(integers, v + all(0.5F)) * hn::Set(integers, view.width) +
                   hn::ConvertTo(integers, u + all(0.5F));
    if (view.ends_at_frame) {
      const Lanes inside = frame_px * (depth * all(1 / view.fx));
      hn::Store(hn::Min(hn::Load(d, &batch.room[i]), inside), d, &batch.room[i]);
    } else {
      nearest = hn::IfThenElse(hn::RebindMask(integers, frame_px > all(0)), nearest,
                               hn::Set(integers, -1));
    }
    hn::Store(u, d, &landings.u[i]);
    hn::Store(v, d, &landings.v[i]);
    hn::Store(depth, d, &landings.depth[i]);
    hn::Store(nearest, integers, &landings.nearest[i]);
  }
}

/// Returns the nodes whose distance from the view's outline counts too.
NodeSet limit_by_readings(const CarvingView& view, float margin_m, const Landings& landings,
                          Batch& batch) {
  const Floats d;
  const Integers integers;
  // Plain loads: gather instructions are slower on AMD's processors.
  Column<float> sights;
  Column<float> edges;
  for (std::size_t i = 0; i < hwy::RoundUpTo(batch.count, hn::Lanes(d)); ++i) {
    const std::int32_t pixel = std::max(landings.nearest[i], 0);
    sights[i] = view.sight_m[pixel];
    edges[i] = view.edge_px[pixel];
  }
  NodeSet near{};
  for (std::size_t i = 0; i < batch.count; i += hn::Lanes(d)) {
    const auto nearest = hn::Load(integers, &landings.nearest[i]);
    const auto is_seen = hn::RebindMask(d, nearest > hn::Set(integers, -1));
    const Lanes sight = hn::Load(d, &sights[i]);
    const Lanes edge = hn::Load(d, &edges[i]);
    const Lanes depth = hn::Load(d, &landings.depth[i]);
    const Lanes room = hn::Load(d, &batch.room[i]);
    hn::Store(hn::IfThenElse(hn::And(is_seen, sight > all(0)),
                             hn::Min(room, depth - sight + all(margin_m)), room),
              d, &batch.room[i]);

    const auto is_hidden =
        hn::And(hn::Lt(sight, all(0)), depth + sight > all(view.occluder_margin_m));
    const auto is_near =
        hn::AndNot(is_hidden, hn::And(is_seen, edge < all(0.99F * kOutlineReachPx)));
    near[i / 64] |= std::uint64_t{bits_of(is_near)} << (i % 64);
  }
  return near;
}

void limit_by_outline(const CarvingView& view, float margin_px, const Landings& landings,
                      const NodeSet& near, Batch& batch) {
  const float per_focal = 1 / view.fx;
  const std::ptrdiff_t width = view.width;
  for (std::size_t word = 0; word < near.size(); ++word) {
    for (std::uint64_t bits = near[word]; bits != 0; bits &= bits - 1) {
      const std::size_t i = 64 * word + std::countr_zero(bits);
      const auto column = static_cast<int>(landings.u[i]);
      const auto row = static_cast<int>(landings.v[i]);
      const float across = landings.u[i] - static_cast<float>(column);
      const float* corner = view.edge_px + row * width + column;
      const float upper = corner[0] + across * (corner[1] - corner[0]);
      const float lower = corner[width] + across * (corner[width + 1] - corner[width]);
      const float edge = upper + (landings.v[i] - static_cast<float>(row)) * (lower - upper);
      batch.room[i] = std::min(batch.room[i], (edge + margin_px) * (landings.depth[i] * per_focal));
    }
  }
}

/// `values` is the node at x = 0 and z = `first_z`.
void carve_batch(const Carving& carving, Batch& batch, int first_z, int width, float* values) {
  const Floats d;
  // The last vector is filled up with a node that is there already.
  hn::StoreU(all(batch.x[0]), d, &batch.x[batch.count]);
  hn::StoreU(all(batch.z[0]), d, &batch.z[batch.count]);
  for (std::size_t i = 0; i < batch.count; i += hn::Lanes(d)) {
    Lanes room = all(kEndlessM);
    for (std::size_t k = 0; k < carving.limit_count; ++k) {
      room = hn::Min(room, affine(carving.limits[k].data(), hn::Load(d, &batch.x[i]), batch.y,
                                  hn::Load(d, &batch.z[i])));
    }
    hn::Store(room, d, &batch.room[i]);
  }
  Landings landings;
  for (std::size_t k = 0; k < carving.view_count; ++k) {
    const CarvingView view = carving.views[k];
    project(view, batch, landings);
    const NodeSet near = limit_by_readings(view, carving.depth_margin_m, landings, batch);
    limit_by_outline(view, carving.silhouette_margin_px, landings, near, batch);
  }
  const float per_metre = carving.per_metre;
  const float level = carving.level;
  for (std::size_t i = 0; i < batch.count; ++i) {
    float& value =
        values[(static_cast<int>(batch.z[i]) - first_z) * width + static_cast<int>(batch.x[i])];
    value = std::min(value, batch.room[i] * per_metre + level);
  }
  batch.count = 0;
}

void carve_rows(const Carving& carving, int y, int first_z, int rows, int count, float* values) {
  const Floats d;
  const Lanes lowest = all(carving.lowest);
  Batch batch;
  batch.y = static_cast<float>(y);
  for (int row = 0; row < rows; ++row) {
    const float* own = values + std::ptrdiff_t{row} * count;
    for (int x = 0; x < count; x += static_cast<int>(hn::Lanes(d))) {
      // Run by run: Highway's Compress is slow without AVX-512.
      std::uint32_t matter = bits_of(hn::LoadU(d, own + x) > lowest);
      while (matter != 0) {
        const int first = std::countr_zero(matter);
        hn::StoreU(hn::Iota(d, 0) + all(static_cast<float>(x + first)), d, &batch.x[batch.count]);
        hn::StoreU(all(static_cast<float>(first_z + row)), d, &batch.z[batch.count]);
        batch.count += std::countr_one(matter >> first);
        matter &= matter + (1U << first);
      }
      if (batch.count + hn::Lanes(d) > kNodesInBatch)
        carve_batch(carving, batch, first_z, count, values);
    }
  }
  if (batch.count > 0) carve_batch(carving, batch, first_z, count, values);
}

}  // namespace telemesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace telemesh {

HWY_EXPORT(carve_rows);

void carve_rows(const Carving& carving, int y, int first_z, int rows, int count, float* values) {
  HWY_DYNAMIC_DISPATCH(carve_rows)(carving, y, first_z, rows, count, values);
}

void carve_row(const Carving& carving, int y, int z, int count, float* values) {
  carve_rows(carving, y, z, 1, count, values);
}

}  // namespace telemesh
#endif
