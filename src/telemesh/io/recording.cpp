#include "telemesh/io/recording.h"

#include <map>

#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"

namespace telemesh {
namespace {

/// Chooses one message for each of a performer's frames.
class FrameChooser {
 public:
  void offer(const TmvEntry& entry, std::vector<TmvEntry>& frames) {
    const MessageHeader& header = entry.header;
    const std::uint64_t before = std::exchange(last_offsets_[header.track], entry.offset);
    if (frames.empty()) {
      if (header.is_key) frames.push_back(entry);
      return;
    }
    const MessageHeader& last = frames.back().header;
    if (header.number > last.number) {
      if (header.is_key || before == frames.back().offset) frames.push_back(entry);
    } else if (header.number == last.number && header.is_key && header.track < last.track) {
      frames.back() = entry;
    }
  }

 private:
  std::map<Track, std::uint64_t> last_offsets_;
};

}  // namespace

bool is_recording(const std::filesystem::path& path) { return extension_of(path) == ".tmv"; }

Recording::Recording(const std::filesystem::path& path) : file_(path) {
  std::string block;
  const Result<TmvIndex> index =
      index_tmv(file_.size(), [&](std::uint64_t offset, std::size_t count) {
        block = file_.read(offset, count);
        return std::string_view(block);
      });
  if (!index) throw InputError("{} {}", name(), index.error().message);
  if (!index->problem.empty()) problem_ = name() + " " + index->problem;

  std::vector<RecordedPerformer> all;
  std::map<std::uint32_t, std::pair<std::size_t, FrameChooser>> by_sender;
  for (const TmvEntry& entry : index->entries) {
    const MessageHeader& header = entry.header;
    const auto [found, is_new] = by_sender.try_emplace(header.sender, all.size(), FrameChooser());
    if (is_new) all.emplace_back().sender = header.sender;
    RecordedPerformer& performer = all[found->second.first];
    if (is_mesh_track(header.track)) {
      found->second.second.offer(entry, performer.frames);
    } else if (header.track == Track::kAudio) {
      performer.sound.push_back(entry);
    } else if (header.track == Track::kPerformer && !header.is_last) {
      read_card(entry, performer.card);
    }
  }
  for (RecordedPerformer& performer : all) {
    if (!performer.frames.empty()) {
      performers_.push_back(std::move(performer));
    } else if (!performer.sound.empty()) {
      voices_.push_back(std::move(performer));
    }
  }
  if (performers_.empty()) {
    throw InputError("{} holds no whole frame{}.\nRecord it, or copy it, again.", name(),
                     problem_.empty() ? "" : ": it is cut off or damaged");
  }
}

void Recording::read_card(const TmvEntry& entry, PerformerCard& card) {
  try {
    card = value_or_throw(read_performer_card(read_payload(entry)), name());
  } catch (const InputError& error) {
    if (problem_.empty()) problem_ = error.what();
  }
}

std::string Recording::read_payload(const TmvEntry& entry) const {
  std::string bytes = file_.read(entry.offset, entry.size());
  if (!read_message(bytes)) {
    throw InputError("{} is damaged in the message at byte {} ({} {}). Copy it again.", name(),
                     entry.offset, name_of(entry.header.track), entry.header.number);
  }
  return bytes.erase(0, MessageHeader::kSize);
}

}  // namespace telemesh
