#include "telemesh/motion_graph/match_points.h"

#include <algorithm>

namespace telemesh {

namespace {

constexpr int kTileColumns = 1024;
constexpr int kLeastBandRows = 192;
/// Frames that are nearer in time than this match only because nothing has happened yet.
constexpr double kTrivialS = 0.3;

bool is_better(const ComparedPair& x, const ComparedPair& y) {
  return std::tie(x.distance_m, x.a, x.b) < std::tie(y.distance_m, y.a, y.b);
}

void keep_best(std::size_t count, std::vector<ComparedPair>& pairs) {
  if (pairs.size() <= count) return;
  std::ranges::nth_element(pairs, pairs.begin() + static_cast<std::ptrdiff_t>(count), is_better);
  pairs.resize(count);
}

/// Of equal cells, the first in reading order is the minimum.
bool is_local_minimum(const Image<float>& cells, int x, int y, int radius) {
  const float own = cells(x, y);
  // Most cells lie on a slope.
  if (cells(x - 1, y) <= own || cells(x + 1, y) < own) return false;
  for (int dy = -radius; dy <= radius; ++dy) {
    for (int dx = -radius; dx <= radius; ++dx) {
      const float other = cells(x + dx, y + dy);
      if (other < own || (other == own && std::pair(dy, dx) < std::pair(0, 0))) return false;
    }
  }
  return true;
}

/// Searches bands of rows, each of which is whole rows of the overview.
class MatchSearch {
 public:
  MatchSearch(const PointClip& a, const PointClip& b, const MatchPointOptions& options)
      : a_(&a),
        options_(options),
        matrix_(a, b, options.similarity),
        is_self_(&a == &b),
        rows_(static_cast<int>(a.frames.size())),
        columns_(static_cast<int>(b.frames.size())),
        radius_(std::max(static_cast<int>(std::lround(options.apart_s / a.frame_time_s)), 1)),
        least_gap_(
            std::max(static_cast<int>(std::ceil(std::min(
                         options.least_loop_s.value_or(kTrivialS) / a.frame_time_s - 1e-3, 1e9))),
                     1)),
        step_a_(std::max((rows_ + options.overview_side - 1) / options.overview_side, 1)),
        step_b_(std::max((columns_ + options.overview_side - 1) / options.overview_side, 1)),
        band_rows_((kLeastBandRows + step_a_ - 1) / step_a_ * step_a_),
        cells_((columns_ + step_b_ - 1) / step_b_, (rows_ + step_a_ - 1) / step_a_) {}

  [[nodiscard]] std::size_t band_count() const {
    return static_cast<std::size_t>((rows_ + band_rows_ - 1) / band_rows_);
  }

  /// Its minima under the threshold, and its best one in any case.
  std::vector<ComparedPair> search_band(std::size_t band) {
    const int top = static_cast<int>(band) * band_rows_;
    const int height = std::min(band_rows_, rows_ - top);
    std::vector<ComparedPair> minima;
    float limit_m = std::numeric_limits<float>::max();
    SimilarityMatrix::Tile tile;
    for (int left = is_self_ ? top : 0; left < columns_; left += kTileColumns) {
      const PixelRect inner{left, top, std::min(kTileColumns, columns_ - left), height};
      const PixelRect outer{left - radius_, top - radius_, inner.width + 2 * radius_,
                            height + 2 * radius_};
      matrix_.compute(outer, tile);
      note_in_overview(inner, tile.distances_m);
      if (is_self_ && options_.least_loop_s) strike_all_but_loops(outer, tile.distances_m);
      collect(inner, tile.distances_m, limit_m, minima);
      keep_best(options_.most_matches, minima);
    }
    return minima;
  }

  MatchPoints finish(std::vector<ComparedPair> minima) {
    for (int y = 0; is_self_ && y < cells_.height(); ++y) {
      for (int x = 0; x < y; ++x)
        cells_(x, y) = {cells_(y, x).b, cells_(y, x).a, cells_(y, x).distance_m};
    }
    std::ranges::sort(minima, is_better);
    const auto nearest = minima.empty() ? std::nullopt : std::optional(minima.front());
    std::erase_if(minima,
                  [&](const ComparedPair& pair) { return pair.distance_m > options_.threshold_m; });
    return {std::move(minima),
            nearest,
            {static_cast<std::uint32_t>(step_a_), static_cast<std::uint32_t>(step_b_),
             std::move(cells_)},
            matrix_.joints(),
            matrix_.window()};
  }

