#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <mutex>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

namespace telemesh {

/// This machine, or this user, cannot make network namespaces with TUN devices.
class NoNamespacesError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct LinkFlaws {
  /// In each direction.
  std::chrono::milliseconds delay{5};
  double loss_share = 0.01;
};

/// One host's own link, alike in both directions, on top of the network's flaws.
struct LinkShape {
  /// 0 is no limit.
  double bits_per_second = 0;
  std::chrono::milliseconds delay{0};
  /// What would wait longer is dropped. It holds two whole packets in any case.
  std::chrono::milliseconds queue{100};
  double loss_share = 0;
};

/// Hosts in network namespaces of their own, which reach each other and nothing else. A thread
/// carries their IP packets between TUN devices, since not every kernel has netem. The namespaces
/// have no names, so they end with their last process, however a test ends.
class LossyNetwork {
 public:
  /// Throws NoNamespacesError.
  explicit LossyNetwork(std::size_t host_count, const LinkFlaws& flaws = {});
  LossyNetwork(const LossyNetwork&) = delete;
  LossyNetwork& operator=(const LossyNetwork&) = delete;
  ~LossyNetwork();

  static std::string address_of(std::size_t host);

  /// The processes, threads and sockets that `work` makes are on that host.
  void on_host(std::size_t host, const std::function<void()>& work) const;

  /// `passes` is asked, on another thread, before each packet from `host` is delivered. Null lets
  /// all pass.
  void set_gate(std::size_t host, std::function<bool()> passes);

  /// At any time. What is in the queue then goes on at the new rate.
  void set_shape(std::size_t host, const LinkShape& shape);

  /// For the TCP connections that the host makes or accepts from now on. False if the kernel lacks
  /// it, or `ip` is missing.
  [[nodiscard]] bool set_congestion_control(std::size_t host, const std::string& name) const;

  /// What `nsenter --net=` takes, to run a program on that host.
  [[nodiscard]] std::string namespace_path(std::size_t host) const;

  /// By chance, and not at a gate.
  [[nodiscard]] std::size_t lost_packets() const { return lost_packets_; }

 private:
  class Descriptor;
  struct Host;

  void carry(const std::stop_token& stop);
  void deliver(std::size_t from, std::size_t to, const std::string& packet);

  LinkFlaws flaws_;
  std::vector<Host> hosts_;
  std::mutex gates_mutex_;
  std::atomic<std::size_t> lost_packets_ = 0;
  std::jthread carrier_;
};

}  // namespace telemesh
