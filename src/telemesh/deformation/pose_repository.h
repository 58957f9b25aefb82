#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/deformation/distortion.h"

namespace telemesh {

enum class PoseSearch : std::uint8_t {
  /// The most used first, until one scores under the threshold. If none does, the best.
  kThreshold,
  /// The lowest score of all.
  kExhaustive,
  /// The baseline: whichever came last.
  kLastMesh,
};

struct RepositoryOptions {
  PoseSearch search = PoseSearch::kExhaustive;
  RegionWeights weights = default_region_weights();
  /// The chosen mesh is kept until its score passes the threshold: the running mean of the chosen
  /// scores, which starts here.
  float first_threshold = 0.15F;
  /// Even then it is kept unless another scores less than this share of its score. The paper's
  /// is 1.
  float switch_share = 0.85F;
  /// A new mesh replaces those whose poses it takes with a lower score than this.
  float equal_threshold = 0.05F;
  /// No mesh is usable with a higher score than this.
  float worst_score = 25;
  /// Beyond either bound the least used are pruned.
  std::size_t most_meshes = 200;
  std::size_t most_bytes = std::size_t{128} << 20;
  /// They are also pruned when searches take longer than this. Without it, results repeat.
  std::optional<double> search_budget_ms = {};
  /// The clock for that budget. By default it is the machine's.
  std::function<double()> now_ms = {};
};

/// One person's stored meshes, and the choice among them: the candidate pose repository of
/// Raghuraman and Prabhakaran 2015, sections 5.3, 5.4 and 6.2. It holds what the choice needs, and
/// knows the meshes by name.
class PoseRepository {
 public:
  struct Entry {
    std::string name;
    std::vector<Seam> seams;
    /// Of its own skeleton.
    BoneFrames frames;
    /// The memory that its mesh takes.
    std::size_t bytes = 0;
    bool is_draft = false;
    /// The frames for which it was chosen, and one for its arrival.
    std::uint64_t uses = 1;
  };

  struct Choice {
    std::string name;
    float score = 0;
    /// How many meshes were scored.
    std::size_t tried = 0;
  };

  explicit PoseRepository(RepositoryOptions options = {});

  /// Always adds, and then prunes. Only a draft is pruned at once, if there are better meshes.
  void add(Entry entry);

  /// The mesh for the next frame of a sequence. Nothing if none is usable.
  std::optional<Choice> choose(const BoneFrames& target);

  /// One search by itself, which changes nothing. Nothing if there is no mesh.
  [[nodiscard]] std::optional<Choice> search(const BoneFrames& target, PoseSearch how) const;

  /// The most used first.
  [[nodiscard]] std::span<const Entry> entries() const { return entries_; }
  [[nodiscard]] float threshold() const;

  /// The names of the meshes that were pruned or replaced since the last call.
  std::vector<std::string> take_pruned();

 private:
  [[nodiscard]] float score_of(const Entry& entry, const BoneFrames& target) const;
  std::optional<Choice> keep_or_search(const BoneFrames& target);
  void count_use(const Choice& choice);
  void keep_to_budget(double search_ms);
  /// False if only the chosen and the newest are left.
  bool prune_least_used();

  RepositoryOptions options_;
  std::vector<Entry> entries_;
  std::string chosen_;
  std::string newest_;
  double score_sum_;
  double score_count_;
  int overruns_ = 0;
  std::vector<std::string> pruned_;
};

}  // namespace telemesh
