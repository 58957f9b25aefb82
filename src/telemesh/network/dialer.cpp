#include "telemesh/network/dialer.h"

#include <openssl/x509v3.h>
#include <boost/asio/ssl/context.hpp>

#include "telemesh/core/text.h"
#include "telemesh/network/addresses.h"
#include "telemesh/network/openssl.h"
#include "telemesh/network/websocket.h"

namespace telemesh {
namespace {

class Dialing : public std::enable_shared_from_this<Dialing> {
 public:
  Dialing(EventLoop& loop, RoomUrl url, std::filesystem::path authorities,
          std::shared_ptr<SocketPeer> peer)
      : loop_(&loop),
        url_(std::move(url)),
        authorities_(std::move(authorities)),
        peer_(std::move(peer)),
        resolver_(loop.context()),
        transport_(boost::asio::ip::tcp::socket(loop.context())),
        deadline_(loop) {}

  void start() {
    start_deadline();
    resolver_.async_resolve(
        url_.host, std::to_string(url_.port),
        [self = shared_from_this()](boost::system::error_code error, const auto& found) {
          if (error) return self->fail(error);
          self->addresses_.assign(found.begin(), found.end());
          self->connect(0);
        });
  }

 private:
  void start_deadline() {
    deadline_.start(std::chrono::seconds(5), [this] {
      resolver_.cancel();
      transport_.cut();
    });
  }

  /// Each address has a deadline of its own, since one may drop packets, as broken IPv6 does.
  void connect(std::size_t index) {
    start_deadline();
    transport_.cut();
    transport_.socket().async_connect(
        addresses_.at(index), [self = shared_from_this(), index](boost::system::error_code error) {
          if (!error) return self->secure();
          index + 1 < self->addresses_.size() ? self->connect(index + 1) : self->fail(error);
        });
  }

  void fail(boost::system::error_code error) {
    peer_->on_closed({Closing::kBroken, error == boost::asio::error::operation_aborted
                                            ? "it does not answer"
                                            : to_lower(error.message())});
  }

  void secure() {
    transport_.tune();
    if (!url_.is_secure) return upgrade();
    // The connection keeps what it needs of the context.
    boost::asio::ssl::context context(boost::asio::ssl::context::tls_client);
    SSL_CTX* settings = context.native_handle();
    SSL_CTX_set_min_proto_version(settings, TLS1_2_VERSION);
    if (authorities_.empty()) {
      SSL_CTX_set_default_verify_paths(settings);
    } else if (SSL_CTX_load_verify_file(settings, authorities_.c_str()) != 1) {
      return peer_->on_closed(
          {Closing::kRefused, authorities_.string() + " holds no certificate in PEM"});
    }
    SSL* tls = transport_.add_tls(context);
    if (is_ip_address(url_.host)) {
      X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(tls), url_.host.c_str());
    } else {
      SSL_ctrl(tls, SSL_CTRL_SET_TLSEXT_HOSTNAME, TLSEXT_NAMETYPE_host_name, url_.host.data());
      SSL_set1_host(tls, url_.host.c_str());
    }
    transport_.handshake(
        false, [self = shared_from_this(), tls](boost::system::error_code error, std::size_t) {
          if (error == boost::asio::error::operation_aborted) return self->fail(error);
          if (error)
            return self->peer_->on_closed(
                {Closing::kBroken, "it does not speak TLS; if it serves http, use ws://"});
          self->verify(tls);
        });
  }

  /// Nothing has been sent yet, and nothing is unless this passes.
  void verify(const SSL* tls) {
    const std::string actual = fingerprint_of(SSL_get0_peer_certificate(tls));
    std::string wanted = to_lower(url_.fingerprint);
    std::erase(wanted, ':');
    if (actual.empty() || (!wanted.empty() && wanted != actual)) {
      return peer_->on_closed({Closing::kRefused,
                               "its certificate does not have that fingerprint. Copy the link that "
                               "serve printed again"});
    }
    if (wanted.empty() && SSL_get_verify_result(tls) != X509_V_OK) {
      return peer_->on_closed(
          {Closing::kRefused,
           fmt::format("its certificate is not trusted ({}). Give --fingerprint as serve printed "
                       "it, or --ca FILE",
                       X509_verify_cert_error_string(SSL_get_verify_result(tls)))});
    }
    upgrade();
  }

  void upgrade() {
    deadline_.cancel();
    request_websocket(*loop_, std::move(transport_), url_.authority(), url_.path(),
                      std::move(peer_));
  }

  EventLoop* loop_;
  RoomUrl url_;
  std::filesystem::path authorities_;
  std::shared_ptr<SocketPeer> peer_;
  boost::asio::ip::tcp::resolver resolver_;
  std::vector<boost::asio::ip::tcp::endpoint> addresses_;
  Transport transport_;
  Timer deadline_;
};

}  // namespace

void dial(EventLoop& loop, const RoomUrl& url, const std::filesystem::path& authorities,
          std::shared_ptr<SocketPeer> peer) {
  std::make_shared<Dialing>(loop, url, authorities, std::move(peer))->start();
}

}  // namespace telemesh
