#include "telemesh/network/listener.h"

#include <boost/asio/ssl/context.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/websocket/rfc6455.hpp>
#include <map>

#include "telemesh/core/input_error.h"
#include "telemesh/network/addresses.h"
#include "telemesh/network/websocket.h"

namespace telemesh {

using boost::asio::ip::tcp;

struct Listener::State {
  EventLoop* loop;
  ServerLimits limits;
  Callbacks callbacks;
  tcp::acceptor acceptor;
  Timer pause;
  std::optional<boost::asio::ssl::context> tls = {};
  int connections = 0;
  std::map<std::string, int> connections_from = {};
};

namespace {

namespace http = boost::beast::http;
using ListenerState = std::shared_ptr<Listener::State>;

/// One connection, from its first byte to its reply.
class HttpExchange : public std::enable_shared_from_this<HttpExchange> {
 public:
  HttpExchange(ListenerState listener, Transport transport, std::string from)
      : listener_(std::move(listener)),
        transport_(std::move(transport)),
        deadline_(*listener_->loop) {
    request_.from = std::move(from);
    parser_.header_limit(16 << 10);
  }

  void start() {
    transport_.tune();
    deadline_.start(listener_->limits.greeting, [this] {
      listener_->callbacks.on_dropped("limit");
      transport_.cut();
    });
    if (!listener_->tls) return read_request();
    transport_.socket().async_receive(boost::asio::buffer(&first_byte_, 1),
                                      tcp::socket::message_peek,
                                      then(&HttpExchange::choose_protocol));
  }

 private:
  /// A handler that goes on with `step`. After an error nothing holds the exchange, and it closes.
  Transport::Done then(void (HttpExchange::*step)()) {
    return [self = shared_from_this(), step](boost::system::error_code error, std::size_t) {
      if (!error) (*self.*step)();
    };
  }

  void choose_protocol() {
    constexpr char kTlsHandshake = 0x16;
    request_.is_secure = first_byte_ == kTlsHandshake;
    if (request_.is_secure && listener_->tls) transport_.add_tls(*listener_->tls);
    transport_.handshake(true, then(&HttpExchange::read_request));
  }

  void read_request() {
    http::async_read_header(transport_, buffer_, parser_, then(&HttpExchange::answer));
  }

  void answer() {
    const RequestHead& head = parser_.get();
    request_.method = std::string(head.method_string());
    request_.path = std::string(head.target().substr(0, head.target().find('?')));
    request_.host = std::string(head[http::field::host]);
    if (head.count(http::field::origin) > 0)
      request_.origin = std::string(head[http::field::origin]);
    request_.authorization = std::string(head[http::field::authorization]);
    request_.wants_websocket = boost::beast::websocket::is_upgrade(head);
    HttpAnswer answer = listener_->callbacks.answer(request_);
    if (auto* peer = std::get_if<std::shared_ptr<SocketPeer>>(&answer)) {
      deadline_.cancel();
      return accept_websocket(*listener_->loop, std::move(transport_), head, std::move(*peer));
    }
    reply_ = std::get<HttpReply>(std::move(answer));
    if (reply_.lasting_body.empty()) reply_.lasting_body = reply_.body;
    size_ = reply_.file ? reply_.file->size() : reply_.lasting_body.size();
    piece_ = fmt::format(
        "HTTP/1.1 {} {}\r\nContent-Type: {}\r\nContent-Length: {}\r\nConnection: close\r\n",
        reply_.status,
        std::string(
            http::obsolete_reason(http::int_to_status(static_cast<unsigned>(reply_.status)))),
        reply_.type, size_);
    for (const auto& [name, value] : reply_.headers)
      piece_ += fmt::format("{}: {}\r\n", name, value);
    piece_ += "\r\n";
    if (request_.method == "HEAD") size_ = 0;
    write_piece();
  }

  void write_piece() {
    deadline_.start(std::chrono::seconds(30), [this] { transport_.cut(); });
    boost::asio::async_write(transport_, boost::asio::buffer(piece_),
                             then(&HttpExchange::write_on));
  }

