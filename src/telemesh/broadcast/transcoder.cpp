#include "telemesh/broadcast/transcoder.h"

#include <utility>

#include "telemesh/core/input_error.h"

namespace telemesh {

Transcoder::Transcoder(const Recording& recording, const RecordedPerformer& performer,
                       const TranscodeOptions& options, Executor& executor)
    : recording_(&recording),
      performer_(&performer),
      options_(options),
      reader_(recording, performer, executor),
      encoder_({.bits = options.bits.value_or(SurfaceCodec::kDefaultBits),
                .video = {.most_bits_per_second = options.color_bit_rate.value_or(0)}},
               executor) {}

std::string Transcoder::stored_payload(const TmvEntry& entry) {
  std::string payload = recording_->read_payload(entry);
  if (!options_.bits) return payload;
  const std::string where = fmt::format("{}: frame {}", recording_->name(), entry.header.number);
  MeshFrame frame = value_or_throw(read_mesh_frame(payload), where);
  Surface surface;
  ok_or_throw(codec_.decode(frame.surface, surface), where);
  const std::string bytes = value_or_throw(codec_.encode(surface, *options_.bits), where);
  frame.surface = bytes;
  return write_mesh_frame(frame);
}

std::vector<std::string> Transcoder::encode(std::size_t index, MessageHeader header,
                                            const TrackSet& tracks) {
  const TmvEntry& entry = performer_->frames[index];
  const bool follows = std::exchange(passed_, std::nullopt) == index - 1;
  const bool passes = tracks.has(entry.header.track) && (entry.header.is_key || follows) &&
                      options_.with_color && !options_.color_bit_rate;
  TrackSet others;
  for (const Track track : kMeshTracks) {
    if (tracks.has(track) && (!passes || track != entry.header.track)) others.add(track);
  }

  std::vector<std::string> messages;
  if (others == TrackSet()) {
    encoder_.restart();
  } else {
    const MosaicLayout no_tiles;
    MosaicFrame frame = reader_.decode(index).frame();
    if (options_.bits) frame.surface_bytes = {};
    if (!options_.with_color) frame.layout = &no_tiles;
    encoder_.encode(frame, header, others,
                    [&](std::string message) { messages.push_back(std::move(message)); });
  }
  if (passes) {
    header.track = entry.header.track;
    header.is_key = entry.header.is_key;
    try {
      messages.insert(messages.begin(), write_message(header, stored_payload(entry)));
    } catch (const InputError&) {
      encoder_.restart();
      throw;
    }
    passed_ = index;
  }
  return messages;
}

}  // namespace telemesh
