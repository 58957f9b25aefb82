#pragma once

#include <span>
#include <vector>

#include "telemesh/core/stage_times.h"
#include "telemesh/reconstruction/carving.h"
#include "telemesh/reconstruction/fourier_integration.h"
#include "telemesh/reconstruction/iso_level.h"
#include "telemesh/reconstruction/options.h"
#include "telemesh/reconstruction/splatting.h"

namespace telemesh {

/// Turns oriented points into a field that is higher inside the surface than outside (Alexiadis et
/// al. 2017, III-B). Keeps its memory from one frame to the next.
class FourierField {
 public:
  /// `method` is one of the three that use the Fourier transform.
  explicit FourierField(Method method);

  FieldScale compute(std::span<const PointSet> sets, const Grid& grid, Executor& executor,
                     StageClock& clock, Field& field);

 private:
  Method method_;
  SplatShape normal_shape_;
  SplatShape pull_shape_;
  LayeredPoints points_;
  Splatter splatter_;
  FourierIntegrator integrator_;
  FieldAtPoints at_points_;
};

}  // namespace telemesh
