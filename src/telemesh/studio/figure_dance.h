#pragma once

#include "telemesh/animation/clip.h"

namespace telemesh {

/// Four seconds for figure_skeleton() that end as they begin: a step and touch to each side while
/// waving, then again with a turn and swinging arms. A foot on the floor pivots on its ball, and
/// does not slide.
Clip figure_dance();

}  // namespace telemesh
