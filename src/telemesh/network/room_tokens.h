#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "telemesh/network/control.h"

namespace telemesh {

struct TokenPair {
  std::string view;
  std::string send;
};

/// The rooms of a server that asks for tokens, by name. With none, every room is open to all.
using RoomTokens = std::map<std::string, TokenPair>;

/// The most that a token allows in a room. An empty token in the pair admits nobody.
std::optional<RoomRole> role_for(const RoomTokens& tokens, const std::string& room,
                                 std::string_view token);

/// The format is in docs/formats.md. Throws InputError, which never quotes a token.
RoomTokens read_room_tokens(const std::filesystem::path& path);

/// Only its owner may read the file. Throws InputError.
void write_room_tokens(const std::filesystem::path& path, const RoomTokens& tokens);

}  // namespace telemesh
