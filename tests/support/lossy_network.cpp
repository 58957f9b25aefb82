#include "lossy_network.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <poll.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <deque>
#include <future>
#include <optional>
#include <random>
#include <system_error>
#include <utility>

#include "child_process.h"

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

using LinkClock = std::chrono::steady_clock;

struct IpPacket {
  std::size_t from;
  std::size_t to;
  std::string bytes;
  /// When it reached the place where it is, or will.
  LinkClock::time_point at;
};

/// One direction of a link: a queue that drops at its tail, a wire of some rate, and a delay.
class OneWay {
 public:
  void push(IpPacket packet, const LinkShape& shape) {
    const double most_bytes = std::max(
        shape.bits_per_second / 8 * std::chrono::duration<double>(shape.queue).count(), 3000.0);
    run_until(packet.at, shape);
    if (shape.bits_per_second > 0 &&
        static_cast<double>(queued_bytes_ + packet.bytes.size()) > most_bytes)
      return;
    queued_bytes_ += packet.bytes.size();
    queue_.push_back(std::move(packet));
  }

  std::optional<IpPacket> pop(LinkClock::time_point now, const LinkShape& shape) {
    run_until(now, shape);
    if (flying_.empty() || flying_.front().at > now) return std::nullopt;
    IpPacket packet = std::move(flying_.front());
    flying_.pop_front();
    return packet;
  }

  [[nodiscard]] bool empty() const { return queue_.empty() && flying_.empty(); }

 private:
  void run_until(LinkClock::time_point now, const LinkShape& shape) {
    for (; !queue_.empty(); queue_.pop_front()) {
      IpPacket& packet = queue_.front();
      const std::chrono::duration<double> length(
          shape.bits_per_second > 0
              ? 8 * static_cast<double>(packet.bytes.size()) / shape.bits_per_second
              : 0);
      const auto sent =
          std::max(free_, packet.at) + std::chrono::duration_cast<LinkClock::duration>(length);
      if (sent > now) return;
      free_ = sent;
      queued_bytes_ -= packet.bytes.size();
      packet.at = sent + shape.delay;
      flying_.push_back(std::move(packet));
    }
  }

  std::deque<IpPacket> queue_;
  std::size_t queued_bytes_ = 0;
  LinkClock::time_point free_;
  std::deque<IpPacket> flying_;
};

/// Absent for what is not IPv4, whose header begins with its version and ends with the destination.
std::optional<std::size_t> destination_of(std::string_view packet) {
  constexpr std::size_t kHeaderSize = 20;
  if (packet.size() < kHeaderSize || packet[0] >> 4 != 4) return std::nullopt;
  return static_cast<unsigned char>(packet[kHeaderSize - 1]) - std::size_t{1};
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
  LinkShape shape = {};
  OneWay up = {};
  OneWay down = {};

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

void LossyNetwork::set_shape(std::size_t host, const LinkShape& shape) {
  const std::lock_guard lock(gates_mutex_);
  hosts_.at(host).shape = shape;
}

bool LossyNetwork::set_congestion_control(std::size_t host, const std::string& name) const {
  bool is_set = false;
  on_host(host, [&] {
    is_set = ChildProcess(
                 {"ip", "route", "replace", "192.0.2.0/24", "dev", kTunnelName, "congctl", name})
                 .wait() == 0;
  });
  return is_set;
}

std::string LossyNetwork::namespace_path(std::size_t host) const {
  return "/proc/" + std::to_string(getpid()) + "/fd/" +
         std::to_string(hosts_.at(host).space.number());
}

void LossyNetwork::carry(const std::stop_token& stop) {
  OneWay between;
  const LinkShape between_shape{.delay = flaws_.delay};
  std::mt19937 random(1);
  std::vector<pollfd> tunnels;
  for (const Host& host : hosts_) tunnels.push_back({host.tunnel.number(), POLLIN, 0});
  std::array<char, 2048> block{};
  const auto take_in = [&](std::size_t from, std::string_view bytes) {
    const std::optional<std::size_t> to = destination_of(bytes);
    if (!to || *to >= hosts_.size()) return;
    const double share =
        flaws_.loss_share + hosts_[from].shape.loss_share + hosts_[*to].shape.loss_share;
    if (std::bernoulli_distribution(share)(random)) {
      ++lost_packets_;
    } else {
      hosts_[from].up.push({from, *to, std::string(bytes), LinkClock::now()}, hosts_[from].shape);
    }
  };

  for (bool is_idle = true; !stop.stop_requested();) {
    poll(tunnels.data(), tunnels.size(), is_idle ? 20 : 1);
    const std::lock_guard lock(gates_mutex_);
    for (std::size_t from = 0; from < tunnels.size(); ++from) {
      if ((tunnels[from].revents & POLLIN) == 0) continue;
      for (ssize_t size = 0; (size = read(tunnels[from].fd, block.data(), block.size())) > 0;)
        take_in(from, {block.data(), static_cast<std::size_t>(size)});
    }
    const LinkClock::time_point now = LinkClock::now();
    for (Host& host : hosts_) {
      while (auto packet = host.up.pop(now, host.shape))
        between.push(*std::move(packet), between_shape);
    }
    while (auto packet = between.pop(now, between_shape)) {
      Host& host = hosts_[packet->to];
      host.down.push(*std::move(packet), host.shape);
    }
    is_idle = between.empty();
    for (Host& host : hosts_) {
      while (const auto packet = host.down.pop(now, host.shape))
        deliver(packet->from, packet->to, packet->bytes);
      is_idle = is_idle && host.up.empty() && host.down.empty();
    }
  }
}

void LossyNetwork::deliver(std::size_t from, std::size_t to, const std::string& packet) {
  if (hosts_[from].gate && !hosts_[from].gate()) return;
  if (write(hosts_[to].tunnel.number(), packet.data(), packet.size()) < 0) ++lost_packets_;
}

}  // namespace telemesh
