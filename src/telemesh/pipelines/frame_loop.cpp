#include "telemesh/pipelines/frame_loop.h"

#include <algorithm>

#include "telemesh/capture/read_ahead.h"

namespace telemesh {

std::vector<SkippedFrame> for_each_frame(const FrameSource& source, const std::vector<int>& numbers,
                                         int threads, std::string_view task, Progress& progress,
                                         FrameWork first, FrameWork work, bool is_part) {
  std::vector<SkippedFrame> skipped;
  const auto skip = [&](int number, const InputError& error) {
    skipped.push_back({number, error.what()});
    if (!is_part && skipped.size() == numbers.size()) throw InputError("{}", skipped[0].reason);
    progress.warn(fmt::format("frame {} is skipped: {}", number, error.what()));
  };
  ReadAhead frames(source, numbers, std::clamp(threads / 2, 1, 4));
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    progress.advance(task, i, numbers.size());
    bool was_read = false;
    try {
      work(frames.next([&](const FrameGroup& group) {
        was_read = true;
        first(group);
      }));
    } catch (const FrameError& error) {
      skip(numbers[i], error);
    } catch (const InputError& error) {
      if (was_read) throw;
      skip(numbers[i], error);
    }
  }
  progress.advance(task, numbers.size(), numbers.size());
  return skipped;
}

}  // namespace telemesh
