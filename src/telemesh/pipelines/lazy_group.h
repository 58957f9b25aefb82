#pragma once

#include "telemesh/broadcast/mesh_broadcaster.h"
#include "telemesh/capture/held_frames.h"
#include "telemesh/core/input_error.h"

namespace telemesh {

/// A group of live cameras' frames, of whose colour only what is asked for is decoded. Keeps its
/// memory.
class LazyGroup {
 public:
  /// Both must outlive the use of the loader that it returns.
  ColorLoader unpack(const PackedGroup& packed, std::span<const Camera> cameras,
                     Executor& executor) {
    damage_.assign(cameras.size(), {});
    damage_.push_back(unpack_group(packed, cameras, group_, executor, ColorUnpacking::kLater));
    return [this, &packed, cameras](std::size_t k, const PixelRect& rect) {
      try {
        unpack_color_part(*packed.frames.at(cameras[k].name), cameras[k], rect, group_.views[k]);
      } catch (const InputError& error) {
        // The frame before shows through where this one ends.
        damage_[k] = error.what();
      }
    };
  }

  [[nodiscard]] const FrameGroup& group() const { return group_; }

  /// What is wrong with one of its images. Empty if nothing is.
  [[nodiscard]] std::string damage() const { return std::ranges::max(damage_); }

 private:
  FrameGroup group_;
  std::vector<std::string> damage_ = {""};
};

}  // namespace telemesh
