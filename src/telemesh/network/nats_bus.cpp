#include <nats/nats.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <thread>
#include <utility>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/network/bus.h"

namespace telemesh {
namespace {

/// Outlives the bus for as long as the library's threads may call it.
struct NatsSink {
  std::mutex mutex;
  Bus::Delivery delivery;
  /// Callbacks of an earlier connection may still come.
  const natsConnection* current = nullptr;
  std::atomic<bool> is_connected = true;

  void note_state(const natsConnection* connection, bool is_up) {
    const std::lock_guard lock(mutex);
    if (connection == current) is_connected = is_up;
  }
};

using SinkHandle = std::shared_ptr<NatsSink>;

NatsSink& sink_of(void* closure) { return **static_cast<SinkHandle*>(closure); }

void release_sink(void* closure) { delete static_cast<SinkHandle*>(closure); }

void deliver_from_nats(natsConnection* /*connection*/, natsSubscription* /*subscription*/,
                       natsMsg* message, void* closure) {
  NatsSink& sink = sink_of(closure);
  {
    const std::lock_guard lock(sink.mutex);
    if (sink.delivery) {
      sink.delivery(natsMsg_GetSubject(message),
                    std::string(natsMsg_GetData(message),
                                static_cast<std::size_t>(natsMsg_GetDataLength(message))));
    }
  }
  natsMsg_Destroy(message);
}

/// For messages, without a user, a password or a token, even one that holds a comma.
std::string_view without_credentials(std::string_view urls) {
  return urls.substr(urls.rfind('@') + 1);
}

/// The library's calls block while a NATS server does not read, as it may for its whole write
/// deadline when some subscriber stalls. So a thread of its own makes them, from a bounded queue.
class NatsBus final : public Bus {
 public:
  NatsBus(std::string urls, Delivery delivery) : urls_(std::move(urls)) {
    sink_->delivery = std::move(delivery);
    if (const natsStatus status = connect(); status != NATS_OK) {
      throw InputError("NATS at {} cannot be reached: {}.\nStart nats-server, or check --nats.",
                       without_credentials(urls_), to_lower(natsStatus_GetText(status)));
    }
    thread_ = std::jthread([this](const std::stop_token& stop) { work(stop); });
  }

  ~NatsBus() override {
    {
      const std::lock_guard lock(sink_->mutex);
      sink_->delivery = nullptr;
    }
    thread_ = {};
    disconnect();
  }

  void publish(std::string subject, std::string bytes) override {
    enqueue({Order::kPublish, std::move(subject), std::move(bytes)});
  }
  void subscribe(std::string subject) override { enqueue({Order::kSubscribe, std::move(subject)}); }
  void unsubscribe(std::string subject) override {
    enqueue({Order::kUnsubscribe, std::move(subject)});
  }
  [[nodiscard]] bool is_connected() const override { return sink_->is_connected; }
  [[nodiscard]] std::string_view complaint() const override { return complaint_.load(); }

 private:
  struct Order {
    enum Kind : std::uint8_t { kPublish, kSubscribe, kUnsubscribe };
    Kind kind;
    std::string subject;
    std::string bytes = {};
  };

  static constexpr std::size_t kMostWaitingBytes = std::size_t{48} << 20;

  natsStatus connect() {
    std::vector<std::string> servers;
    for (const std::string_view url : split(urls_, ',')) servers.emplace_back(trim(url));
    std::vector<const char*> pointers;
    pointers.reserve(servers.size());
    for (const std::string& server : servers) {
      pointers.push_back(server.c_str());
    }
    natsOptions* options = nullptr;
    if (natsOptions_Create(&options) != NATS_OK) throw std::bad_alloc();
    natsOptions_SetName(options, "telemesh");
    natsOptions_SetNoEcho(options, true);
    natsOptions_SetSendAsap(options, true);
    // One thread for all subscriptions keeps the order between subjects.
    natsOptions_UseGlobalMessageDelivery(options, true);
    natsOptions_SetTimeout(options, 1000);
    natsOptions_SetMaxReconnect(options, -1);
    natsOptions_SetReconnectWait(options, 100);
    natsOptions_SetReconnectJitter(options, 50, 50);
    // What could not be sent at once is stale. The edges ask for what they need.
    natsOptions_SetReconnectBufSize(options, 1);
    // A machine that dies closes no socket. This notices within 2 s.
    natsOptions_SetPingInterval(options, 500);
    natsOptions_SetMaxPingsOut(options, 3);
    // A write that blocks would keep the pings from being sent.
    natsOptions_SetWriteDeadline(options, 2000);
    natsOptions_SetErrorHandler(
        options, [](natsConnection*, natsSubscription*, natsStatus, void*) {}, nullptr);
    // The library's last callback frees the handle. It makes none if it never connected.
    auto handle = std::make_unique<SinkHandle>(sink_);
    natsOptions_SetDisconnectedCB(
        options, [](natsConnection* n, void* c) { sink_of(c).note_state(n, false); }, handle.get());
    natsOptions_SetReconnectedCB(
        options, [](natsConnection* n, void* c) { sink_of(c).note_state(n, true); }, handle.get());
    natsOptions_SetClosedCB(
        options,
        [](natsConnection* n, void* c) {
          sink_of(c).note_state(n, false);
          release_sink(c);
        },
        handle.get());
    natsStatus status =
        natsOptions_SetServers(options, pointers.data(), static_cast<int>(pointers.size()));
    // The library reads no scheme, and would use TLS only if the server asked for it.
    const auto is_secure = [](const std::string& url) {
      return to_lower(url).starts_with("tls://");
    };
    if (status == NATS_OK && std::ranges::any_of(servers, is_secure))
      status = natsOptions_SetSecure(options, true);
    if (status == NATS_OK) status = natsConnection_Connect(&connection_, options);
    natsOptions_Destroy(options);
    if (status != NATS_OK) return status;
    std::ignore = handle.release();
    const std::lock_guard lock(sink_->mutex);
    sink_->current = connection_;
    sink_->is_connected = natsConnection_Status(connection_) == NATS_CONN_STATUS_CONNECTED;
    return NATS_OK;
  }

