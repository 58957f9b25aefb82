#pragma once

#include <string>

#include "telemesh/pipelines/import_take.h"

namespace telemesh {

std::string to_text(const ImportReport& report);
std::string to_json(const ImportReport& report);

}  // namespace telemesh
