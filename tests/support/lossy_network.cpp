#include "lossy_network.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <poll.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <deque>
#include <future>
#include <random>
#include <system_error>
#include <utility>

namespace telemesh {
namespace {

constexpr const char* kOwnNamespace = "/proc/thread-self/ns/net";
constexpr const char* kTunnelName = "lossy";

int checked_call(int result, const std::string& what) {
  if (result >= 0) return result;
  throw NoNamespacesError(what + " failed: " + std::generic_category().message(errno));
}

ifreq request_for(std::string_view device) {
  ifreq request{};
  device.copy(request.ifr_name, IFNAMSIZ - 1);
  return request;
}

void set_tunnel_address(int control, unsigned long which, const std::string& text) {
  ifreq request = request_for(kTunnelName);
  const sockaddr_in address{AF_INET, 0, {inet_addr(text.c_str())}, {}};
  std::memcpy(&request.ifr_addr, &address, sizeof address);
  checked_call(ioctl(control, which, &request), "Setting an address");
}

}  // namespace

class LossyNetwork::Descriptor {
 public:
  Descriptor(int number, const std::string& what) : number_(checked_call(number, what)) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&&) = delete;
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

struct LossyNetwork::Host {
  Descriptor space;
  Descriptor tunnel;
  std::function<bool()> gate = {};

  /// Leaves the calling thread on the new host.
  static Host make(const std::string& address) {
    checked_call(unshare(CLONE_NEWNET), "Making a network namespace");
    Host host{{open(kOwnNamespace, O_RDONLY | O_CLOEXEC), "Opening the namespace"},
              {open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC), "Opening /dev/net/tun"}};
    ifreq tunnel = request_for(kTunnelName);
    tunnel.ifr_flags = IFF_TUN | IFF_NO_PI;
    checked_call(ioctl(host.tunnel.number(), TUNSETIFF, &tunnel), "Making a TUN device");

    const Descriptor control(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0), "Making a socket");
    set_tunnel_address(control.number(), SIOCSIFADDR, address);
    set_tunnel_address(control.number(), SIOCSIFNETMASK, "255.255.255.0");
    for (const char* device : {"lo", kTunnelName}) {
      ifreq request = request_for(device);
      request.ifr_flags = IFF_UP;
      checked_call(ioctl(control.number(), SIOCSIFFLAGS, &request), "Starting a device");
    }
    return host;
  }
};

LossyNetwork::LossyNetwork(std::size_t host_count, const LinkFlaws& flaws) : flaws_(flaws) {
  for (std::size_t host = 0; host < host_count; ++host) {
    hosts_.push_back(std::async(std::launch::async, Host::make, address_of(host)).get());
  }
  carrier_ = std::jthread([this](const std::stop_token& stop) { carry(stop); });
}

LossyNetwork::~LossyNetwork() = default;

std::string LossyNetwork::address_of(std::size_t host) {
  return "192.0.2." + std::to_string(host + 1);
}

void LossyNetwork::on_host(std::size_t host, const std::function<void()>& work) const {
  // Not on a thread of its own: a ChildProcess dies with the thread that started it.
  struct WayBack {
    Descriptor home;
    ~WayBack() { setns(home.number(), CLONE_NEWNET); }
  };
  const WayBack way_back{{open(kOwnNamespace, O_RDONLY | O_CLOEXEC), "Opening the namespace"}};
  checked_call(setns(hosts_.at(host).space.number(), CLONE_NEWNET), "Entering a namespace");
  work();
}

void LossyNetwork::set_gate(std::size_t host, std::function<bool()> passes) {
  const std::lock_guard lock(gates_mutex_);
  hosts_.at(host).gate = std::move(passes);
}

void LossyNetwork::carry(const std::stop_token& stop) {
  using Clock = std::chrono::steady_clock;
  struct InFlight {
    Clock::time_point due;
    std::size_t from;
    std::string bytes;
  };
  std::deque<InFlight> packets;
  std::mt19937 random(1);
  std::bernoulli_distribution is_lost(flaws_.loss_share);
  std::vector<pollfd> tunnels;
  for (const Host& host : hosts_) tunnels.push_back({host.tunnel.number(), POLLIN, 0});
  std::array<char, 2048> block{};

  while (!stop.stop_requested()) {
    poll(tunnels.data(), tunnels.size(), packets.empty() ? 20 : 1);
    for (std::size_t from = 0; from < tunnels.size(); ++from) {
      if ((tunnels[from].revents & POLLIN) == 0) continue;
      for (ssize_t size = 0; (size = read(tunnels[from].fd, block.data(), block.size())) > 0;) {
        if (is_lost(random)) {
          ++lost_packets_;
        } else {
          packets.push_back(
              {Clock::now() + flaws_.delay, from, {block.data(), block.data() + size}});
        }
      }
    }
    for (; !packets.empty() && packets.front().due <= Clock::now(); packets.pop_front()) {
      deliver(packets.front().from, packets.front().bytes);
    }
  }
}

void LossyNetwork::deliver(std::size_t from, const std::string& packet) {
  // An IPv4 header begins with its version, and its 20 bytes end with the destination.
  constexpr std::size_t kHeaderSize = 20;
  if (packet.size() < kHeaderSize || packet[0] >> 4 != 4) return;
  const std::size_t to = static_cast<unsigned char>(packet[kHeaderSize - 1]) - std::size_t{1};
  const std::lock_guard lock(gates_mutex_);
  if (to >= hosts_.size() || (hosts_[from].gate && !hosts_[from].gate())) return;
  if (write(hosts_[to].tunnel.number(), packet.data(), packet.size()) < 0) ++lost_packets_;
}

}  // namespace telemesh
