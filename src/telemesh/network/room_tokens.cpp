#include "telemesh/network/room_tokens.h"

#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"
#include "telemesh/io/output_file.h"
#include "telemesh/network/checked_json.h"
#include "telemesh/network/room_url.h"
#include "telemesh/network/secrets.h"

namespace telemesh {
namespace {

constexpr std::string_view kTokensFormat = "telemesh-tokens";
constexpr int kTokensVersion = 1;

}  // namespace

std::optional<RoomRole> role_for(const RoomTokens& tokens, const std::string& room,
                                 std::string_view token) {
  if (tokens.empty()) return RoomRole::kSend;
  const auto pair = tokens.find(room);
  if (pair == tokens.end() || token.empty()) return std::nullopt;
  if (is_same_secret(token, pair->second.send)) return RoomRole::kSend;
  if (is_same_secret(token, pair->second.view)) return RoomRole::kView;
  return std::nullopt;
}

RoomTokens read_room_tokens(const std::filesystem::path& path) {
  const std::string text = read_text_file(path);
  RoomTokens tokens;
  try {
    const CheckedJson document = CheckedJson::parse(text);
    if (document.value("version", kTokensVersion) > kTokensVersion) {
      throw InputError("{} is of a later version than {}. Update telemesh.", path.string(),
                       kTokensVersion);
    }
    for (const auto& [name, pair] : document.at("rooms").get_ref<const CheckedJson::object_t&>()) {
      ok_or_throw(check_room_name(name), path.string());
      tokens[name] = {pair.at("view").get<std::string>(), pair.at("send").get<std::string>()};
    }
  } catch (const CheckedJson::exception&) {
    tokens.clear();
  }
  if (tokens.empty()) {
    throw InputError(
        "{} is not a file of tokens.\nIt should read "
        R"({{"rooms": {{"main": {{"view": "TOKEN", "send": "TOKEN"}}}}}}. )"
        "Name a file that does not exist to have one made.",
        path.string());
  }
  return tokens;
}

void write_room_tokens(const std::filesystem::path& path, const RoomTokens& tokens) {
  nlohmann::ordered_json document = {{"format", kTokensFormat}, {"version", kTokensVersion}};
  for (const auto& [name, pair] : tokens)
    document["rooms"][name] = {{"view", pair.view}, {"send", pair.send}};
  write_private_file(path, document.dump(2) + "\n");
}

}  // namespace telemesh
