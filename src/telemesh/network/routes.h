#pragma once

// Private to this layer.

#include "telemesh/network/listener.h"
#include "telemesh/network/venue.h"

namespace telemesh {

/// Checks a request's Host and Origin, and answers it.
HttpAnswer route(Venue& venue, const HttpRequest& request);

}  // namespace telemesh
