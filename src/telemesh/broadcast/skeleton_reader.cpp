#include "telemesh/broadcast/skeleton_reader.h"

#include <utility>

#include "telemesh/core/input_error.h"

namespace telemesh {

std::vector<TrackedBody> SkeletonReader::decode(std::size_t index) {
  const std::vector<TmvEntry>& entries = performer_->skeletons;
  const std::optional<std::size_t> last = std::exchange(decoded_, std::nullopt);
  std::size_t first = index;
  while (!entries[first].header.is_key && last != first - 1) --first;
  std::vector<TrackedBody> bodies;
  for (std::size_t i = first; i <= index; ++i) {
    const std::string payload = recording_->read_payload(entries[i]);
    bodies =
        value_or_throw(decoder_.decode({entries[i].header, payload}),
                       fmt::format("{}: frame {}", recording_->name(), entries[i].header.number));
  }
  decoded_ = index;
  return bodies;
}

}  // namespace telemesh
