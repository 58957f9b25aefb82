#include "telemesh/io/recorded_footage.h"

#include <memory>

#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/io/matroska_footage.h"
#include "telemesh/io/recording_layout.h"
#include "telemesh/io/shoot_folder.h"
#include "telemesh/media/jpeg.h"
#include "telemesh/media/lz4_images.h"

namespace telemesh {
Footage open_recorded_footage(const std::filesystem::path& path) {
  const auto file = std::make_shared<const InputFile>(path);
  RecordingContents contents = read_recording_contents(*file);
  MatroskaTrack depth = take_track(contents.index, kDepthTrack);
  MatroskaTrack color = take_track(contents.index, kColorTrack);
  MatroskaTrack mask = take_track(contents.index, kMaskTrack);
  if (!contents.label || depth.blocks.empty()) {
    throw EmptyRecordingError("{} {}.\nCopy it again, or record again.", path.string(),
                              file->size() == 0      ? "is empty"
                              : contents.is_finished ? "has no depth images"
                                                     : "is cut off before its first depth image");
  }

  Footage footage;
  footage.path = path;
  footage.kind = "telemesh recording";
  footage.device = printable(contents.label->device, 120);
  footage.camera = contents.label->camera;
  // Its node has put the times onto the master's clock already.
  footage.camera.clock_offset_us = 0;
  footage.shared_clock = contents.label->take_id;
  if (const std::int64_t start_us = contents.label->start_us; start_us > 0) {
    footage.unix_start_us = start_us;
    // A node whose link is cut goes on recording until it hears of the stop.
    if (const auto stop_us =
            read_take_stop_us(path.parent_path(), contents.label->take_id, footage.warnings)) {
      for (MatroskaTrack* track : {&depth, &color, &mask}) {
        std::erase_if(track->blocks, [&](const MatroskaBlock& block) {
          return block.time_us > *stop_us - start_us;
        });
      }
    }
  }
  if (depth.blocks.empty()) {
    throw EmptyRecordingError(
        "{} begins after the stop in take.json.\nMove it out of the take's folder to read it.",
        path.string());
  }
  footage.depth_times_us = sort_by_time(depth.blocks);
  footage.color_times_us = sort_by_time(color.blocks);
  contents.index.is_cut_off = !contents.is_finished;
  warn_of_lost_frames(contents.index, footage);

  footage.read_depth = [file, track = std::move(depth),
                        lens = footage.camera.depth](std::size_t i) {
    return block_or_throw(unpack_depth(read_block(*file, track, i), lens.width, lens.height), *file,
                          track, i);
  };
  footage.read_color = [file, track = std::move(color),
                        lens = footage.camera.color_lens()](std::size_t i) -> FootageColor {
    std::string bytes = read_block(*file, track, i);
    return {
        block_or_throw(decode_jpeg_of_size(bytes, lens.width, lens.height, {}), *file, track, i),
        std::move(bytes)};
  };
  if (sort_by_time(mask.blocks).empty()) return footage;
  footage.read_mask = [file, track = std::move(mask), lens = footage.camera.depth,
                       times_us = footage.depth_times_us](std::size_t depth_index) {
    const std::int64_t time_us = times_us[depth_index];
    const auto block = std::ranges::lower_bound(track.blocks, time_us, {}, &MatroskaBlock::time_us);
    if (block == track.blocks.end() || block->time_us != time_us) return MaskImage();
    const auto i = static_cast<std::size_t>(block - track.blocks.begin());
    return block_or_throw(unpack_mask(read_block(*file, track, i), lens.width, lens.height), *file,
                          track, i);
  };
  return footage;
}

}  // namespace telemesh
