#pragma once

// Private to this layer.

#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/message.hpp>

#include "telemesh/network/event_loop.h"
#include "telemesh/network/socket.h"
#include "telemesh/network/transport.h"

namespace telemesh {

using RequestHead = boost::beast::http::request<boost::beast::http::empty_body>;

/// Answers a request for a WebSocket, and hands the socket to `peer`.
void accept_websocket(EventLoop& loop, Transport transport, const RequestHead& request,
                      std::shared_ptr<SocketPeer> peer);

/// Asks for a WebSocket, and hands the socket to `peer`.
void request_websocket(EventLoop& loop, Transport transport, const std::string& authority,
                       const std::string& path, std::shared_ptr<SocketPeer> peer);

}  // namespace telemesh
