// A shaped link for any two programs, such as a server and a browser. It makes three hosts in
// network namespaces of their own: a server, a viewer behind the link, and a viewer on a perfect
// one. For each it prints a line: its role, its address, and the path for `nsenter --net=PATH`.
//
// Then each line of the standard input shapes the link, until that ends:
//   BITS_PER_SECOND ROUND_TRIP_MS QUEUE_MS LOSS_SHARE
// and is answered with `ok`. The only argument is the congestion control, such as cubic or bbr.

#include <array>
#include <iostream>

#include "support/lossy_network.h"

int main(int argc, char** argv) {
  using namespace telemesh;
  try {
    constexpr std::array kRoles = {"server", "shaped", "good"};
    LossyNetwork network(kRoles.size(), {std::chrono::milliseconds(0), 0});
    for (std::size_t host = 0; host < kRoles.size(); ++host) {
      if (argc > 1 && !network.set_congestion_control(host, argv[1])) {
        std::cerr << "This kernel has no " << argv[1] << ", or `ip` is missing.\n";
        return 1;
      }
      std::cout << kRoles[host] << ' ' << LossyNetwork::address_of(host) << ' '
                << network.namespace_path(host) << std::endl;
    }
    LinkShape shape;
    for (int trip_ms = 0, queue_ms = 0;
         std::cin >> shape.bits_per_second >> trip_ms >> queue_ms >> shape.loss_share;) {
      shape.delay = std::chrono::milliseconds(trip_ms / 2);
      shape.queue = std::chrono::milliseconds(queue_ms);
      network.set_shape(1, shape);
      std::cout << "ok" << std::endl;
    }
    return 0;
  } catch (const NoNamespacesError& error) {
    std::cerr << "This needs network namespaces and TUN devices, as root has. " << error.what()
              << '\n';
    return 1;
  }
}
