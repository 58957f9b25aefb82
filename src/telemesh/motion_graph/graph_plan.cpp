#include "telemesh/motion_graph/graph_plan.h"

#include <algorithm>
#include <map>
#include <set>

#include "telemesh/core/smoothstep.h"
#include "telemesh/motion_graph/strong_components.h"

namespace telemesh {

namespace {

/// A run, and the index of the frame that comes next.
using Junction = std::pair<int, std::size_t>;

/// A stretch that is not stored yet: a cut, or else the frames between two junctions of a run.
struct Passage {
  Junction from;
  Junction to;
  const Cut* cut = nullptr;
};

/// For the frame that lies `away` from the cut, where its neighbours have 0.
float share_of_bend(std::size_t away, std::size_t blend) {
  return smoothstep((static_cast<float>(blend - away) - 0.5F) / static_cast<float>(2 * blend));
}

void add_leaving(const Cut& cut, std::size_t blend, std::vector<Step>& steps) {
  for (std::size_t away = blend; away-- > 0;) {
    steps.push_back({cut.from - 1 - away,
                     Bend{cut.from, cut.to, cut.left_from_entered, share_of_bend(away, blend)}});
  }
}

void add_entering(const Cut& cut, std::size_t blend, const FloorMove& place,
                  std::vector<Step>& steps) {
  for (std::size_t away = 0; away < blend; ++away) {
    steps.push_back(
        {cut.to + away,
         Bend{cut.to, cut.from, cut.left_from_entered.inverse(), share_of_bend(away, blend)},
         place});
  }
}

void add_plain(std::size_t begin, std::size_t end, std::vector<Step>& steps) {
  for (std::size_t frame = begin; frame < end; ++frame) steps.push_back({frame});
}

/// Makes a stretch of the steps that the plan's stretches do not have yet.
void close_stretch(const PointClip& clip, std::uint32_t from_node, std::uint32_t to_node,
                   const Cut* cut, GraphPlan& plan) {
  const std::vector<Stretch>& earlier = plan.graph.stretches;
  const std::uint32_t first =
      earlier.empty() ? 0 : earlier.back().first_frame + earlier.back().frame_count;
  Stretch stretch{from_node,
                  to_node,
                  first,
                  static_cast<std::uint32_t>(plan.steps.size() - first),
                  static_cast<std::uint8_t>(clip.frames[plan.steps[first].frame].clip),
                  static_cast<std::uint8_t>(clip.frames[plan.steps.back().frame].clip)};
  if (cut != nullptr) {
    stretch.has_cut = true;
    stretch.distance_m = cut->distance_m;
    stretch.own_from_next = cut->left_from_entered;
    plan.cuts.push_back(*cut);
  }
  plan.graph.frame_time_s = clip.frame_time_s;
  plan.graph.stretches.push_back(stretch);
}

/// The plain ones come first, in the clips' order.
std::vector<Passage> passages_of(const PointClip& clip, std::span<const Cut> cuts,
                                 std::size_t blend) {
  const auto run_of = [&](std::size_t frame) {
    return frame < clip.frames.size() ? clip.frames[frame].run : -1;
  };
  std::vector<Passage> jumps;
  std::set<Junction> junctions;
  for (const Cut& cut : cuts) {
    if (run_of(cut.from - blend) != run_of(cut.from) ||
        run_of(cut.to + blend - 1) != run_of(cut.to))
      continue;
    jumps.push_back({{run_of(cut.from), cut.from - blend}, {run_of(cut.to), cut.to + blend}, &cut});
    junctions.insert({jumps.back().from, jumps.back().to});
  }
  std::vector<Passage> passages;
  const Junction* before = nullptr;
  for (const Junction& junction : junctions) {
    if (before != nullptr && before->first == junction.first)
      passages.push_back({*before, junction});
    before = &junction;
  }
  passages.insert(passages.end(), jumps.begin(), jumps.end());
  return passages;
}

/// Gives junctions their numbers, in the order in which they are asked for.
class JunctionNumbers {
 public:
  std::uint32_t of(const Junction& junction) {
    return numbers_.try_emplace(junction, count()).first->second;
  }

  [[nodiscard]] std::uint32_t count() const { return static_cast<std::uint32_t>(numbers_.size()); }

 private:
  std::map<Junction, std::uint32_t> numbers_;
};

/// Of equals, that which the earliest passage leaves from.
std::vector<Passage> largest_circuit(const PointClip& clip, const std::vector<Passage>& passages) {
  JunctionNumbers numbers;
  std::vector<Arc> arcs;
  arcs.reserve(passages.size());
  for (const Passage& passage : passages)
    arcs.push_back({numbers.of(passage.from), numbers.of(passage.to)});
  const std::vector<std::uint32_t> component = strong_components(numbers.count(), arcs);

  struct Circuit {
    std::vector<Passage> passages;
    std::set<int> clips;
    std::size_t frames = 0;

    [[nodiscard]] auto size() const { return std::pair(clips.size(), frames); }
  };
  std::vector<Circuit> circuits(numbers.count());
  for (std::size_t i = 0; i < passages.size(); ++i) {
    if (component[arcs[i].from] != component[arcs[i].to]) continue;
    const Passage& passage = passages[i];
    Circuit& circuit = circuits[component[arcs[i].from]];
    circuit.passages.push_back(passage);
    circuit.clips.insert(clip.frames[passage.from.second].clip);
    if (passage.cut == nullptr) circuit.frames += passage.to.second - passage.from.second;
  }
  if (arcs.empty()) return {};
  const Arc best = std::ranges::max(
      arcs, {}, [&](const Arc& arc) { return circuits[component[arc.from]].size(); });
  return std::move(circuits[component[best.from]].passages);
}

}  // namespace

GraphPlan plan_loop(const PointClip& clip, const Cut& cut, std::size_t blend) {
  blend = std::min(blend, (cut.from - cut.to) / 2);
  GraphPlan plan;
  add_entering(cut, blend, {}, plan.steps);
  add_plain(cut.to + blend, cut.from - blend, plan.steps);
  add_leaving(cut, blend, plan.steps);
  close_stretch(clip, 0, 0, &cut, plan);
  return plan;
}

GraphPlan plan_graph(const PointClip& clip, std::span<const Cut> cuts, std::size_t blend) {
  // Without a blend, a cut still needs frames to be a stretch.
  const std::size_t reach = std::max<std::size_t>(blend, 1);
  JunctionNumbers nodes;
  GraphPlan plan;
  for (const Passage& passage : largest_circuit(clip, passages_of(clip, cuts, reach))) {
    if (passage.cut != nullptr) {
      add_leaving(*passage.cut, reach, plan.steps);
      add_entering(*passage.cut, reach, passage.cut->left_from_entered, plan.steps);
    } else {
      add_plain(passage.from.second, passage.to.second, plan.steps);
    }
    const std::uint32_t from_node = nodes.of(passage.from);
    close_stretch(clip, from_node, nodes.of(passage.to), passage.cut, plan);
  }
  if (blend == 0) {
    for (Step& step : plan.steps) step.bend.reset();
  }
  return plan;
}

}  // namespace telemesh
