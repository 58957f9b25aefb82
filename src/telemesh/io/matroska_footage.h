#pragma once

// What the readers of Matroska recordings have in common. Private to this layer.

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/footage.h"
#include "telemesh/io/matroska_index.h"

namespace telemesh {

/// Moves a track out of `index`, and adds `start_us` to its times. Without blocks if there is none.
inline MatroskaTrack take_track(MatroskaIndex& index, std::string_view name,
                                std::int64_t start_us = 0) {
  const auto track = std::ranges::find(index.tracks, name, &MatroskaTrack::name);
  if (track == index.tracks.end()) return {};
  for (MatroskaBlock& block : track->blocks) block.time_us += start_us;
  return std::move(*track);
}

inline std::string read_block(const InputFile& file, const MatroskaTrack& track,
                              std::size_t index) {
  return file.read(track.blocks[index].offset, track.blocks[index].size);
}

template <typename T>
T block_or_throw(Result<T> image, const InputFile& file, const MatroskaTrack& track,
                 std::size_t index) {
  if (image) return *std::move(image);
  throw InputError("{}: {} image {} {}.", file.path().string(), track.name, index,
                   image.error().message);
}

/// For footage that has its path and its times.
inline void warn_of_lost_frames(const MatroskaIndex& index, Footage& footage) {
  if (index.damage_at) {
    footage.warnings.push_back(fmt::format("{} is damaged at byte {}. The images there are lost.",
                                           footage.path.string(), *index.damage_at));
  }
  if (index.is_cut_off) {
    footage.warnings.push_back(fmt::format("{} is cut off. It is read up to the cut: {}.",
                                           footage.path.string(),
                                           count_of(footage.depth_times_us.size(), "frame")));
  }
}

}  // namespace telemesh
