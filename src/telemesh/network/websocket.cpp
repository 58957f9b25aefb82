#include "telemesh/network/websocket.h"

#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/websocket.hpp>
#include <deque>

#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"

namespace telemesh {
namespace {

namespace websocket = boost::beast::websocket;

class BeastSocket final : public Socket, public std::enable_shared_from_this<BeastSocket> {
 public:
  BeastSocket(EventLoop& loop, Transport transport, std::shared_ptr<SocketPeer> peer)
      : stream_(std::move(transport)), peer_(std::move(peer)), last_call_(loop) {
    // It pings after half the idle time, so only a dead or stalled link runs out of it.
    stream_.set_option(
        websocket::stream_base::timeout{std::chrono::seconds(5), std::chrono::seconds(30), true});
    stream_.auto_fragment(false);
    stream_.write_buffer_bytes(64 << 10);
  }

  void accept(const RequestHead& request) {
    stream_.set_option(websocket::stream_base::decorator(
        [](websocket::response_type& response) { response.set("Server", "telemesh"); }));
    stream_.async_accept(request, [self = shared_from_this()](boost::system::error_code error) {
      self->opened(error);
    });
  }

  void request(const std::string& authority, const std::string& path) {
    const auto response = std::make_shared<websocket::response_type>();
    stream_.async_handshake(*response, authority, path,
                            [self = shared_from_this(), response](boost::system::error_code error) {
                              if (error != websocket::error::upgrade_declined)
                                return self->opened(error);
                              const unsigned status = response->result_int();
                              const bool is_final = status < 500 && status != 408 && status != 429;
                              self->finish({is_final ? Closing::kRefused : Closing::kBroken,
                                            fmt::format("it answers HTTP {}: {}", status,
                                                        printable(trim(response->body()), 200))});
                            });
  }

  void send_text(std::string text) override {
    constexpr std::size_t kMostWaitingTexts = 256;
    if (is_closing_) return;
    if (texts_.size() == kMostWaitingTexts) return stream_.next_layer().cut();
    texts_.push_back(std::move(text));
    wake();
  }

  void wake() override {
    if (is_writing_ || !peer_) return;
    if (!texts_.empty()) {
      text_ = std::move(texts_.front());
      texts_.pop_front();
      write(text_, true);
    } else if (is_closing_) {
      is_writing_ = true;
      stream_.async_close(websocket::close_code::normal,
                          [self = shared_from_this()](boost::system::error_code) {});
    } else {
      packet_ = peer_->next_packet();
      if (packet_) write(packet_->bytes, false);
    }
  }

  void abort() override {
    is_closing_ = true;
    stream_.next_layer().reset();
  }

  void make_thin() override { stream_.next_layer().make_thin(); }

  void set_largest_message(std::size_t bytes) override { stream_.read_message_max(bytes); }

  void close() override {
    if (std::exchange(is_closing_, true)) return;
    last_call_.start(std::chrono::seconds(3), [this] { stream_.next_layer().cut(); });
    wake();
  }

 private:
  void opened(boost::system::error_code error) {
    if (error) return finish({Closing::kBroken, error.message()});
    peer_->on_open(*this);
    read();
  }

  void write(std::string_view bytes, bool is_text) {
    is_writing_ = true;
    stream_.text(is_text);
    stream_.async_write(boost::asio::const_buffer(bytes.data(), bytes.size()),
                        [self = shared_from_this()](boost::system::error_code error, std::size_t) {
                          // The read that is pending sees the error too, and ends things.
                          if (error) return;
                          self->is_writing_ = false;
                          self->packet_.reset();
                          self->wake();
                        });
  }

  void read() {
    stream_.async_read(incoming_,
                       [self = shared_from_this()](boost::system::error_code error, std::size_t) {
                         self->arrived(error);
                       });
  }

  void arrived(boost::system::error_code error) {
    if (error == websocket::error::message_too_big)
      return finish({Closing::kTooLarge, "a message was too large"});
    if (error == websocket::error::closed || (error && is_closing_)) {
      const bool was_too_large = stream_.reason().code == websocket::close_code::too_big;
      return finish(was_too_large ? Closing{Closing::kRefused, "a message was too large for it"}
                                  : Closing{Closing::kOrderly, "it closed the connection"});
    }
    if (error) return finish({Closing::kBroken, error.message()});
    const std::string_view bytes(static_cast<const char*>(incoming_.data().data()),
                                 incoming_.size());
    if (!is_closing_)
      stream_.got_text() ? peer_->on_text(bytes) : peer_->on_binary(std::string(bytes));
    incoming_.clear();
    read();
  }

  void finish(const Closing& closing) {
    is_closing_ = true;
    stream_.next_layer().cut();
    std::exchange(peer_, nullptr)->on_closed(closing);
  }

  websocket::stream<Transport, false> stream_;
  std::shared_ptr<SocketPeer> peer_;
  Timer last_call_;
  boost::beast::flat_buffer incoming_;
  std::deque<std::string> texts_;
  /// One of these two is being written.
  std::string text_;
  SharedPacket packet_;
  bool is_writing_ = false;
  bool is_closing_ = false;
};

}  // namespace

void accept_websocket(EventLoop& loop, Transport transport, const RequestHead& request,
                      std::shared_ptr<SocketPeer> peer) {
  std::make_shared<BeastSocket>(loop, std::move(transport), std::move(peer))->accept(request);
}

void request_websocket(EventLoop& loop, Transport transport, const std::string& authority,
                       const std::string& path, std::shared_ptr<SocketPeer> peer) {
  std::make_shared<BeastSocket>(loop, std::move(transport), std::move(peer))
      ->request(authority, path);
}

}  // namespace telemesh
