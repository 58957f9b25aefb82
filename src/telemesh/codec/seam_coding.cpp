#include "telemesh/codec/seam_coding.h"

#include "telemesh/codec/binarization.h"

namespace telemesh {

namespace {

template <bool IsEncoding>
class SeamCoder {
 public:
  /// The decoder has no `table`.
  SeamCoder(RangeCoder<IsEncoding>& coder, const CornerMesh& surface, const ValueTable* table)
      : coder_(coder),
        surface_(surface),
        table_(table),
        newest_(surface.first_corners.size(), kNoIndex) {
    mesh().triangles.resize(surface.triangles.size());
    mesh().opposites.assign(surface.triangles.size(), {kNoIndex, kNoIndex, kNoIndex});
    mesh().first_corners.reserve(newest_.size() + newest_.size() / 4);
    older_.reserve(mesh().first_corners.capacity());
  }

  void code_triangle(std::size_t t, const Triangle& rows) {
    // What the earlier triangles beyond its edges have at each corner, by the edge that arrives
    // there and by the one that leaves.
    Triangle arriving = {kNoIndex, kNoIndex, kNoIndex};
    Triangle leaving = arriving;
    const Triangle& facing = surface_.opposites[t];
    for (std::uint32_t k = 0; k < 3; ++k) {
      if (facing[k] / 4 >= t) continue;
      leaving[next_corner(k)] = mesh().vertex(previous_corner(facing[k]));
      arriving[previous_corner(k)] = mesh().vertex(next_corner(facing[k]));
    }
    Triangle& values = mesh().triangles[t];
    std::size_t history = 0;
    for (std::uint32_t k = 0; k < 3; ++k) {
      values[k] = code_corner(corner_of(t, k), rows[k], arriving[k], leaving[k], history);
      if (k == 0 && leaving[0] != kNoIndex) history = values[0] == leaving[0] ? 1 : 2;
      if (k == 1)
        history = history == 2 || (arriving[1] != kNoIndex && values[1] != arriving[1]) ? 4 : 3;
    }
    for (std::uint32_t k = 0; k < 3; ++k) {
      const std::uint32_t start = next_corner(k);
      const std::uint32_t end = previous_corner(k);
      if (values[start] != leaving[start] || values[end] != arriving[end]) continue;
      mesh().opposites[t][k] = facing[k];
      mesh().opposites[facing[k] / 4][facing[k] % 4] = corner_of(t, k);
    }
  }

  SeamedMesh finish() { return std::move(result_); }

 private:
  /// How many of a vertex's values may be used again. Any other is sent anew.
  static constexpr std::size_t kRemembered = 8;

  CornerMesh& mesh() { return result_.mesh; }

  [[nodiscard]] bool has_row(std::uint32_t value, std::uint32_t row) const {
    if constexpr (IsEncoding)
      return (table_->rows[result_.sources[value]] == table_->rows[row]).all();
    return false;
  }

  [[gnu::always_inline]] std::uint32_t code_corner(std::uint32_t corner, std::uint32_t row,
                                                   std::uint32_t arriving, std::uint32_t leaving,
                                                   std::size_t history) {
    std::uint32_t& newest = newest_[surface_.vertex(corner)];
    if (newest != kNoIndex) {
      const std::size_t has_seam = older_[newest] == kNoIndex ? 0 : 1;
      const std::uint32_t likely = arriving != kNoIndex  ? arriving
                                   : leaving != kNoIndex ? leaving
                                                         : newest;
      const std::size_t sides = (arriving != kNoIndex ? 1 : 0) + (leaving == kNoIndex ? 0
                                                                  : leaving == likely ? 2
                                                                                      : 4);
      if (coder_.bit(is_likely_[history][sides][has_seam], has_row(likely, row))) return likely;
      if (sides >= 4 && coder_.bit(is_leaving_[history], has_row(leaving, row))) return leaving;
      std::size_t rank = 0;
      for (std::uint32_t value = newest; value != kNoIndex && rank < kRemembered;
           value = older_[value]) {
        if (value == likely || value == leaving) continue;
        if (coder_.bit(is_older_[rank++], has_row(value, row))) return value;
      }
    }
    older_.push_back(newest);
    newest = static_cast<std::uint32_t>(mesh().first_corners.size());
    mesh().first_corners.push_back(corner);
    if constexpr (IsEncoding) result_.sources.push_back(row);
    return newest;
  }

  RangeCoder<IsEncoding>& coder_;
  const CornerMesh& surface_;
  const ValueTable* table_;
  SeamedMesh result_;
  /// The values of each vertex, as a list from the newest.
  std::vector<std::uint32_t> newest_;
  std::vector<std::uint32_t> older_;
  std::array<std::array<std::array<BitModel, 2>, 6>, 5> is_likely_;
  std::array<BitModel, 5> is_leaving_;
  std::array<BitModel, kRemembered> is_older_;
};

}  // namespace

SeamedMesh encode_seams(RangeEncoder& coder, const CornerMesh& surface,
                        const std::vector<Triangle>& corners, const ValueTable& table) {
  SeamCoder<true> seams(coder, surface, &table);
  for (std::size_t t = 0; t < corners.size(); ++t) seams.code_triangle(t, corners[t]);
  return seams.finish();
}

CornerMesh decode_seams(RangeDecoder& coder, const CornerMesh& surface) {
  SeamCoder<false> seams(coder, surface, nullptr);
  for (std::size_t t = 0; t < surface.triangles.size() && !coder.has_failed(); ++t)
    seams.code_triangle(t, {});
  return seams.finish().mesh;
}

template <bool IsEncoding>
void code_triangle_materials(RangeCoder<IsEncoding>& coder, const CornerMesh& surface,
                             std::size_t count,
                             Coded<IsEncoding, std::vector<std::uint16_t>>& materials) {
  if constexpr (!IsEncoding) materials.resize(surface.triangles.size());
  NumberCoder<IsEncoding> numbers(coder, Binarization::kArithmetic);
  std::array<BitModel, 4> is_same;
  for (std::size_t t = 0; t < materials.size(); ++t) {
    const std::uint32_t before = t == 0 ? 0 : materials[t - 1];
    const std::size_t neighbour = std::ranges::min(surface.opposites[t]) / 4;
    std::uint32_t material = neighbour < t ? materials[neighbour] : before;
    const std::size_t context = neighbour >= t ? 0 : material == before ? 1 : 2;
    if (!coder.bit(is_same[context], materials[t] == material)) {
      material = context == 2 && coder.bit(is_same[3], materials[t] == before)
                     ? before
                     : numbers.number(materials[t], 0, 0);
    }
    if (material >= count) return coder.fail();
    if constexpr (!IsEncoding) materials[t] = static_cast<std::uint16_t>(material);
  }
}

template void code_triangle_materials(RangeEncoder&, const CornerMesh&, std::size_t,
                                      const std::vector<std::uint16_t>&);
template void code_triangle_materials(RangeDecoder&, const CornerMesh&, std::size_t,
                                      std::vector<std::uint16_t>&);

}  // namespace telemesh
