#pragma once

#include <vector>

#include "telemesh/geometry/image.h"

namespace telemesh {

/// The exact Euclidean distance transform (Felzenszwalb and Huttenlocher 2012). It keeps its memory
/// from one image to the next.
class DistanceTransform {
 public:
  /// Stands for "no source here", and for the distance in an image without sources.
  static constexpr float kFar = 1e9F;

  /// `image` holds 0 at the sources and kFar elsewhere. It becomes each pixel's distance to the
  /// nearest source.
  void apply(Image<float>& image);

 private:
  std::vector<double> heights_;
  std::vector<double> bounds_;
  std::vector<int> sites_;
};

}  // namespace telemesh
