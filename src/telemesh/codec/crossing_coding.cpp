#include "telemesh/codec/crossing_coding.h"

#include <numeric>

#include "telemesh/codec/binary_coder.h"

namespace telemesh {

namespace {

constexpr int kFine = 16;
// A sheet that is steeper than this many nodes for each line is not followed.
constexpr int kReach = 3;
constexpr int kTrustLevels = 10;
constexpr int kPlaces = 6;
constexpr int kRanks = 12;

}  // namespace

struct CrossingCoder::Forecast {
  /// From the edge's lower end, in sixteenths of a step.
  int height;
  /// Below kTrustLevels. Lower is surer.
  int doubt;
};

void CrossingCoder::sort_into_lines(const Signs& signs, int axis) {
  const Eigen::Vector3i& size = signs.grid().size;
  lines_in_row_ = axis == 0 ? size.z() : size.x();
  // An empty row on each side spares the neighbours' lookups a check.
  const int rows = (axis == 1 ? size.z() : size.y()) + 2;
  assign_reused(line_starts_, static_cast<std::size_t>(rows) * lines_in_row_ + 2, 0U);
  unsorted_.clear();
  std::uint32_t index = 0;
  for (int y = 0; y < size.y(); ++y) {
    for_each_crossed_edge(signs, y, [&](int x, int z, int along) {
      if (along == axis) {
        const int line = ((axis == 1 ? z : y) + 1) * lines_in_row_ + (axis == 0 ? z : x);
        unsorted_.push_back({line, std::array{x, y, z}[axis], index, 0});
        ++line_starts_[line + 2];
      }
      ++index;
    });
  }
  std::partial_sum(line_starts_.begin(), line_starts_.end(), line_starts_.begin());
  resize_reused(crossings_, unsorted_.size());
  for (const Crossing& crossing : unsorted_)
    crossings_[line_starts_[crossing.line + 1]++] = crossing;
}

[[gnu::always_inline]] inline const CrossingCoder::Crossing* CrossingCoder::on_same_sheet(
    int line, int parity, int node) const {
  const Crossing* nearest = nullptr;
  int least = kReach + 1;
  for (std::uint32_t i = line_starts_[line] + parity; i < line_starts_[line + 1]; i += 2) {
    const int distance = std::abs(crossings_[i].node - node);
    if (distance < least) {
      least = distance;
      nearest = &crossings_[i];
    }
  }
  return nearest;
}

CrossingCoder::Forecast CrossingCoder::forecast(const Crossing& crossing, int parity,
                                                int steps) const {
  const int edge = steps * kFine;
  const int base = crossing.node * edge;
  const auto beside = [&](const Crossing* from, int lines) {
    return from == nullptr ? nullptr : on_same_sheet(from->line + lines, parity, from->node);
  };
  const Crossing* west = beside(&crossing, -1);
  const Crossing* north = beside(&crossing, -lines_in_row_);

  int sum = 0;
  int weights = 0;
  int lowest = std::numeric_limits<int>::max();
  int highest = std::numeric_limits<int>::min();
  // Continues from `from` by the step from `a` to `b`.
  const auto extend = [&](int weight, const Crossing* from, const Crossing* a, const Crossing* b) {
    if (from == nullptr || a == nullptr || b == nullptr) return;
    const int height = from->height + b->height - a->height - base;
    sum += weight * height;
    weights += weight;
    lowest = std::min(lowest, height);
    highest = std::max(highest, height);
  };
  extend(3, west, beside(north, -1), north);
  extend(2, west, beside(west, -1), west);
  extend(2, north, beside(north, -lines_in_row_), north);
  extend(2, west, north, beside(north, 1));

  if (weights == 0) return {edge / 2, kTrustLevels - 1};
  const int spread = (highest - lowest) * 8 / steps;
  const int level = (spread > 20 ? 1 : 0) + (spread > 40 ? 1 : 0) + (spread > 80 ? 1 : 0);
  if (weights <= 3) return {sum / weights, kTrustLevels - 2};
  return {sum / weights, level + (weights == 9 ? 0 : 4)};
}

template <typename Coder, typename Shares>
void CrossingCoder::code(Coder& coder, int steps, Shares& shares) {
  std::array<std::array<std::array<BitModel, kRanks>, kPlaces>, kTrustLevels> models;
  for (std::size_t i = 0; i < crossings_.size() && !coder.has_failed(); ++i) {
    Crossing& crossing = crossings_[i];
    // The border is outside, so the crossings of a line go in and out by turns.
    const auto [height, doubt] = forecast(crossing, static_cast<int>(i % 2), steps);
    const int inside = std::clamp(height, 0, steps * kFine - 1);
    const int nearest = inside / kFine;
    const int off_center = 2 * (inside % kFine) - (kFine - 1);
    const int place = inside != height ? 4 + (std::abs(height - inside) > kFine ? 1 : 0)
                                       : std::abs(off_center) / 4;
    int actual = 0;
    if constexpr (Coder::kIsEncoding) {
      actual =
          std::min(static_cast<int>(shares[crossing.index] * static_cast<float>(steps)), steps - 1);
    }

    // The steps are offered in the order of their distance from the forecast.
    int step = nearest;
    int stride = off_center > 0 ? 1 : -1;
    for (int rank = 0; rank + 1 < steps; ++rank) {
      if (coder.code(models[doubt][place][std::min(rank, kRanks - 1)], step == actual)) break;
      do {
        step += stride;
        stride = stride > 0 ? -stride - 1 : 1 - stride;
      } while (step < 0 || step >= steps);
    }

    crossing.height = (crossing.node * steps + step) * kFine + kFine / 2;
    if constexpr (!Coder::kIsEncoding) {
      shares[crossing.index] =
          std::clamp((static_cast<float>(step) + 0.5F) / static_cast<float>(steps),
                     Surface::kCornerMargin, 1 - Surface::kCornerMargin);
    }
  }
}

std::string CrossingCoder::encode(const Surface& surface, int axis, int steps) {
  sort_into_lines(surface.signs, axis);
  BinaryEncoder coder;
  code(coder, steps, surface.crossings);
  return coder.finish();
}

Status CrossingCoder::decode(std::string_view bytes, int axis, int steps, Surface& surface) {
  sort_into_lines(surface.signs, axis);
  BinaryDecoder coder(bytes);
  code(coder, steps, surface.crossings);
  if (coder.has_failed()) return Error{"the surface's crossings are cut off"};
  return {};
}

}  // namespace telemesh
