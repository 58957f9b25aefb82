#include "telemesh/pipelines/evaluation.h"

#include <algorithm>

namespace telemesh {
namespace {

template <typename Counts>
ViewScores mean_scores(std::span<const FrameScores> frames, Counts counts_camera) {
  std::vector<ViewScores> counted;
  for (const FrameScores& frame : frames) {
    for (std::size_t k = 0; k < frame.views.size(); ++k) {
      if (counts_camera(k)) counted.push_back(frame.views[k]);
    }
  }
  return mean_of(counted);
}

}  // namespace

ViewScores Evaluation::camera_mean(std::size_t camera) const {
  return mean_scores(frames, [&](std::size_t k) { return k == camera; });
}

ViewScores Evaluation::group_mean(bool held_out) const {
  return mean_scores(frames, [&](std::size_t k) { return cameras[k].is_held_out == held_out; });
}

ViewScores Evaluation::group_mean(bool held_out, const FrameScores& frame) const {
  return mean_scores({&frame, 1},
                     [&](std::size_t k) { return cameras[k].is_held_out == held_out; });
}

bool Evaluation::has_group(bool held_out) const {
  return std::ranges::count(cameras, held_out, &ScoredCamera::is_held_out) > 0;
}

std::optional<TruthScores> Evaluation::truth_summary() const {
  TruthScores summary;
  double count = 0;
  for (const FrameScores& frame : frames) {
    if (!frame.truth) continue;
    ++count;
    summary.to_truth_mean_mm += (frame.truth->to_truth_mean_mm - summary.to_truth_mean_mm) / count;
    summary.from_truth_mean_mm +=
        (frame.truth->from_truth_mean_mm - summary.from_truth_mean_mm) / count;
    summary.rms_mm += (frame.truth->rms_mm - summary.rms_mm) / count;
    summary.hausdorff_mm = std::max(summary.hausdorff_mm, frame.truth->hausdorff_mm);
  }
  return count > 0 ? std::optional(summary) : std::nullopt;
}

}  // namespace telemesh
