#pragma once

#include <Eigen/Core>

#include "telemesh/formats/gltf_document.h"

namespace telemesh {

/// An accessor's elements, one in each column. A double holds every component type exactly.
using GltfValues = Eigen::MatrixXd;

/// Reads an accessor of `least_rows` to `most_rows` components, sparse or normalised ones too. All
/// values are finite.
Result<GltfValues> read_gltf_accessor(const GltfDocument& document, int index, int least_rows,
                                      int most_rows);

}  // namespace telemesh
