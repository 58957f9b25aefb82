#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "telemesh/deformation/distortion.h"

namespace telemesh {

/// The sender's usable pose set, and the skeletons that it is judged by (Raghuraman and Prabhakaran
/// 2015, section 6.1). A candidate is known by its time. A mesh "takes" a skeleton if its score for
/// it is under the `threshold` that the caller passes.
class UsablePoses {
 public:
  /// Beyond these, the candidate with the lowest quotient and the oldest skeleton go.
  static constexpr std::size_t kMostCandidates = 6;
  static constexpr std::size_t kMostSkeletons = 150;

  struct Candidate {
    std::int64_t time_us = 0;
    std::vector<Seam> seams;
    BoneFrames frames;
  };

  explicit UsablePoses(const RegionWeights& weights) : weights_(weights) {}

  /// Every skeleton that is sent, in order.
  void add_skeleton(std::int64_t time_us, const BoneFrames& frames);

  /// It replaces those whose poses it takes, unless their quotients are higher. Otherwise it is
  /// added only if it takes some skeleton other than its own.
  void offer(Candidate candidate, float threshold);

  /// The rigging quotient: the share of the skeletons that a mesh takes.
  [[nodiscard]] float quotient(std::span<const Seam> seams, float threshold) const;

  /// Removes the candidate to send, and gives its time: the one with the highest quotient. The
  /// skeletons before it go, and so do the candidates, unless their quotients are above the retain
  /// threshold, which is `retain_share` of its own. Those are flagged, and go first at the next
  /// turn if they are still above it.
  std::optional<std::int64_t> take_best(float threshold, float retain_share);

  [[nodiscard]] bool has(std::int64_t time_us) const;

 private:
  struct Member {
    Candidate candidate;
    /// For each of the skeletons.
    std::deque<float> scores;
    bool is_flagged = false;

    [[nodiscard]] float quotient(float threshold) const;
    /// The quotient, and to part equals, the lower sum of scores.
    [[nodiscard]] std::pair<float, float> merit(float threshold) const;
  };

  [[nodiscard]] std::deque<float> scores_of(std::span<const Seam> seams) const;
  void drop_oldest_skeleton();

  RegionWeights weights_;
  std::deque<std::pair<std::int64_t, BoneFrames>> skeletons_;
  std::vector<Member> members_;
};

}  // namespace telemesh
