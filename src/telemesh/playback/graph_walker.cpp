#include "telemesh/playback/graph_walker.h"

#include <algorithm>
#include <limits>
#include <queue>

namespace telemesh {

namespace {

constexpr double kNoWayS = std::numeric_limits<double>::infinity();

/// A cut that matches 3 cm worse is worth waiting 0.3 s to avoid.
double toll_s(const Stretch& stretch, double frame_time_s) {
  return stretch.frame_count * frame_time_s + 10.0 * stretch.distance_m;
}

}  // namespace

GraphWalker::GraphWalker(MotionGraph graph, std::uint64_t seed)
    : graph_(std::move(graph)),
      random_(seed),
      exits_(graph_.stretches.size()),
      entries_(graph_.stretches.size()),
      visited_(graph_.stretches.size(), -static_cast<double>(graph_.frame_count())),
      played_(visited_) {
  for (std::size_t s = 0; s < graph_.stretches.size(); ++s) {
    exits_[graph_.stretches[s].from_node].push_back(s);
    entries_[graph_.stretches[s].to_node].push_back(s);
  }
}

void GraphWalker::mark_goals(std::size_t clip) {
  const std::vector<Stretch>& stretches = graph_.stretches;
  std::vector<bool> is_within(stretches.size());
  std::vector<std::size_t> exit_counts(stretches.size());
  for (std::size_t s = 0; s < stretches.size(); ++s) {
    is_within[s] = stretches[s].from_clip == clip && stretches[s].to_clip == clip;
    exit_counts[stretches[s].from_node] += is_within[s] ? 1 : 0;
  }
  // Stretches after which the clip has to be left are struck, from the last one back.
  is_goal_ = is_within;
  std::vector<std::size_t> dead_ends;
  for (std::size_t node = 0; node < exit_counts.size(); ++node) {
    if (exit_counts[node] == 0) dead_ends.push_back(node);
  }
  for (std::size_t i = 0; i < dead_ends.size(); ++i) {
    for (const std::size_t s : entries_[dead_ends[i]]) {
      if (!is_goal_[s]) continue;
      is_goal_[s] = false;
      if (--exit_counts[stretches[s].from_node] == 0) dead_ends.push_back(stretches[s].from_node);
    }
  }
  if (std::find(is_goal_.begin(), is_goal_.end(), true) == is_goal_.end()) is_goal_ = is_within;
}

void GraphWalker::measure_ways() {
  using Reached = std::pair<double, std::size_t>;
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> front;
  way_s_.assign(graph_.stretches.size(), kNoWayS);
  for (std::size_t s = 0; s < is_goal_.size(); ++s) {
    if (is_goal_[s]) front.emplace(0, graph_.stretches[s].from_node);
  }
  while (!front.empty()) {
    const auto [way_s, node] = front.top();
    front.pop();
    if (way_s_[node] <= way_s) continue;
    way_s_[node] = way_s;
    for (const std::size_t s : entries_[node]) {
      const Stretch& stretch = graph_.stretches[s];
      front.emplace(way_s + toll_s(stretch, graph_.frame_time_s), stretch.from_node);
    }
  }
}

void GraphWalker::steer(std::optional<std::size_t> clip) {
  is_goal_.clear();
  if (!clip) return;
  mark_goals(*clip);
  measure_ways();
}

std::size_t GraphWalker::choose() {
  if (!node_) {
    const auto goal = std::find(is_goal_.begin(), is_goal_.end(), true);
    return goal == is_goal_.end() ? 0 : static_cast<std::size_t>(goal - is_goal_.begin());
  }
  const double way_s = is_goal_.empty() ? kNoWayS : way_s_[*node_];
  std::size_t best = exits_[*node_].front();
  double best_worth = -kNoWayS;
  for (const std::size_t s : exits_[*node_]) {
    if (way_s == 0 && !is_goal_[s]) continue;
    const Stretch& stretch = graph_.stretches[s];
    const double worth = way_s > 0 && way_s < kNoWayS
                             ? -(toll_s(stretch, graph_.frame_time_s) + way_s_[stretch.to_node])
                             : (2 * clock_ - visited_[stretch.to_node] - played_[s]) *
                                   random_.uniform(0.3F, 1) * (stretch.has_cut ? 0.4 : 1);
    if (worth <= best_worth) continue;
    best_worth = worth;
    best = s;
  }
  return best;
}

WalkedFrame GraphWalker::next_frame() {
  ++clock_;
  if (node_) {
    const Stretch& played = graph_.stretches[last_.stretch];
    if (++last_.frame < played.first_frame + played.frame_count) return last_;
    last_.world_from_frame = last_.world_from_frame * played.own_from_next;
    visited_[*node_] = played_[last_.stretch] = clock_ - 1;
  }
  last_.stretch = choose();
  last_.frame = graph_.stretches[last_.stretch].first_frame;
  node_ = graph_.stretches[last_.stretch].to_node;
  return last_;
}

}  // namespace telemesh
