#include "telemesh/pipelines/recorded_poses.h"

#include <algorithm>

#include "telemesh/core/input_error.h"
#include "telemesh/pipelines/pacing.h"

namespace telemesh {

PosesOfRecording::PosesOfRecording(const CastMember& member,
                                   const std::vector<std::size_t>& indices, const StreamJob& job,
                                   Uplink& uplink, StreamOutlet& outlet, Progress& progress)
    : member_(member),
      waits_for_bodies_(job.mode == StreamMode::kPose),
      bodies_(member, indices),
      poses_(job, uplink, outlet, progress),
      frames_to_look_at_(std::max<std::size_t>(3 * indices.size(), 1800)),
      reader_(*member.recording, *member.performer, serial_executor()) {
  const std::size_t first = indices.front();
  poses_.rehearse(*bodies_.at(first, true), member.time_of(member.performer->frames[first]), [&] {
    decode_ahead(first);
    decoding_.wait();
    return decoded(first);
  });
}

void PosesOfRecording::decode_ahead(std::size_t index) {
  decoding_index_ = index;
  decoding_ = std::async(std::launch::async, [this, index]() -> MosaicFrame {
    yield_to_other_threads();
    try {
      return reader_.decode(index).frame();
    } catch (const InputError&) {
      return {};  // The main track reports any damage.
    }
  });
}

MosaicFrame PosesOfRecording::decoded(std::size_t index) {
  return is_done(decoding_) && index == decoding_index_ ? decoding_.get() : MosaicFrame();
}

void PosesOfRecording::play(std::size_t index, const MessageHeader& header, bool is_wanted) {
  constexpr std::size_t kLeadFrames = 6;
  const std::optional<std::vector<TrackedBody>> bodies = bodies_.at(index, waits_for_bodies_);
  if (!bodies) return;
  poses_.send(*bodies, header, [&] { return decoded(index); });

  if ((!is_wanted && poses_.has_meshes()) || frames_to_look_at_ == 0 || bodies->empty()) return;
  --frames_to_look_at_;
  const bool is_awaited = decoding_index_ > index && decoding_index_ <= index + kLeadFrames;
  if (decoding_.valid() && (is_awaited || !is_done(decoding_))) return;
  const std::size_t last = member_.performer->frames.size() - 1;
  if (index < last && poses_.wants_frame(header.timestamp_us + 150'000))
    decode_ahead(std::min(index + kLeadFrames, last));
}

StoredMeshesOfRecording::StoredMeshesOfRecording(const CastMember& member, Uplink& uplink)
    : member_(member),
      is_damaged_(member.performer->stored_meshes.size()),
      adviser_(uplink,
               [this](std::span<const std::string> held, std::span<const std::string> pruned) {
                 return newest_lacked(held, pruned);
               }) {}

void StoredMeshesOfRecording::play(std::size_t index) {
  due_ = member_.performer->stored_meshes_for(member_.performer->frames[index]);
  reached_ = std::max(reached_, due_);
  adviser_.answer();
}

std::shared_ptr<const Asset> StoredMeshesOfRecording::newest_lacked(
    std::span<const std::string> held, std::span<const std::string> pruned) {
  // A receiver keeps no more, and older ones would only push out those that suit the present.
  constexpr std::size_t kMostLookedBack = 64;
  for (std::size_t back = 0; back < std::min(reached_, kMostLookedBack); ++back) {
    const std::size_t index = (due_ + reached_ - 1 - back) % reached_;
    const std::string& name = member_.performer->stored_meshes[index].name;
    if (is_damaged_[index] || std::ranges::count(held, name) > 0 ||
        (!held.empty() && std::ranges::count(pruned, name) > 0)) {
      continue;
    }
    try {
      return std::make_shared<const Asset>(member_.recording->read_named_asset(name));
    } catch (const InputError&) {
      is_damaged_[index] = true;  // The cursor reports it.
    }
  }
  return nullptr;
}

}  // namespace telemesh
