#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/network/room_url.h"
#include "telemesh/network/server_options.h"

namespace telemesh {

/// What a user asks of a server, before the safe defaults are filled in.
struct ServeSettings {
  /// Its `tokens`, `tls` and `page` are filled in from the rest.
  ServerOptions server;
  /// The first gets the input. With tokens, only these and the file's exist. None is "main".
  std::vector<std::string> rooms;
  /// Read if it exists, and else written with new tokens.
  std::filesystem::path token_file;
  /// For all of `rooms`. One that is empty is made, if any are needed.
  TokenPair tokens;
  std::filesystem::path certificate;
  /// If empty, it is in the certificate's file.
  std::filesystem::path key;
  /// By default, on any address but loopback.
  std::optional<bool> uses_tls;
};

struct ServerSetup {
  ServerOptions options;
  /// Never empty.
  std::vector<std::string> rooms;
  /// Tokens that were made just now and are kept nowhere, so that the user has to be shown them.
  std::vector<std::string> fresh_tokens;
  bool is_self_signed = false;
  /// Where the tokens are kept, if anywhere.
  std::filesystem::path token_file = {};
};

/// Makes the tokens and the certificate that are needed and not given. Throws InputError.
ServerSetup set_up_server(const ServeSettings& settings);

/// How others reach a room, with the token for this role if it has tokens.
RoomUrl room_url_of(const ServerSetup& setup, int port, const std::string& room,
                    std::string TokenPair::* role);

/// What to tell the user: the first line is the first room's link, or a master's operator's. Where
/// the text may end up in a log, as anywhere but on a terminal, it has no token that the user can
/// get elsewhere.
std::string invitation(const ServerSetup& setup, int port, bool is_for_terminal);

}  // namespace telemesh
