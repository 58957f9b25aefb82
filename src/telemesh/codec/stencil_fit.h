#pragma once

#include "telemesh/codec/fitted_prediction.h"

namespace telemesh {

/// The weights that make the residuals cheapest, by reweighted least squares on a sample of the
/// values. A family or a kind gets weights of its own only where they save more than they
/// cost.
StencilFit fit_stencils(const ValueSetting& setting, const StencilMaker& stencils,
                        const ValueTable& table);

}  // namespace telemesh
