#pragma once

#include <memory>

#include "telemesh/network/room_client.h"
#include "telemesh/network/uplink.h"

namespace telemesh {

/// Joins a room as a sender, and waits until it is admitted. When the link is too slow, frames are
/// dropped up to the next key. Throws InputError.
std::unique_ptr<Uplink> connect_uplink(const ClientOptions& options);

}  // namespace telemesh