  void disconnect() {
    for (auto& [subject, subscription] : subscriptions_)
      natsSubscription_Destroy(std::exchange(subscription, nullptr));
    natsConnection_Destroy(std::exchange(connection_, nullptr));
  }

  /// The library gives up for good after a second refused password, or an error that it does not
  /// know. Of other refusals it tells no caller.
  void look_after_connection() {
    if (natsConnection_IsClosed(connection_)) {
      disconnect();
      if (connect() != NATS_OK) return;
    }
    for (auto& [subject, subscription] : subscriptions_) {
      if (subscription == nullptr) subscription = subscription_to(subject);
    }
    const char* unused = nullptr;
    if (natsConnection_GetLastError(connection_, &unused) == NATS_NOT_PERMITTED) {
      complaint_ =
          "NATS refuses our subjects. Let this account publish and subscribe to telemesh.v1.>";
    } else if (std::cmp_less(natsConnection_GetMaxPayload(connection_), kLargestMessage)) {
      complaint_ =
          "NATS refuses large messages, so frames are lost. Set its max_payload to 512KB or more.";
    } else {
      complaint_ = "";
    }
  }

  void enqueue(Order order) {
    const std::lock_guard lock(mutex_);
    if (order.kind == Order::kPublish && waiting_bytes_ > kMostWaitingBytes) return;
    waiting_bytes_ += order.bytes.size();
    orders_.push_back(std::move(order));
    changed_.notify_one();
  }

  void work(const std::stop_token& stop) {
    using std::chrono::steady_clock;
    for (steady_clock::time_point next_look;;) {
      if (steady_clock::now() >= next_look && !stop.stop_requested()) {
        look_after_connection();
        next_look = steady_clock::now() + std::chrono::seconds(1);
      }
      std::unique_lock lock(mutex_);
      // Once asked to stop, it still sends what waits, which has the farewells.
      if (!changed_.wait_until(lock, stop, next_look, [&] { return !orders_.empty(); })) {
        if (stop.stop_requested()) return;
        continue;
      }
      const Order order = std::move(orders_.front());
      orders_.pop_front();
      waiting_bytes_ -= order.bytes.size();
      lock.unlock();
      carry_out(order);
    }
  }

  /// Null while there is no connection.
  natsSubscription* subscription_to(const std::string& subject) {
    auto handle = std::make_unique<SinkHandle>(sink_);
    natsSubscription* subscription = nullptr;
    if (natsConnection_Subscribe(&subscription, connection_, subject.c_str(), deliver_from_nats,
                                 handle.get()) != NATS_OK)
      return nullptr;
    natsSubscription_SetOnCompleteCB(subscription, release_sink, handle.release());
    return subscription;
  }

  void carry_out(const Order& order) {
    if (order.kind == Order::kPublish) {
      natsConnection_Publish(connection_, order.subject.c_str(), order.bytes.data(),
                             static_cast<int>(order.bytes.size()));
    } else if (order.kind == Order::kSubscribe) {
      subscriptions_[order.subject] = subscription_to(order.subject);
    } else if (const auto entry = subscriptions_.extract(order.subject)) {
      natsSubscription_Destroy(entry.mapped());
    }
  }

  SinkHandle sink_ = std::make_shared<NatsSink>();
  std::string urls_;
  /// The library's functions take a null one for one that is closed.
  natsConnection* connection_ = nullptr;
  std::atomic<const char*> complaint_ = "";
  std::map<std::string, natsSubscription*> subscriptions_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<Order> orders_;
  std::size_t waiting_bytes_ = 0;
  std::jthread thread_;
};

}  // namespace

std::unique_ptr<Bus> connect_to_nats(const std::string& urls, Bus::Delivery delivery) {
  return std::make_unique<NatsBus>(urls, std::move(delivery));
}

}  // namespace telemesh
