#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "telemesh/core/result.h"

namespace telemesh {

inline constexpr std::string_view kDefaultRoom = "main";

/// Any printable UTF-8 within the limit of length, but for the two names that a URL cannot hold.
Status check_room_name(std::string_view name);

std::string percent_encoded(std::string_view text);

/// A "%" that begins no escape stands for itself.
std::string percent_decoded(std::string_view text);

struct HostAndPort {
  /// In lower case, and without an IPv6 address's brackets.
  std::string host;
  std::optional<int> port;
};

/// "HOST" or "HOST:PORT".
std::optional<HostAndPort> parse_authority(std::string_view text);

/// Where a room is, and what gets one in.
struct RoomUrl {
  bool is_secure = false;
  std::string host = "127.0.0.1";
  int port = 80;
  std::string room = std::string(kDefaultRoom);
  std::string token = {};
  /// The SHA-256 of the server's certificate, in hexadecimal. If set, it is all that is checked.
  std::string fingerprint = {};

  /// A ws, wss, http or https URL, or HOST:PORT, then /rooms/NAME or nothing, then perhaps
  /// #token=T&fingerprint=F. An error does not quote the text.
  static Result<RoomUrl> parse(std::string_view text);

  /// "HOST:PORT".
  [[nodiscard]] std::string authority() const;
  [[nodiscard]] std::string path() const { return "/rooms/" + percent_encoded(room); }

  /// For messages: it has no secret.
  [[nodiscard]] std::string shown() const;

  /// For a browser, and for `send` and `receive`. Both have the token.
  [[nodiscard]] std::string page_link() const;
  [[nodiscard]] std::string socket_link() const;
  /// A master's page. It has the token too.
  [[nodiscard]] std::string operator_link() const;
};

}  // namespace telemesh
