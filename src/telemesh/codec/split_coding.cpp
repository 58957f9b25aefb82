#include "telemesh/codec/split_coding.h"

#include <algorithm>

#include "telemesh/codec/scaled_numbers.h"

namespace telemesh {
namespace {

/// Codes one split after another, either way, by what the model then is.
template <typename Coder>
class SplitCoder {
 public:
  SplitCoder(Coder& coder, const ProgressiveModel& model) : coder_(coder), model_(model) {}

  /// A decoder fills `split`, which must start empty. False if it met something impossible.
  bool code(VertexSplit& split) {
    if (model_.size() > 0) split.parent = vertex_number(split.parent);
    ring_ = model_.size() > 0 ? model_.ring_of(split.parent) : std::vector<std::uint32_t>();
    own_looks_.clear();
    if (model_.size() > 0 && !model_.layout().is_cloud) {
      code_moved(split);
      if (!code_triangles(split)) return false;
    }
    code_point(split);
    if (model_.layout().is_cloud)
      code_look({}, model_.size() > 0 ? model_.looks_at(split.parent)[0] : CornerLook{}, 0,
                split.look);
    return !coder_.has_failed();
  }

 private:
  static constexpr bool kIsEncoding = Coder::kIsEncoding;

  std::uint32_t number_below(std::uint32_t value, std::size_t count) {
    // Truncated binary.
    const int bits = static_cast<int>(std::bit_width(count)) - 1;
    const auto short_cases = static_cast<std::uint32_t>((std::size_t{2} << bits) - count);
    const std::uint32_t head =
        coder_.code_plain(value < short_cases ? value : (value + short_cases) / 2, bits);
    return head < short_cases ? head
                              : 2 * head + coder_.code_plain(value + short_cases, 1) - short_cases;
  }

  std::uint32_t vertex_number(std::uint32_t vertex) { return number_below(vertex, model_.size()); }

  [[nodiscard]] std::size_t place_in_ring(std::uint32_t vertex) const {
    return static_cast<std::size_t>(std::ranges::lower_bound(ring_, vertex) - ring_.begin());
  }

  /// One of the `known`, or else a change from `near`.
  void code_look(std::span<const CornerLook> known, const CornerLook& near, std::size_t role,
                 CornerLook& look) {
    const ProgressiveLayout& layout = model_.layout();
    if (!layout.has_uvs && !layout.has_colors) return;
    for (std::size_t i = 0; i < known.size(); ++i) {
      if (!coder_.code(is_known_[role][std::min<std::size_t>(known.size() - 1, 1)]
                                [std::min<std::size_t>(i, 2)],
                       look == known[i]))
        continue;
      look = known[i];
      return;
    }
    for (std::size_t i = layout.has_uvs ? 0 : 2; i < (layout.has_colors ? 6 : 2); ++i)
      look[i] = within_coded_range(std::int64_t{near[i]} +
                                   look_sizes_[i].code(coder_, look_numbers_, look[i] - near[i]));
  }

  void code_own_look(const CornerLook& near, CornerLook& look) {
    constexpr std::size_t kMostOwnLooks = 6;
    code_look(own_looks_, near, 0, look);
    std::erase(own_looks_, look);
    own_looks_.insert(own_looks_.begin(), look);
    own_looks_.resize(std::min(own_looks_.size(), kMostOwnLooks));
  }

  void code_look_at(std::uint32_t vertex, const CornerLook& fallback, CornerLook& look) {
    const std::vector<CornerLook> known = model_.looks_at(vertex);
    code_look(known, known.empty() ? fallback : known[0], 1, look);
  }

  /// A corner mostly goes as those beside it did.
  void code_moved(VertexSplit& split) {
    std::vector<VertexSplit::MovedCorner> given = std::exchange(split.moved, {});
    std::ranges::sort(given, {}, &VertexSplit::MovedCorner::corner);
    sides_.assign(ring_.size(), {});
    for (const std::uint32_t corner : model_.corners_at(split.parent)) {
      const auto found =
          std::ranges::lower_bound(given, corner, {}, &VertexSplit::MovedCorner::corner);
      const auto side_at = [&](std::uint32_t turn) -> RingSide& {
        return sides_[place_in_ring(model_.vertex_of(corner - corner % 3 + (corner + turn) % 3))];
      };
      RingSide& after = side_at(1);
      RingSide& before = side_at(2);
      const bool moves = coder_.code(moves_[3 * after.entering + before.leaving],
                                     found != given.end() && found->corner == corner);
      after.leaving = before.entering = moves ? 2 : 1;
      if (!moves) continue;
      split.moved.push_back(kIsEncoding ? *found : VertexSplit::MovedCorner{corner, {}});
      code_own_look(model_.look_of(corner), split.moved.back().look);
    }
  }

