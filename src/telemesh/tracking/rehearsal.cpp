#include "telemesh/tracking/rehearsal.h"

#include "telemesh/core/input_error.h"

namespace telemesh {

void rehearse(Tracker& tracker, const FrameSource& source, std::span<const int> numbers,
              const Survey& survey, const ReconstructionOptions& options, Executor& executor,
              Progress& progress) {
  constexpr std::size_t kFrames = 90;
  if (numbers.empty() || !tracker.learns()) return;
  Reconstructor reconstructor(source.cameras(), survey, options, executor);
  const std::size_t count = std::min(numbers.size(), kFrames);
  const std::int64_t start_us = source.timestamp_us(numbers[0]);
  FrameGroup group;
  // Backwards, and mirrored in time, so that it ends where the take begins.
  for (std::size_t i = count; i-- > 0;) {
    progress.advance("measuring", count - 1 - i, count);
    try {
      source.read(numbers[i], group);
    } catch (const InputError&) {
      continue;
    }
    group.timestamp_us = start_us - (group.timestamp_us - start_us) - default_timestamp_us(1);
    tracker.track(group, reconstructor.reconstruct(group.views));
  }
  tracker.stop_learning();
}

}  // namespace telemesh
