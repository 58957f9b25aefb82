#include "telemesh/network/transport.h"

#include <netinet/tcp.h>

#include <array>
#include <boost/asio/ssl.hpp>
#include <optional>

namespace telemesh {

struct Transport::State {
  boost::asio::ip::tcp::socket socket;
  std::shared_ptr<void> ticket;
  std::optional<boost::asio::ssl::stream<boost::asio::ip::tcp::socket&>> tls = {};
  std::string waste = {};
};

Transport::Transport(boost::asio::ip::tcp::socket socket, std::shared_ptr<void> ticket)
    : state_(new State{std::move(socket), std::move(ticket)}) {}

Transport::Transport(Transport&& other) noexcept = default;
Transport& Transport::operator=(Transport&& other) noexcept = default;
Transport::~Transport() = default;

boost::asio::ip::tcp::socket& Transport::socket() { return state_->socket; }

void Transport::tune() {
  const int on = 1;
  setsockopt(socket().native_handle(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  // What the link cannot take yet then waits in the outbox, which can drop it, and not for seconds
  // in the kernel, which cannot.
  const int most_unsent = 32 << 10;
  setsockopt(socket().native_handle(), IPPROTO_TCP, TCP_NOTSENT_LOWAT, &most_unsent,
             sizeof most_unsent);
}

void Transport::make_thin() {
  // With few packets in flight, a loss is often found only by a timeout, which then must not
  // double.
  const int on = 1;
  setsockopt(socket().native_handle(), IPPROTO_TCP, TCP_THIN_LINEAR_TIMEOUTS, &on, sizeof on);
  const int most_unsent = 2 << 10;
  setsockopt(socket().native_handle(), IPPROTO_TCP, TCP_NOTSENT_LOWAT, &most_unsent,
             sizeof most_unsent);
}

void Transport::reset() {
  boost::system::error_code ignored;
  ignored = socket().set_option(boost::asio::socket_base::linger(true, 0), ignored);
  cut();
}

ssl_st* Transport::add_tls(boost::asio::ssl::context& context) {
  return state_->tls.emplace(state_->socket, context).native_handle();
}

void Transport::handshake(bool is_server, Done done) {
  using boost::asio::ssl::stream_base;
  if (!state_->tls) return done({}, 0);
  state_->tls->async_handshake(
      is_server ? stream_base::server : stream_base::client,
      [done = std::move(done)](boost::system::error_code error) { done(error, 0); });
}

void Transport::cut() {
  boost::system::error_code ignored;
  ignored = socket().close(ignored);
}

void Transport::linger(Done done) {
  boost::system::error_code ignored;
  ignored = socket().shutdown(boost::asio::socket_base::shutdown_send, ignored);
  state_->waste.resize(16 << 10);
  drain(std::move(done));
}

void Transport::drain(Done done) {
  socket().async_read_some(
      boost::asio::buffer(state_->waste),
      Done([this, done = std::move(done)](boost::system::error_code error, std::size_t) {
        if (!error) return drain(done);
        cut();
        done({}, 0);
      }));
}

void Transport::read_some(boost::asio::mutable_buffer buffer, Done done) {
  if (state_->tls) return state_->tls->async_read_some(buffer, std::move(done));
  socket().async_read_some(buffer, std::move(done));
}

void Transport::write_some(const BufferList<boost::asio::const_buffer>& buffers, Done done) {
  if (state_->tls) return state_->tls->async_write_some(buffers, std::move(done));
  socket().async_write_some(buffers, std::move(done));
}

}  // namespace telemesh
