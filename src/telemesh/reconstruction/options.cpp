#include "telemesh/reconstruction/options.h"

#include "telemesh/core/input_error.h"

namespace telemesh {

void ReconstructionOptions::validate() const {
  if (resolution < kLowestResolution || resolution > kHighestResolution) {
    throw InputError("The resolution is {}, but must be from {} to {}.", resolution,
                     kLowestResolution, kHighestResolution);
  }
  if (bounds && !(bounds->sizes().array() > 0).all()) {
    throw InputError("The bounds are empty: each minimum must be below its maximum.");
  }
  if (!(smallest_piece_m3 >= 0)) throw InputError("The smallest piece cannot be negative.");
}

}  // namespace telemesh
