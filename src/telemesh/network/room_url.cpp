#include "telemesh/network/room_url.h"

#include <algorithm>
#include <cctype>
#include <charconv>

#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/network/limits.h"

namespace telemesh {

Status check_room_name(std::string_view name) {
  if (name.empty() || name == "." || name == ".." ||
      printable(name, ServerLimits::kLongestRoomName) != name) {
    return Error{fmt::format("a room's name is printable text of 1 to {} bytes",
                             ServerLimits::kLongestRoomName)};
  }
  return {};
}

std::string percent_encoded(std::string_view text) {
  std::string encoded;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool is_plain = std::isalnum(byte) != 0 || c == '-' || c == '_' || c == '.';
    encoded += is_plain ? std::string(1, c) : fmt::format("%{:02X}", byte);
  }
  return encoded;
}

std::optional<HostAndPort> parse_authority(std::string_view text) {
  const bool is_bracketed = text.starts_with('[');
  const std::size_t end = std::min(text.find(is_bracketed ? ']' : ':'), text.size());
  if (is_bracketed && end == text.size()) return std::nullopt;
  HostAndPort parts{to_lower(is_bracketed ? text.substr(1, end - 1) : text.substr(0, end)), {}};
  if (parts.host.empty() || parts.host.find_first_not_of(
                                "abcdefghijklmnopqrstuvwxyz0123456789.-_:") != std::string::npos) {
    return std::nullopt;
  }
  const std::string_view rest = text.substr(end + (is_bracketed ? 1 : 0));
  if (rest.empty()) return parts;
  const std::int64_t port = rest.starts_with(':') ? parse_integer(rest.substr(1)).value_or(0) : 0;
  if (port < 1 || port > 65535) return std::nullopt;
  parts.port = static_cast<int>(port);
  return parts;
}

Result<RoomUrl> RoomUrl::parse(std::string_view text) {
  const Error malformed{
      "give a URL such as ws://HOST:PORT/rooms/NAME, or the link that serve printed"};
  RoomUrl url;
  text = trim(text);
  if (const std::size_t hash = text.find('#'); hash != std::string_view::npos) {
    for (const std::string_view field : split(text.substr(hash + 1), '&')) {
      if (field.starts_with("token=")) url.token = percent_decoded(field.substr(6));
      if (field.starts_with("fingerprint=")) url.fingerprint = percent_decoded(field.substr(12));
    }
    text = text.substr(0, hash);
  }
  if (text.find('?') != std::string_view::npos) {
    return Error{"a room's URL has no \"?\". A token goes after #token=, or in --token"};
  }
  if (const std::size_t end = text.find("://"); end != std::string_view::npos) {
    const std::string scheme = to_lower(text.substr(0, end));
    url.is_secure = scheme == "wss" || scheme == "https";
    if (!url.is_secure && scheme != "ws" && scheme != "http") return malformed;
    text.remove_prefix(end + 3);
  }
  const std::size_t slash = std::min(text.find('/'), text.size());
  const std::optional<HostAndPort> authority = parse_authority(text.substr(0, slash));
  if (!authority) return malformed;
  url.host = authority->host;
  url.port = authority->port.value_or(url.is_secure ? 443 : 80);

  std::string_view path = text.substr(slash);
  if (path.ends_with('/')) path.remove_suffix(1);
  if (path.empty()) return url;
  if (!path.starts_with("/rooms/")) return malformed;
  url.room = percent_decoded(path.substr(7));
  if (const Status status = check_room_name(url.room); !status) return status.error();
  return url;
}

std::string RoomUrl::authority() const {
  return host.find(':') == std::string::npos ? fmt::format("{}:{}", host, port)
                                             : fmt::format("[{}]:{}", host, port);
}

std::string RoomUrl::shown() const {
  return fmt::format("{}://{}{}", is_secure ? "wss" : "ws", authority(), path());
}

std::string RoomUrl::page_link() const {
  return fmt::format("{}://{}{}{}", is_secure ? "https" : "http", authority(),
                     room == kDefaultRoom ? "/" : path(),
                     token.empty() ? "" : "#token=" + percent_encoded(token));
}

std::string RoomUrl::operator_link() const {
  std::vector<std::string> fields;
  if (!token.empty()) fields.push_back("token=" + percent_encoded(token));
  if (room != kDefaultRoom) fields.push_back("room=" + percent_encoded(room));
  return fmt::format("{}://{}/operator{}{}", is_secure ? "https" : "http", authority(),
                     fields.empty() ? "" : "#", fmt::join(fields, "&"));
}

std::string RoomUrl::socket_link() const {
  std::vector<std::string> fields;
  if (!token.empty()) fields.push_back("token=" + percent_encoded(token));
  if (!fingerprint.empty()) fields.push_back("fingerprint=" + fingerprint);
  return fields.empty() ? shown() : fmt::format("{}#{}", shown(), fmt::join(fields, "&"));
}

}  // namespace telemesh