  void write_on() {
    constexpr std::size_t kPiece = 128 << 10;
    if (sent_ == size_) {
      deadline_.start(std::chrono::seconds(2), [this] { transport_.cut(); });
      return transport_.linger(
          [self = shared_from_this()](boost::system::error_code, std::size_t) {});
    }
    try {
      piece_ = reply_.file ? reply_.file->read(sent_, kPiece)
                           : std::string(reply_.lasting_body.substr(sent_, kPiece));
    } catch (const InputError&) {
      return;  // The client sees that the body is short.
    }
    sent_ += piece_.size();
    if (!piece_.empty()) write_piece();
  }

  ListenerState listener_;
  Transport transport_;
  Timer deadline_;
  char first_byte_ = 0;
  boost::beast::flat_buffer buffer_;
  http::request_parser<http::empty_body> parser_;
  HttpRequest request_;
  HttpReply reply_;
  std::string piece_;
  std::uint64_t size_ = 0;
  std::uint64_t sent_ = 0;
};

void take_connection(const ListenerState& state, tcp::socket socket) {
  boost::system::error_code error;
  const std::string from = socket.remote_endpoint(error).address().to_string();
  if (error) return;
  const auto from_there = state->connections_from.find(from);
  if (state->connections >= 2 * state->limits.members + ServerLimits::kSpareConnections ||
      (from_there != state->connections_from.end() &&
       from_there->second >= state->limits.connections_from_address && !is_loopback(from))) {
    return state->callbacks.on_dropped("busy");
  }
  ++state->connections;
  ++state->connections_from[from];
  std::shared_ptr<void> ticket(nullptr, [state, from](void*) {
    --state->connections;
    if (--state->connections_from[from] == 0) state->connections_from.erase(from);
  });
  std::make_shared<HttpExchange>(state, Transport(std::move(socket), std::move(ticket)), from)
      ->start();
}

void accept_next(const ListenerState& state) {
  state->acceptor.async_accept([state](boost::system::error_code error, tcp::socket socket) {
    // With no descriptor left, to try again at once would only spin.
    if (error)
      return state->pause.start(std::chrono::milliseconds(100), [state] { accept_next(state); });
    take_connection(state, std::move(socket));
    accept_next(state);
  });
}

void use_identity(const TlsIdentity& identity, boost::asio::ssl::context& context) {
  SSL_CTX_set_min_proto_version(context.native_handle(), TLS1_2_VERSION);
  try {
    context.use_certificate_chain(boost::asio::buffer(identity.certificates));
    context.use_private_key(boost::asio::buffer(identity.key), boost::asio::ssl::context::pem);
  } catch (const boost::system::system_error& error) {
    throw InputError(
        "The certificate cannot be used: {}.\nGive another, or leave out --cert to have one made.",
        error.code().message());
  }
}

void listen_on(const std::string& host, int port, tcp::acceptor& acceptor) {
  try {
    const tcp::endpoint endpoint =
        *tcp::resolver(acceptor.get_executor()).resolve(host, std::to_string(port)).begin();
    acceptor.open(endpoint.protocol());
    acceptor.set_option(tcp::acceptor::reuse_address(true));
    acceptor.bind(endpoint);
    acceptor.listen();
  } catch (const boost::system::system_error& error) {
    if (error.code() == boost::asio::error::address_in_use) {
      throw InputError(
          "Port {} is in use on {}.\nStop the program that has it, or choose another with --port; "
          "0 is any free one.",
          port, host);
    }
    throw InputError(
        "Port {} on {} cannot be opened: {}.\nGive --host an address of this machine, and --port a "
        "port from 1024 up.",
        port, host, error.code().message());
  }
}

}  // namespace

Listener::Listener(EventLoop& loop, const std::string& host, int port,
                   const std::optional<TlsIdentity>& tls, const ServerLimits& limits,
                   Callbacks callbacks)
    : state_(new State{&loop, limits, std::move(callbacks), tcp::acceptor(loop.context()),
                       Timer(loop)}) {
  if (tls) use_identity(*tls, state_->tls.emplace(boost::asio::ssl::context::tls_server));
  listen_on(host, port, state_->acceptor);
  accept_next(state_);
}

int Listener::port() const { return state_->acceptor.local_endpoint().port(); }

}  // namespace telemesh
