#include "telemesh/codec/triangle_fans.h"

#include <numeric>

#include "telemesh/codec/binarization.h"

namespace telemesh {

namespace {

constexpr std::uint32_t kNewVertex = kNoIndex - 1;

/// The encoder's view: which triangles of the input are left around the vertex in focus.
class FanFinder {
 public:
  /// A triangle (focus, from, tip), in the input's numbers.
  struct Blade {
    std::uint32_t from = 0;
    std::uint32_t tip = 0;
    std::uint32_t corner = 0;
    /// In the first blade of each `from`: how many of them are taken, and whether a fan leads here.
    std::uint32_t taken = 0;
    bool is_reached = false;
  };

  FanFinder(const std::vector<Triangle>& triangles, std::size_t vertices)
      : triangles_(triangles),
        ends_(vertices + 1),
        corners_(3 * triangles.size()),
        numbers_(vertices, kNewVertex),
        is_found_(triangles.size()) {
    for (const Triangle& triangle : triangles) {
      for (const std::uint32_t vertex : triangle) ++ends_[vertex];
    }
    std::partial_sum(ends_.begin(), ends_.end(), ends_.begin());
    for (std::size_t t = 0; t < triangles.size(); ++t) {
      for (std::uint32_t k = 0; k < 3; ++k) corners_[--ends_[triangles[t][k]]] = corner_of(t, k);
    }
    traced_.vertex_sources.reserve(vertices);
    traced_.corner_sources.reserve(triangles.size());
  }

  /// A vertex of a part that nothing has reached yet.
  std::uint32_t seed() {
    while (is_found_[next_seed_]) ++next_seed_;
    return triangles_[next_seed_][0];
  }

  /// What the decoder calls a vertex of the input, or kNewVertex.
  [[nodiscard]] std::uint32_t number_of(std::uint32_t source) const { return numbers_[source]; }

  void add_vertex(std::uint32_t source) {
    numbers_[source] = static_cast<std::uint32_t>(traced_.vertex_sources.size());
    traced_.vertex_sources.push_back(source);
  }

  void focus_on(std::uint32_t vertex) {
    const std::uint32_t source = traced_.vertex_sources[vertex];
    blades_.clear();
    for (std::uint32_t i = ends_[source]; i < ends_[source + 1]; ++i) {
      const std::uint32_t corner = corners_[i];
      if (is_found_[corner / 4]) continue;
      is_found_[corner / 4] = true;
      blades_.push_back({at_corner(triangles_, next_corner(corner)),
                         at_corner(triangles_, previous_corner(corner)), corner});
    }
    std::ranges::sort(blades_, {},
                      [](const Blade& blade) { return std::pair(blade.from, blade.corner); });
    left_ = blades_.size();
    next_start_ = 0;
  }

  [[nodiscard]] bool has_more() const { return left_ > 0; }

  /// A blade that goes on from this vertex, if there is one.
  const Blade* take_from(std::uint32_t vertex) { return take(traced_.vertex_sources[vertex]); }

  /// The first blade of a fan, and if all are closed, any. Only while has_more().
  const Blade* take_start() {
    if (next_start_ == 0) {
      for (const Blade& blade : blades_) {
        if (Blade* first = first_from(blade.tip)) first->is_reached = true;
      }
    }
    while (true) {
      const std::uint32_t from = blades_[next_start_ % blades_.size()].from;
      const bool wants_start = next_start_++ < blades_.size();
      if (wants_start && first_from(from)->is_reached) continue;
      if (const Blade* blade = take(from)) return blade;
    }
  }

  TracedMesh finish(CornerMesh mesh) {
    traced_.mesh = std::move(mesh);
    return std::move(traced_);
  }

 private:
  Blade* first_from(std::uint32_t source) {
    const auto first = std::ranges::lower_bound(blades_, source, {}, &Blade::from);
    return first != blades_.end() && first->from == source ? &*first : nullptr;
  }

  const Blade* take(std::uint32_t source) {
    Blade* first = first_from(source);
    if (first == nullptr) return nullptr;
    const Blade* blade = first + first->taken;
    if (blade == blades_.data() + blades_.size() || blade->from != source) return nullptr;
    ++first->taken;
    --left_;
    traced_.corner_sources.push_back(blade->corner);
    return blade;
  }

