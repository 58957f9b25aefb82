#include "telemesh/motion_graph/cut_choice.h"

#include <algorithm>
#include <map>

namespace telemesh {

namespace {

/// Candidates within this of the best are too close for the skeleton to decide.
constexpr float kCloseM = 0.01F;
/// Cuts whose ends are both nearer in time than this would serve the same purpose.
constexpr double kSpreadS = 0.5;

class CutChooser {
 public:
  CutChooser(const PointClip& clip, int window, CutJudge judge)
      : clip_(&clip), window_(window), judge_(judge) {}

  [[nodiscard]] Cut backward(const ComparedPair& pair) const {
    return {pair.b, pair.a, pair.distance_m, align_match(*clip_, *clip_, pair, window_)};
  }

  /// `rivals` are best first.
  [[nodiscard]] ComparedPair best_of(std::span<const ComparedPair> rivals, std::size_t most) const {
    std::size_t count = 1;
    while (count < std::min(most, rivals.size()) &&
           rivals[count].distance_m <= rivals[0].distance_m + kCloseM)
      ++count;
    if (count == 1) return rivals[0];
    std::vector<float> costs_m;
    for (const ComparedPair& pair : rivals.first(count))
      costs_m.push_back(pair.distance_m + judge_(backward(pair)));
    return rivals[static_cast<std::size_t>(std::ranges::min_element(costs_m) - costs_m.begin())];
  }

  /// Of the matches of two runs, which are best first.
  [[nodiscard]] std::vector<ComparedPair> thin(std::vector<ComparedPair> left) const {
    const auto by = [](int per_a, int per_b) {
      return [=](const ComparedPair& pair) {
        return per_a * std::int64_t{pair.a} + per_b * std::int64_t{pair.b};
      };
    };
    std::vector<ComparedPair> outermost;
    for (const auto& [per_a, per_b] : {std::pair(1, 0), {-1, 0}, {0, 1}, {0, -1}, {1, -1}})
      outermost.push_back(std::ranges::min(left, {}, by(per_a, per_b)));
    const double span_s = clip_->frame_time_s * std::max(outermost[1].a - outermost[0].a,
                                                         outermost[3].b - outermost[2].b);
    const auto most = static_cast<std::size_t>(std::clamp(span_s, 3.0, 60.0));

    std::vector<ComparedPair> kept;
    while (!left.empty() && kept.size() < most) {
      const ComparedPair best = left.front();
      const auto rivals = std::ranges::stable_partition(
          left, [&](const ComparedPair& pair) { return !is_near(pair, best); });
      kept.push_back(best_of(rivals, 3));
      left.erase(rivals.begin(), rivals.end());
    }
    for (const ComparedPair& pair : outermost) {
      if (std::ranges::none_of(kept,
                               [&](const ComparedPair& other) { return is_near(pair, other); }))
        kept.push_back(pair);
    }
    return kept;
  }

 private:
  [[nodiscard]] bool is_near(const ComparedPair& x, const ComparedPair& y) const {
    const auto frames =
        std::max(std::abs(std::int64_t{x.a} - y.a), std::abs(std::int64_t{x.b} - y.b));
    return static_cast<double>(frames) * clip_->frame_time_s < kSpreadS;
  }

  const PointClip* clip_;
  int window_;
  CutJudge judge_;
};

}  // namespace

Cut choose_loop(const PointClip& clip, const MatchPoints& found, CutJudge judge) {
  const CutChooser chooser(clip, found.window, judge);
  return chooser.backward(chooser.best_of(found.matches, 8));
}

std::vector<Cut> choose_cuts(const PointClip& clip, const MatchPoints& found, CutJudge judge) {
  std::map<std::pair<int, int>, std::vector<ComparedPair>> by_runs;
  for (const ComparedPair& pair : found.matches) {
    const std::pair runs(clip.frames[pair.a].run, clip.frames[pair.b].run);
    // A shorter loop stutters.
    if (runs.first != runs.second || (pair.b - pair.a) * clip.frame_time_s >= kSpreadS)
      by_runs[runs].push_back(pair);
  }
  const CutChooser chooser(clip, found.window, judge);
  std::vector<Cut> cuts;
  for (auto& [runs, pairs] : by_runs) {
    for (const ComparedPair& pair : chooser.thin(std::move(pairs))) {
      const Cut back = cuts.emplace_back(chooser.backward(pair));
      if (runs.first != runs.second)
        cuts.push_back({back.to, back.from, back.distance_m, back.left_from_entered.inverse()});
    }
  }
  return cuts;
}

}  // namespace telemesh