 private:
  static ComparedPair pair_of(int a, int b, float distance_m) {
    return {static_cast<std::uint32_t>(a), static_cast<std::uint32_t>(b), distance_m};
  }

  [[nodiscard]] bool is_one_run(int a, int b) const {
    return a_->frames[a].run == a_->frames[b].run;
  }

  void note_in_overview(const PixelRect& inner, const Image<float>& distances_m) {
    for (int y = 0; y < inner.height; ++y) {
      const float* row = &distances_m(radius_, y + radius_);
      for (int x = 0, end = 0; x < inner.width; x = end) {
        const int column = (inner.x + x) / step_b_;
        end = std::min((column + 1) * step_b_ - inner.x, inner.width);
        ComparedPair& cell = cells_(column, (inner.y + y) / step_a_);
        for (; x < end; ++x) {
          if (row[x] < cell.distance_m) cell = pair_of(inner.y + y, inner.x + x, row[x]);
        }
      }
    }
  }

  void strike_all_but_loops(const PixelRect& outer, Image<float>& distances_m) const {
    for (int a = std::max(outer.y, 0); a < std::min(outer.y + outer.height, rows_); ++a) {
      for (int b = std::max(outer.x, 0); b < std::min(outer.x + outer.width, columns_); ++b) {
        if (b - a < least_gap_ || !is_one_run(a, b))
          distances_m(b - outer.x, a - outer.y) = std::numeric_limits<float>::infinity();
      }
    }
  }

  void collect(const PixelRect& inner, const Image<float>& distances_m, float& limit_m,
               std::vector<ComparedPair>& minima) const {
    for (int y = 0; y < inner.height; ++y) {
      const float* row = &distances_m(radius_, y + radius_);
      for (int x = 0; x < inner.width; ++x) {
        if (row[x] > limit_m) continue;
        const int a = inner.y + y;
        const int b = inner.x + x;
        if (is_self_ && (b <= a || (b - a < least_gap_ && is_one_run(a, b)))) continue;
        if (!is_local_minimum(distances_m, x + radius_, y + radius_, radius_)) continue;
        minima.push_back(pair_of(a, b, row[x]));
        limit_m = std::max(std::min(limit_m, row[x]), options_.threshold_m);
      }
    }
  }

  const PointClip* a_;
  MatchPointOptions options_;
  SimilarityMatrix matrix_;
  bool is_self_;
  int rows_;
  int columns_;
  int radius_;
  int least_gap_;
  int step_a_;
  int step_b_;
  int band_rows_;
  Image<ComparedPair> cells_;
};

}  // namespace

MatchPoints find_matches(const PointClip& a, const PointClip& b, const MatchPointOptions& options,
                         Executor& executor, Progress& progress) {
  MatchSearch search(a, b, options);
  const std::size_t bands = search.band_count();
  const std::size_t batch = 4 * static_cast<std::size_t>(executor.concurrency());
  std::vector<ComparedPair> minima;
  for (std::size_t first = 0; first < bands; first += batch) {
    progress.advance("matching", first, bands);
    std::vector<std::vector<ComparedPair>> found(std::min(batch, bands - first));
    executor.for_each(found.size(),
                      [&](std::size_t k) { found[k] = search.search_band(first + k); });
    for (const std::vector<ComparedPair>& some : found)
      minima.insert(minima.end(), some.begin(), some.end());
    keep_best(options.most_matches, minima);
  }
  return search.finish(std::move(minima));
}

FloorMove align_match(const PointClip& a, const PointClip& b, const ComparedPair& pair,
                      int window) {
  const auto reach = static_cast<std::size_t>(window);
  return align_frames(std::span(a.frames).subspan(pair.a - reach, 2 * reach + 1),
                      std::span(b.frames).subspan(pair.b - reach, 2 * reach + 1));
}

}  // namespace telemesh
