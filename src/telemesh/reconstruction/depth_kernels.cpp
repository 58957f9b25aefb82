#include "telemesh/reconstruction/depth_kernels.h"

#include <cstddef>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "telemesh/reconstruction/depth_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "telemesh/reconstruction/simd_loops-inl.h"

HWY_BEFORE_NAMESPACE();
namespace telemesh::HWY_NAMESPACE {

template <class D, typename Integer>
HWY_INLINE hn::Vec<D> load_as_floats(D d, const Integer* values) {
  return hn::ConvertTo(
      d, hn::PromoteTo(hn::RebindToSigned<D>(), hn::LoadU(hn::Rebind<Integer, D>(), values)));
}

template <class D>
HWY_INLINE hn::Vec<D> largest_jump(D d, JumpLimit jump, hn::Vec<D> depth) {
  return hn::MulAdd(depth, hn::Set(d, jump.per_metre), hn::Set(d, jump.noise_m));
}

void merge_squares(const MergeStrip& strip, float* scratch, const MergedRow& out) {
  const std::ptrdiff_t columns = std::ptrdiff_t{strip.squares} * strip.side;
  float* const sums = scratch;
  float* const counts = scratch + columns;
  float* const lows = scratch + 2 * columns;
  float* const highs = scratch + 3 * columns;
  float* const covers = scratch + 4 * columns;
  float* const nearests = scratch + 5 * columns;
  for_each_vector(static_cast<int>(columns), [&](auto d, int x) HWY_ATTR {
    const auto one = hn::Set(d, 1);
    auto sum = hn::Zero(d);
    auto count = sum;
    auto high = sum;
    auto cover = sum;
    auto low = hn::Set(d, kEndlessM);
    auto nearest = low;
    for (std::ptrdiff_t row = 0; row < strip.side; ++row) {
      const std::ptrdiff_t at = row * strip.stride + x;
      const auto value = load_as_floats(d, strip.depth + at);
      const auto depth = hn::MulAdd(value, hn::Set(d, strip.unit_m), hn::Set(d, strip.offset_m));
      const auto masked = load_as_floats(d, strip.mask + at) > hn::Set(d, 127);
      const auto has_reading = value > hn::Zero(d);
      const auto used = hn::And(masked, has_reading);
      sum += hn::IfThenElseZero(used, depth);
      count += hn::IfThenElseZero(used, one);
      cover += hn::IfThenElseZero(masked, one);
      low = hn::Min(low, hn::IfThenElse(used, depth, low));
      high = hn::Max(high, hn::IfThenElseZero(used, depth));
      nearest =
          hn::Min(nearest, hn::IfThenElse(has_reading, depth, hn::Set(d, strip.no_reading_m)));
    }
    hn::StoreU(sum, d, sums + x);
    hn::StoreU(count, d, counts + x);
    hn::StoreU(low, d, lows + x);
    hn::StoreU(high, d, highs + x);
    hn::StoreU(cover, d, covers + x);
    hn::StoreU(nearest, d, nearests + x);
  });

  // The square at every column is cheaper to compute than to gather only those that are wanted.
  const MergedRow wide = strip.side == 1 ? out
                                         : MergedRow{scratch + 6 * columns, scratch + 7 * columns,
                                                     scratch + 8 * columns};
  const auto area = static_cast<float>(strip.side * strip.side);
  for_each_vector(static_cast<int>(columns) - strip.side + 1, [&](auto d, int x) HWY_ATTR {
    auto sum = hn::LoadU(d, sums + x);
    auto count = hn::LoadU(d, counts + x);
    auto low = hn::LoadU(d, lows + x);
    auto high = hn::LoadU(d, highs + x);
    auto cover = hn::LoadU(d, covers + x);
    auto nearest = hn::LoadU(d, nearests + x);
    for (int i = x + 1; i < x + strip.side; ++i) {
      sum += hn::LoadU(d, sums + i);
      count += hn::LoadU(d, counts + i);
      cover += hn::LoadU(d, covers + i);
      low = hn::Min(low, hn::LoadU(d, lows + i));
      high = hn::Max(high, hn::LoadU(d, highs + i));
      nearest = hn::Min(nearest, hn::LoadU(d, nearests + i));
    }
    const auto is_whole =
        hn::And(count >= hn::Set(d, 0.75F * area), high - low <= largest_jump(d, strip.jump, low));
    hn::StoreU(hn::IfThenElseZero(is_whole, sum / hn::Max(count, hn::Set(d, 1))), d,
               wide.depth_m + x);
    hn::StoreU(cover / hn::Set(d, area), d, wide.coverage + x);
    hn::StoreU(nearest, d, wide.nearest_m + x);
  });
  if (strip.side == 1) return;
  for (std::ptrdiff_t i = 0; i < strip.squares; ++i) {
    out.depth_m[i] = wide.depth_m[i * strip.side];
    out.coverage[i] = wide.coverage[i * strip.side];
    out.nearest_m[i] = wide.nearest_m[i * strip.side];
  }
}

void smooth_depth_row(const float* depth_m, int stride, int count, JumpLimit jump, float* out_m) {
  for_each_vector(count, [&](auto d, int x) HWY_ATTR {
    const auto center = hn::LoadU(d, depth_m + x);
    const auto limit = largest_jump(d, jump, center);
    auto sum = center;
    auto weight = hn::Set(d, 1);
    for (const int step : {1, stride - 1, stride, stride + 1}) {
      const auto a = hn::LoadU(d, depth_m + x + step);
      const auto b = hn::LoadU(d, depth_m + x - step);
      const auto is_pair = hn::Max(hn::Abs(a - center), hn::Abs(b - center)) <= limit;
      sum += hn::IfThenElseZero(is_pair, a + b);
      weight += hn::IfThenElseZero(is_pair, hn::Set(d, 2));
    }
    hn::StoreU(hn::IfThenElseZero(center > hn::Zero(d), sum / weight), d, out_m + x);
  });
}

void orient_row(const OrientRow& row, float* out) {
  for_each_vector(row.count, [&](auto d, int x) HWY_ATTR {
    using V = hn::Vec<decltype(d)>;
    const auto store = [&](std::ptrdiff_t line, V value)
                           HWY_ATTR { hn::StoreU(value, d, out + line * row.count + x); };
    const V z = hn::LoadU(d, row.smooth_m + x);
    if (hn::AllFalse(d, z > hn::Zero(d))) {
      store(6, hn::Zero(d));
      return;
    }
    const V ray_x = hn::LoadU(d, row.ray_x + x);
    const V ray_y = hn::LoadU(d, row.ray_y + x);
    const V limit = largest_jump(d, row.jump, z);
    // A neighbour across a jump gives way to the pixel itself, which drops its two triangles.
    const auto add_step = [&](int step, int ray_step, float sign, V& dx, V& dy, V& dz) HWY_ATTR {
      const V other = hn::LoadU(d, row.smooth_m + x + step);
      const auto joins = hn::And(other > hn::Zero(d), hn::Abs(other - z) <= limit);
      const V s = hn::Set(d, sign);
      dx += hn::IfThenElseZero(joins,
                               s * (other * hn::LoadU(d, row.ray_x + x + ray_step) - z * ray_x));
      dy += hn::IfThenElseZero(joins,
                               s * (other * hn::LoadU(d, row.ray_y + x + ray_step) - z * ray_y));
      dz += hn::IfThenElseZero(joins, s * (other - z));
    };
    V ax = hn::Zero(d);
    V ay = ax;
    V az = ax;
    V bx = ax;
    V by = ax;
    V bz = ax;
    add_step(1, 1, 1, ax, ay, az);
    add_step(-1, -1, -1, ax, ay, az);
    add_step(row.stride, row.ray_stride, 1, bx, by, bz);
    add_step(-row.stride, -row.ray_stride, -1, bx, by, bz);
    V nx = by * az - bz * ay;
    V ny = bz * ax - bx * az;
    V nz = bx * ay - by * ax;
    const V length_squared = nx * nx + ny * ny + nz * nz;
    const auto is_valid = hn::And(z > hn::Zero(d), length_squared > hn::Set(d, 1e-24F));
    const V scale = hn::Set(d, 1) / hn::Sqrt(hn::Max(length_squared, hn::Set(d, 1e-24F)));
    nx *= scale;
    ny *= scale;
    nz *= scale;
    const V ray_length = hn::Sqrt(ray_x * ray_x + ray_y * ray_y + hn::Set(d, 1));
    store(6, hn::IfThenElseZero(is_valid, hn::Neg(nx * ray_x + ny * ray_y + nz) / ray_length));

    const V depth = hn::LoadU(d, row.depth_m + x);
    for (std::ptrdiff_t axis = 0; axis < 3; ++axis) {
      const float* m = &row.world_from_camera[4 * axis];
      const V along_ray = hn::Set(d, m[0]) * ray_x + hn::Set(d, m[1]) * ray_y + hn::Set(d, m[2]);
      store(axis, hn::MulAdd(along_ray, depth, hn::Set(d, m[3])));
      store(3 + axis, hn::Set(d, m[0]) * nx + hn::Set(d, m[1]) * ny + hn::Set(d, m[2]) * nz);
    }
  });
}

void outline_row(const float* coverage, const float* nearest_m, int stride, int count,
                 const OutlineRow& out) {
  for_each_vector(count, [&](auto d, int x) HWY_ATTR {
    const auto tent = [&](auto at) HWY_ATTR {
      return at(-2) + at(2) + hn::Set(d, 2) * (at(-1) + at(1)) + hn::Set(d, 3) * at(0);
    };
    const auto sum = tent([&](std::ptrdiff_t row) HWY_ATTR {
      return tent([&](int column)
                      HWY_ATTR { return hn::LoadU(d, coverage + row * stride + x + column); });
    });
    // Close to the inverse of the tent's response to a straight edge.
    const auto t = sum * hn::Set(d, 2.0F / 81) - hn::Set(d, 1);
    const auto edge = t * (hn::Set(d, 1.5F) + t * t * t * t);
    auto nearest = hn::Set(d, kEndlessM);
    auto farthest = hn::Zero(d);
    for (const int middle : {x - stride, x, x + stride}) {
      for (const int at : {middle - 1, middle, middle + 1}) {
        nearest = hn::Min(nearest, hn::LoadU(d, nearest_m + at));
        farthest = hn::Max(farthest, hn::LoadU(d, nearest_m + at));
      }
    }
    const auto is_sure = hn::And(farthest<hn::Set(d, kEndlessM), edge> hn::Set(d, 1));
    const auto outside = hn::Neg(hn::Max(nearest, hn::Set(d, 1e-6F)));
    hn::StoreU(edge, d, out.edge_px + x);
    hn::StoreU(hn::IfThenElse(edge > hn::Zero(d), hn::IfThenElseZero(is_sure, nearest), outside), d,
               out.sight_m + x);
  });
}

}  // namespace telemesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace telemesh {

HWY_EXPORT(merge_squares);
HWY_EXPORT(smooth_depth_row);
HWY_EXPORT(orient_row);
HWY_EXPORT(outline_row);

void merge_squares(const MergeStrip& strip, float* scratch, const MergedRow& out) {
  HWY_DYNAMIC_DISPATCH(merge_squares)(strip, scratch, out);
}

void smooth_depth_row(const float* depth_m, int stride, int count, JumpLimit jump, float* out_m) {
  HWY_DYNAMIC_DISPATCH(smooth_depth_row)(depth_m, stride, count, jump, out_m);
}

void orient_row(const OrientRow& row, float* out) { HWY_DYNAMIC_DISPATCH(orient_row)(row, out); }

void outline_row(const float* coverage, const float* nearest_m, int stride, int count,
                 const OutlineRow& out) {
  HWY_DYNAMIC_DISPATCH(outline_row)(coverage, nearest_m, stride, count, out);
}

}  // namespace telemesh
#endif
