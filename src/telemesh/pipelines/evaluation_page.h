#pragma once

#include <string>

#include "telemesh/pipelines/evaluation.h"

namespace telemesh {

/// One page that needs no other file: the tables, plots, and pictures of the worst frames.
std::string to_html(const Evaluation& evaluation);

}  // namespace telemesh
