#include "telemesh/reconstruction/carving_kernels.h"

#include "telemesh/reconstruction/depth_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "telemesh/reconstruction/carving_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "telemesh/reconstruction/simd_loops-inl.h"

HWY_BEFORE_NAMESPACE();
namespace telemesh::HWY_NAMESPACE {

using Lanes = hn::Vec<Floats>;

HWY_INLINE Lanes all(float value) { return hn::Set(Floats(), value); }

HWY_INLINE Lanes affine(const float* row, Lanes x, float y, float z) {
  return hn::MulAdd(all(row[0]), x, all(row[1] * y + row[2] * z + row[3]));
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

/// How many metres inside one camera's evidence the nodes are.
HWY_INLINE Lanes room_in_view(const Carving& carving, const CarvingView& view, Lanes node_x,
                              float node_y, float node_z) {
  const Floats d;
  const hn::RebindToSigned<Floats> integers;
  const float* matrix = view.camera_from_grid.data();
  const Lanes true_depth = affine(matrix + 8, node_x, node_y, node_z);
  const Lanes depth = hn::Max(true_depth, all(1e-3F));
  const Lanes inverse_depth = all(1) / depth;
  Lanes u = affine(matrix, node_x, node_y, node_z) * inverse_depth;
  Lanes v = affine(matrix + 4, node_x, node_y, node_z) * inverse_depth;
  const auto is_valid =
      hn::And(distort(view, u, v) <= all(view.valid_radius_squared), true_depth > all(1e-3F));
  u = hn::IfThenElse(is_valid, hn::MulAdd(u, all(view.fx), all(view.cx)), all(-1e5F));
  v = hn::IfThenElse(is_valid, hn::MulAdd(v, all(view.fy), all(view.cy)), all(-1e5F));
  const Lanes frame_px = hn::Min(hn::Min(u - all(view.frame[0]), v - all(view.frame[1])),
                                 hn::Min(all(view.frame[2]) - u, all(view.frame[3]) - v));
  const Lanes pixel_m = depth * all(1 / view.fx);

  u = hn::Min(hn::Max(u, all(0)), all(static_cast<float>(view.width) - 1.001F));
  v = hn::Min(hn::Max(v, all(0)), all(static_cast<float>(view.height) - 1.001F));
  const auto width = hn::Set(integers, view.width);
  const auto nearest =
      hn::ConvertTo(integers, v + all(0.5F)) * width + hn::ConvertTo(integers, u + all(0.5F));
  const Lanes sight = hn::GatherIndex(d, view.sight_m, nearest);
  Lanes room =
      hn::IfThenElse(sight > all(0), depth - sight + all(carving.depth_margin_m), all(kEndlessM));

  const Lanes saturated = all(0.99F * kOutlineReachPx);
  const auto is_near_edge = hn::GatherIndex(d, view.edge_px, nearest) < saturated;
  if (!hn::AllFalse(d, is_near_edge)) {
    const auto column = hn::ConvertTo(integers, u);
    const auto row = hn::ConvertTo(integers, v);
    const auto corner = row * width + column;
    const Lanes across = u - hn::ConvertTo(d, column);
    const auto along_row = [&](const float* pixels) HWY_ATTR {
      const Lanes left = hn::GatherIndex(d, pixels, corner);
      return hn::MulAdd(across, hn::GatherIndex(d, pixels + 1, corner) - left, left);
    };
    const Lanes upper = along_row(view.edge_px);
    const Lanes edge =
        hn::MulAdd(v - hn::ConvertTo(d, row), along_row(view.edge_px + view.width) - upper, upper);
    const auto is_hidden = hn::And(sight<all(0), depth + sight> all(view.occluder_margin_m));
    const Lanes inside = (edge + all(carving.silhouette_margin_px)) * pixel_m;
    const auto applies = hn::AndNot(is_hidden, is_near_edge);
    room = hn::IfThenElse(applies, hn::Min(room, inside), room);
  }
  if (view.ends_at_frame) return hn::Min(room, frame_px * pixel_m);
  return hn::IfThenElse(frame_px > all(0), room, all(kEndlessM));
}

void carve_row(const Carving& carving, int y, int z, int count, float* values) {
  const Floats d;
  const auto node_y = static_cast<float>(y);
  const auto node_z = static_cast<float>(z);
  for (int x = 0; x < count; x += static_cast<int>(hn::Lanes(d))) {
    const Lanes value = hn::LoadU(d, values + x);
    const auto matters = value > all(carving.lowest);
    if (hn::AllFalse(d, matters)) continue;
    const Lanes node_x = hn::Iota(d, static_cast<float>(x));
    Lanes room = all(kEndlessM);
    for (std::size_t i = 0; i < carving.limit_count; ++i) {
      room = hn::Min(room, affine(carving.limits[i].data(), node_x, node_y, node_z));
    }
    for (std::size_t i = 0; i < carving.view_count; ++i) {
      room = hn::Min(room, room_in_view(carving, carving.views[i], node_x, node_y, node_z));
    }
    const Lanes highest = hn::MulAdd(room, all(carving.per_metre), all(carving.level));
    hn::StoreU(hn::IfThenElse(matters, hn::Min(value, highest), value), d, values + x);
  }
}

}  // namespace telemesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace telemesh {

HWY_EXPORT(carve_row);

void carve_row(const Carving& carving, int y, int z, int count, float* values) {
  HWY_DYNAMIC_DISPATCH(carve_row)(carving, y, z, count, values);
}

}  // namespace telemesh
#endif
