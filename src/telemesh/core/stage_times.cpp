#include "telemesh/core/stage_times.h"

#include <fmt/format.h>

#include <algorithm>

#include "telemesh/core/statistics.h"

namespace telemesh {

void StageTimes::add(std::string_view name, double ms) {
  const auto found = std::ranges::find(stages_, name, &Stage::name);
  if (found == stages_.end()) {
    stages_.push_back({name, ms});
  } else {
    found->ms += ms;
  }
}

void StageTimes::add(const StageTimes& other) {
  for (const Stage& stage : other.stages_) add(stage.name, stage.ms);
}

double StageTimes::total_ms() const {
  double total = 0;
  for (const Stage& stage : stages_) total += stage.ms;
  return total;
}

void StageSamples::add(const StageTimes& frame) {
  order_.add(frame);
  for (const StageTimes::Stage& stage : frame.stages()) samples_ms_[stage.name].push_back(stage.ms);
}

std::string StageSamples::table() const {
  std::string text;
  for (const StageTimes::Stage& stage : order_.stages()) {
    text += fmt::format("  {:<16}{:>8.1f} ms\n", stage.name, median(samples_ms_.at(stage.name)));
  }
  return text;
}

}  // namespace telemesh
