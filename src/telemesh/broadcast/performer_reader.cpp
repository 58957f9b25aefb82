#include "telemesh/broadcast/performer_reader.h"

#include <utility>

#include "telemesh/core/input_error.h"

namespace telemesh {

FrameDecoder& PerformerReader::decode(std::size_t index) {
  if (decoded_ == index) return decoder_;
  const std::vector<TmvEntry>& frames = performer_->frames;
  const std::optional<std::size_t> last = std::exchange(decoded_, std::nullopt);
  std::size_t first = index;
  while (!frames[first].header.is_key && last != first - 1) --first;
  for (std::size_t i = first; i <= index; ++i) {
    const std::string payload = recording_->read_payload(frames[i]);
    const Message message{frames[i].header, payload};
    const Status status = i == index ? decoder_.decode(message) : decoder_.pass(message);
    if (!status) {
      throw InputError("{}: frame {} cannot be decoded: {}.", recording_->name(),
                       message.header.number, status.error().message);
    }
  }
  decoded_ = index;
  return decoder_;
}

}  // namespace telemesh