  /// Triangles mostly open between a corner that moved and one that stayed.
  bool code_triangles(VertexSplit& split) {
    constexpr std::size_t kMostTriangles = 1 << 16;
    std::vector<VertexSplit::NewTriangle> given = std::exchange(split.triangles, {});
    const std::span<const std::uint32_t> corners = model_.corners_at(split.parent);
    const std::uint16_t usual_material = corners.empty() ? 0 : model_.material_of(corners[0]);
    const auto add = [&](VertexSplit::NewTriangle triangle) {
      if (coder_.code(has_other_material_, triangle.material != usual_material)) {
        triangle.material =
            static_cast<std::uint16_t>(ScaledNumbers::exp_golomb(coder_, triangle.material));
      } else {
        triangle.material = usual_material;
      }
      code_look_at(split.parent, {}, triangle.looks[1]);
      code_look_at(triangle.third, triangle.looks[1], triangle.looks[2]);
      code_own_look(triangle.looks[1], triangle.looks[0]);
      split.triangles.push_back(triangle);
    };
    for (std::size_t i = 0; i < ring_.size(); ++i) {
      for (const bool is_second : {false, true}) {
        const auto found = std::ranges::find_if(given, [&](const auto& one) {
          return one.third == ring_[i] && one.is_parent_second == is_second;
        });
        if (!coder_.code(opens_[is_second ? 1 : 0][3 * sides_[i].entering + sides_[i].leaving],
                         found != given.end()))
          continue;
        add(kIsEncoding ? *found : VertexSplit::NewTriangle{ring_[i], is_second});
        if (kIsEncoding) given.erase(found);
      }
    }
    for (std::size_t i = 0; coder_.code(has_more_, i < given.size()); ++i) {
      VertexSplit::NewTriangle triangle = kIsEncoding ? given[i] : VertexSplit::NewTriangle();
      triangle.third = vertex_number(triangle.third);
      triangle.is_parent_second = coder_.code_plain(triangle.is_parent_second ? 1 : 0, 1) != 0;
      if (triangle.third == split.parent || coder_.has_failed() ||
          (!kIsEncoding && i == kMostTriangles))
        return false;
      add(triangle);
    }
    std::ranges::stable_sort(split.triangles, {}, &VertexSplit::NewTriangle::rank);
    return true;
  }

  /// From the middle of its neighbours.
  void code_point(VertexSplit& split) {
    using Sum = Eigen::Vector<std::int64_t, 3>;
    Sum sum = Sum::Zero();
    std::int64_t count = 1;
    if (model_.size() > 0) sum = model_.point(split.parent).cast<std::int64_t>();
    for (std::size_t i = 0; i < ring_.size(); ++i) {
      if (sides_[i].entering != 2 && sides_[i].leaving != 2) continue;
      sum += model_.point(ring_[i]).cast<std::int64_t>();
      ++count;
    }
    for (int axis = 0; axis < 3; ++axis) {
      const auto middle = static_cast<std::int32_t>(sum[axis] / count);
      split.point[axis] =
          within_coded_range(std::int64_t{middle} +
                             point_size_.code(coder_, point_numbers_, split.point[axis] - middle));
    }
  }

  /// Of the parent's corners on either side of its edge to a neighbour: 0 none yet, 1 stayed, 2
  /// moved.
  struct RingSide {
    int entering = 0;
    int leaving = 0;
  };

  Coder& coder_;
  const ProgressiveModel& model_;
  std::vector<std::uint32_t> ring_;
  std::vector<RingSide> sides_;
  std::vector<CornerLook> own_looks_;
  std::array<BitModel, 9> moves_;
  std::array<std::array<BitModel, 9>, 2> opens_;
  std::array<std::array<std::array<BitModel, 3>, 2>, 2> is_known_;
  BitModel has_more_;
  BitModel has_other_material_;
  ScaledNumbers point_numbers_;
  ScaledNumbers look_numbers_;
  RecentSize point_size_{256 * ScaledNumbers::kOne, 5};
  std::array<RecentSize, 6> look_sizes_;
};

}  // namespace

std::string encode_splits(std::span<const VertexSplit> splits, ProgressiveModel& model) {
  BinaryEncoder coder;
  ScaledNumbers::exp_golomb(coder, static_cast<std::uint32_t>(splits.size()));
  SplitCoder split_coder(coder, model);
  for (VertexSplit split : splits) {
    split_coder.code(split);
    model.add(split);
  }
  return coder.finish();
}

Status decode_splits(std::string_view bytes, std::size_t most_vertices, std::size_t materials,
                     ProgressiveModel& model) {
  const Error damage{"a level of the rest shape is damaged"};
  BinaryDecoder coder(bytes);
  const std::size_t count = ScaledNumbers::exp_golomb(coder, 0);
  if (count == 0 || model.size() + count > most_vertices) return damage;
  const std::size_t most_changes = model.change_count() + 4096 + 256 * bytes.size();
  SplitCoder split_coder(coder, model);
  for (std::size_t i = 0; i < count; ++i) {
    VertexSplit split;
    const auto is_unknown = [&](const VertexSplit::NewTriangle& one) {
      return one.material >= std::max<std::size_t>(materials, 1);
    };
    if (!split_coder.code(split) || model.change_count() > most_changes ||
        std::ranges::any_of(split.triangles, is_unknown))
      return damage;
    model.add(split);
  }
  return {};
}

}  // namespace telemesh
