#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace telemesh {

/// Carries bytes between servers, by subject, in order, with losses. No call waits for the network.
class Bus {
 public:
  /// Well below the 1 MiB that NATS allows by default.
  static constexpr std::size_t kLargestMessage = std::size_t{512} << 10;
  /// Of assets. The other server asks again as they arrive, so the queue never fills.
  static constexpr std::size_t kMostPiecesInAnswer = 128;

  /// It may be called on any thread, and never with this bus's own messages.
  using Delivery = std::function<void(std::string subject, std::string bytes)>;

  Bus() = default;
  Bus(const Bus&) = delete;
  Bus& operator=(const Bus&) = delete;
  virtual ~Bus() = default;

  virtual void publish(std::string subject, std::string bytes) = 0;
  virtual void subscribe(std::string subject) = 0;
  virtual void unsubscribe(std::string subject) = 0;
  [[nodiscard]] virtual bool is_connected() const = 0;
  /// What keeps a connected bus from carrying everything, for the operator. Mostly empty.
  [[nodiscard]] virtual std::string_view complaint() const { return {}; }
};

/// `urls` are one or more servers of a cluster, with commas between. It finds the others, and
/// reconnects for ever. Throws InputError if none answers now.
std::unique_ptr<Bus> connect_to_nats(const std::string& urls, Bus::Delivery delivery);

}  // namespace telemesh
