#include "telemesh/deformation/usable_poses.h"

#include <algorithm>
#include <numeric>

namespace telemesh {

float UsablePoses::Member::quotient(float threshold) const {
  const auto taken = std::ranges::count_if(scores, [&](float score) { return score < threshold; });
  return scores.empty() ? 0 : static_cast<float>(taken) / static_cast<float>(scores.size());
}

std::pair<float, float> UsablePoses::Member::merit(float threshold) const {
  return {quotient(threshold), -std::accumulate(scores.begin(), scores.end(), 0.0F)};
}

std::deque<float> UsablePoses::scores_of(std::span<const Seam> seams) const {
  std::deque<float> scores;
  for (const auto& [time_us, frames] : skeletons_)
    scores.push_back(distortion_score(seams, frames, weights_));
  return scores;
}

float UsablePoses::quotient(std::span<const Seam> seams, float threshold) const {
  return Member{{}, scores_of(seams)}.quotient(threshold);
}

bool UsablePoses::has(std::int64_t time_us) const {
  return std::ranges::any_of(
      members_, [&](const Member& member) { return member.candidate.time_us == time_us; });
}

void UsablePoses::drop_oldest_skeleton() {
  skeletons_.pop_front();
  for (Member& member : members_) member.scores.pop_front();
}

void UsablePoses::add_skeleton(std::int64_t time_us, const BoneFrames& frames) {
  skeletons_.emplace_back(time_us, frames);
  for (Member& member : members_)
    member.scores.push_back(distortion_score(member.candidate.seams, frames, weights_));
  if (skeletons_.size() > kMostSkeletons) drop_oldest_skeleton();
}

void UsablePoses::offer(Candidate candidate, float threshold) {
  Member fresh{std::move(candidate), {}};
  fresh.scores = scores_of(fresh.candidate.seams);
  bool is_usable = std::erase_if(members_, [&](const Member& old) {
                     return distortion_score(fresh.candidate.seams, old.candidate.frames,
                                             weights_) < threshold &&
                            old.quotient(threshold) <= fresh.quotient(threshold);
                   }) > 0;
  for (std::size_t i = 0; i < skeletons_.size(); ++i)
    is_usable |= skeletons_[i].first != fresh.candidate.time_us && fresh.scores[i] < threshold;
  if (!is_usable) return;
  members_.push_back(std::move(fresh));
  if (members_.size() <= kMostCandidates) return;
  members_.erase(std::ranges::min_element(
      members_, {}, [&](const Member& member) { return member.merit(threshold); }));
}

std::optional<std::int64_t> UsablePoses::take_best(float threshold, float retain_share) {
  if (members_.empty()) return std::nullopt;
  const auto merit = [&](const Member& member) { return member.merit(threshold); };
  auto best = std::ranges::max_element(members_, {}, merit);
  const float retain_threshold = retain_share * best->quotient(threshold);
  const auto is_retained = [&](const Member& member) {
    return member.quotient(threshold) > retain_threshold;
  };
  const auto flagged = std::ranges::find_if(
      members_, [&](const Member& member) { return member.is_flagged && is_retained(member); });
  if (flagged != members_.end()) best = flagged;

  const std::int64_t sent_us = best->candidate.time_us;
  members_.erase(best);
  std::erase_if(members_, [&](const Member& member) {
    return member.candidate.time_us < sent_us && !is_retained(member);
  });
  for (Member& member : members_) member.is_flagged |= member.candidate.time_us < sent_us;
  while (!skeletons_.empty() && skeletons_.front().first < sent_us) drop_oldest_skeleton();
  return sent_us;
}

}  // namespace telemesh
