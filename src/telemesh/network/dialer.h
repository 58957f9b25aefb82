#pragma once

#include <filesystem>
#include <memory>

#include "telemesh/network/event_loop.h"
#include "telemesh/network/room_url.h"
#include "telemesh/network/socket.h"

namespace telemesh {

/// Opens a WebSocket to a room, and hands it to `peer`. With TLS the server must have the URL's
/// fingerprint or, without one, a certificate for its name from the system's authorities or from
/// those in the PEM file `authorities`. Call it on the loop.
void dial(EventLoop& loop, const RoomUrl& url, const std::filesystem::path& authorities,
          std::shared_ptr<SocketPeer> peer);

}  // namespace telemesh
