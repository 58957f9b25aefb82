#pragma once

#include "telemesh/io/footage.h"

namespace telemesh {

/// Opens the .mkv of an Azure Kinect or an Orbbec Femto. Times are the device's. Throws InputError.
Footage open_azure_footage(const std::filesystem::path& path);

}  // namespace telemesh