  const std::vector<Triangle>& triangles_;
  /// The corners of vertex v are those of `corners_` from ends_[v] to ends_[v + 1].
  std::vector<std::uint32_t> ends_;
  std::vector<std::uint32_t> corners_;
  std::vector<std::uint32_t> numbers_;
  std::vector<bool> is_found_;
  std::size_t next_seed_ = 0;
  std::vector<Blade> blades_;
  std::size_t left_ = 0;
  std::size_t next_start_ = 0;
  TracedMesh traced_;
};

/// Bit models by three small counts. Each starts from what was learnt by the first count alone.
class CountModels {
 public:
  template <bool IsEncoding>
  [[gnu::always_inline]] bool code(RangeCoder<IsEncoding>& coder, std::uint32_t first,
                                   std::uint32_t second, std::uint32_t third, bool bit) {
    first = std::min(first, kFirst - 1);
    BitModel& fine = fine_[(first * kOther + std::min(second, kOther - 1)) * kOther +
                           std::min(third, kOther - 1)];
    if (fine.count() >= kYoung) return coder.bit(fine, bit);
    if (fine.count() == 0) fine.start_from(coarse_[first]);
    bit = coder.bit(fine, bit);
    coarse_[first].learn(bit);
    return bit;
  }

 private:
  static constexpr std::uint32_t kFirst = 10;
  static constexpr std::uint32_t kOther = 7;
  static constexpr std::uint32_t kYoung = 32;

  std::array<BitModel, kFirst> coarse_;
  std::array<BitModel, std::size_t{kFirst} * kOther * kOther> fine_;
};

template <bool IsEncoding>
class FanCoder {
 public:
  /// The decoder has no `finder`.
  FanCoder(RangeCoder<IsEncoding>& coder, FanFinder* finder, std::size_t triangles,
           std::size_t vertices)
      : coder_(coder),
        finder_(finder),
        distances_(coder, Binarization::kExpGolomb),
        built_(vertices, triangles),
        triangles_(triangles),
        vertices_(vertices) {}

  CornerMesh run() {
    for (focus_ = 0; is_unfinished(); ++focus_) {
      if (focus_ == built_.vertices()) add_vertex(IsEncoding ? finder_->seed() : 0, 0);
      if (coder_.has_failed()) break;
      if constexpr (IsEncoding) finder_->focus_on(focus_);
      while (is_unfinished() && (continue_fan() || start_fan())) {
      }
      for (const std::uint32_t to : std::array(built_.at(focus_).to)) {
        if (to != kNoIndex) built_.forget(focus_, to);
      }
    }
    return built_.finish();
  }

 private:
  [[nodiscard]] bool is_unfinished() const {
    return built_.triangles() < triangles_ && !coder_.has_failed();
  }

  [[nodiscard]] std::uint32_t count_at(std::uint32_t vertex) const {
    return vertex == kNoIndex ? 0 : built_.at(vertex).triangles;
  }

  std::uint32_t add_vertex(std::uint32_t source, std::uint32_t k) {
    if (built_.vertices() == vertices_) {
      coder_.fail();
      return 0;
    }
    if constexpr (IsEncoding) finder_->add_vertex(source);
    return built_.add_vertex(k);
  }

  /// Puts a triangle on an open edge at the focus, or says that it has none.
  [[gnu::always_inline]] bool continue_fan() {
    const std::uint32_t from = built_.at(focus_).from[0];
    if (from == kNoIndex) return false;
    if (!add_blade(from, IsEncoding ? finder_->take_from(from) : nullptr))
      built_.forget(from, focus_);
    return true;
  }

  bool start_fan() {
    const std::uint32_t count = count_at(focus_);
    const std::uint32_t closing = built_.at(focus_).to[0];
    if (count > 0 && !coder_.bit(more_[closing == kNoIndex ? 0 : std::min(count, 6U)],
                                 IsEncoding && finder_->has_more())) {
      return false;
    }
    const FanFinder::Blade* blade = IsEncoding ? finder_->take_start() : nullptr;
    const std::uint32_t wanted = IsEncoding ? finder_->number_of(blade->from) : 0;
    std::uint32_t from = closing == kNoIndex ? kNoIndex : built_.at(closing).to[0];
    if (coder_.bit(starts_new_[count == 0 ? 0 : 1], wanted == kNewVertex)) {
      from = add_vertex(IsEncoding ? blade->from : 0, 1);
    } else if (from == kNoIndex || !coder_.bit(starts_ahead_, wanted == from)) {
      from = code_far(wanted);
    }
    if (!add_blade(from, blade)) coder_.fail();
    return true;
  }

