#pragma once

// Private to this layer, and slow to compile: include it in few files.

#include <boost/asio/ip/tcp.hpp>
#include <boost/beast/core/role.hpp>
#include <boost/container/static_vector.hpp>
#include <functional>
#include <memory>
#include <utility>

namespace boost::asio::ssl {
class context;
}
struct ssl_st;

namespace telemesh {

/// A TCP connection with or without TLS, as a stream for Beast. Handlers and buffers lose their
/// types here, so that Beast and TLS are each compiled once, and not once for every pairing.
class Transport {
 public:
  using executor_type = boost::asio::ip::tcp::socket::executor_type;
  using Done = std::function<void(boost::system::error_code, std::size_t)>;

  /// `ticket` is kept for as long as the connection is.
  explicit Transport(boost::asio::ip::tcp::socket socket, std::shared_ptr<void> ticket = {});
  Transport(Transport&& other) noexcept;
  Transport& operator=(Transport&& other) noexcept;
  ~Transport();

  executor_type get_executor() { return socket().get_executor(); }
  boost::asio::ip::tcp::socket& socket();

  /// Sets a connected socket up for small delay.
  void tune();

  /// See Socket::make_thin().
  void make_thin();

  /// From here on, all goes through TLS, beginning with handshake().
  ssl_st* add_tls(boost::asio::ssl::context& context);
  void handshake(bool is_server, Done done);

  /// Pending work ends with an error.
  void cut();

  /// As cut(), and what the kernel has not delivered is dropped too.
  void reset();

  /// Says that no more comes, and reads until the other end has said so too. To close with bytes
  /// unread would reset the connection, and lose the last words.
  void linger(Done done);

  template <typename Buffers, typename Handler>
  void async_read_some(const Buffers& buffers, Handler&& handler) {
    const auto list = gather<boost::asio::mutable_buffer>(buffers);
    read_some(list.empty() ? boost::asio::mutable_buffer() : list[0],
              erased(std::forward<Handler>(handler)));
  }

  template <typename Buffers, typename Handler>
  void async_write_some(const Buffers& buffers, Handler&& handler) {
    write_some(gather<boost::asio::const_buffer>(buffers), erased(std::forward<Handler>(handler)));
  }

 private:
  template <typename Buffer>
  using BufferList = boost::container::static_vector<Buffer, 8>;

  template <typename Buffer, typename Buffers>
  static BufferList<Buffer> gather(const Buffers& buffers) {
    BufferList<Buffer> list;
    const auto end = boost::asio::buffer_sequence_end(buffers);
    for (auto at = boost::asio::buffer_sequence_begin(buffers);
         at != end && list.size() < list.capacity(); ++at) {
      if (const Buffer buffer = *at; buffer.size() > 0) list.push_back(buffer);
    }
    return list;
  }

  template <typename Handler>
  static Done erased(Handler&& handler) {
    return [shared = std::make_shared<std::decay_t<Handler>>(std::forward<Handler>(handler))](
               boost::system::error_code error, std::size_t count) { (*shared)(error, count); };
  }

  void read_some(boost::asio::mutable_buffer buffer, Done done);
  void write_some(const BufferList<boost::asio::const_buffer>& buffers, Done done);
  void drain(Done done);

  struct State;
  std::unique_ptr<State> state_;
};

// Beast finds these two by their arguments.

inline void beast_close_socket(Transport& transport) { transport.cut(); }

template <typename Handler>
void async_teardown(boost::beast::role_type /*role*/, Transport& transport, Handler&& handler) {
  transport.linger(
      [shared = std::make_shared<std::decay_t<Handler>>(std::forward<Handler>(handler))](
          boost::system::error_code, std::size_t) { (*shared)(boost::system::error_code()); });
}

}  // namespace telemesh
