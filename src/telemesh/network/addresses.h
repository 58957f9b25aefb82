#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace telemesh {

/// Whether it is an IPv4 or IPv6 address, and not a name.
bool is_ip_address(const std::string& host);

/// "localhost", or an address that only this machine can reach.
bool is_loopback(const std::string& host);

/// 0.0.0.0 or ::, which stand for every address of this machine.
inline bool is_any_address(std::string_view host) { return host == "0.0.0.0" || host == "::"; }

/// This machine's IPv4 addresses on its networks, the one that a phone most likely reaches first.
std::vector<std::string> network_addresses();

/// What others may call this machine, in lower case: its name, and that with ".local".
std::vector<std::string> machine_names();

}  // namespace telemesh