  [[gnu::always_inline]] bool add_blade(std::uint32_t from, const FanFinder::Blade* blade) {
    std::uint32_t tip =
        code_tip(from, blade == nullptr ? kNoIndex : finder_->number_of(blade->tip));
    if (tip == kNoIndex) return false;
    if (tip == kNewVertex) tip = add_vertex(blade == nullptr ? 0 : blade->tip, 2);
    built_.add_triangle(focus_, from, tip);
    return true;
  }

  /// The third vertex of a blade, or kNewVertex, or kNoIndex at the end of the fan.
  [[gnu::always_inline]] std::uint32_t code_tip(std::uint32_t from, std::uint32_t wanted) {
    const std::array<std::uint32_t, 2> closing = built_.at(focus_).to;
    const std::uint32_t at_focus = count_at(focus_);
    const std::uint32_t at_from = count_at(from);
    const std::uint32_t at_closing = count_at(closing[0]);
    const bool has_two = closing[1] != kNoIndex;
    if (closing[0] != kNoIndex &&
        closes_.code(coder_, at_focus, at_from, has_two ? 0 : at_closing,
                     wanted == closing[0] || (has_two && wanted == closing[1]))) {
      return closing[has_two && coder_.bit(closes_older_, wanted == closing[1]) ? 1 : 0];
    }
    if (is_new_.code(coder_, at_from, at_focus, at_closing, wanted == kNewVertex))
      return kNewVertex;
    const std::uint32_t turn = built_.at(from).from[0];
    if (turn != kNoIndex && turns_.code(coder_, at_from, at_focus, count_at(turn), wanted == turn))
      return turn;
    if (ends_.code(coder_, at_focus, at_from, at_closing, wanted == kNoIndex)) return kNoIndex;
    const std::uint32_t ahead = closing[0] == kNoIndex ? kNoIndex : built_.at(closing[0]).to[0];
    if (ahead != kNoIndex && coder_.bit(is_ahead_[std::min(at_closing, 7U)], wanted == ahead))
      return ahead;
    return code_far(wanted);
  }

  /// Any vertex from the focus on, by its distance from the focus, the newest or the last of these.
  std::uint32_t code_far(std::uint32_t wanted) {
    const std::uint32_t newest = built_.vertices() - 1;
    std::array<std::uint32_t, 3> distances{};
    if constexpr (IsEncoding) {
      distances = {wanted - focus_, newest - wanted,
                   fold_sign(static_cast<std::int32_t>(wanted - last_far_))};
    }
    const auto nearest =
        static_cast<std::uint32_t>(std::ranges::min_element(distances) - distances.begin());
    const std::uint32_t origin = distances_.choice(far_origin_, nearest, 3);
    const std::uint32_t distance = distances_.number(distances[origin], origin, far_sizes_[origin]);
    far_sizes_[origin] = (far_sizes_[origin] + static_cast<float>(distance)) / 2;
    last_far_ =
        std::array{focus_ + distance, newest - distance, last_far_ + unfold_sign(distance)}[origin];
    if (last_far_ <= newest) return last_far_;
    coder_.fail();
    return 0;
  }

  RangeCoder<IsEncoding>& coder_;
  FanFinder* finder_;
  NumberCoder<IsEncoding> distances_;
  CornerMeshBuilder built_;
  std::size_t triangles_;
  std::size_t vertices_;
  std::uint32_t focus_ = 0;
  std::uint32_t last_far_ = 0;
  std::array<float, 3> far_sizes_ = {4, 4, 4};
  CountModels closes_;
  CountModels is_new_;
  CountModels turns_;
  CountModels ends_;
  std::array<BitModel, 7> more_;
  std::array<BitModel, 8> is_ahead_;
  std::array<BitModel, 2> starts_new_;
  BitModel starts_ahead_;
  BitModel closes_older_;
  SymbolModel far_origin_;
};

}  // namespace

TracedMesh encode_triangle_fans(RangeEncoder& coder, const std::vector<Triangle>& triangles,
                                std::size_t vertices) {
  FanFinder finder(triangles, vertices);
  return finder.finish(FanCoder<true>(coder, &finder, triangles.size(), vertices).run());
}

CornerMesh decode_triangle_fans(RangeDecoder& coder, std::size_t triangles, std::size_t vertices) {
  return FanCoder<false>(coder, nullptr, triangles, vertices).run();
}

}  // namespace telemesh
