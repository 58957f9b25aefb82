#include "telemesh/core/stage_times.h"

#include <algorithm>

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

}  // namespace telemesh
