#pragma once

#include <array>
#include <optional>
#include <vector>

#include "telemesh/geometry/image.h"

namespace telemesh {

/// Steadies one camera's depth over time. Each pixel is averaged with the few frames before it, but
/// only within tiles that have not moved since, so motion leaves no trail. A reading that dropped
/// out of a still tile is filled from those frames. Keeps its memory.
///
/// It holds raw frames and never its own results, so it looks back exactly kFrames.
class DepthHistory {
 public:
  static constexpr int kFrames = 4;

  /// `depth_m` covers `crop` of the camera's image. It is stored as frame `number`, and then
  /// steadied with whichever of the kFrames before that are held.
  void steady(int number, float noise_m, const PixelRect& crop, const Image<float>& coverage,
              Image<float>& depth_m);

 private:
  struct Held {
    std::optional<int> number;
    PixelRect crop;
    Image<float> depth_m;
  };
  void add_still_tiles(const Held& now, const Held& then, float noise_m,
                       const Image<float>& coverage);

  std::array<Held, kFrames + 1> held_;
  Image<float> sums_m_;
  Image<float> counts_;
};

}  // namespace telemesh
