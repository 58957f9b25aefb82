#pragma once

// Private to this layer.

#include <memory>
#include <string>

#include "telemesh/network/socket.h"
#include "telemesh/network/venue.h"

namespace telemesh {

/// The server's end of one WebSocket: it admits a viewer or a sender from the address `from` to a
/// room, and holds it to the protocol and the limits.
std::shared_ptr<SocketPeer> make_guest(Venue& venue, std::string room, std::string from);

}  // namespace telemesh
