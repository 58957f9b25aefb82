#include "telemesh/cli/without_tokens.h"

#include <algorithm>
#include <vector>

#include "telemesh/core/text.h"

namespace telemesh {
namespace {

std::vector<std::string_view> tokens_among(std::span<const char* const> arguments) {
  std::vector<std::string_view> tokens;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string_view argument = arguments[i];
    const std::string lower = to_lower(argument);
    const std::size_t equals = lower.find('=');
    const std::string name = lower.substr(0, equals);
    if (name.starts_with('-') && name.find("tok") != std::string::npos && name != "--tokens") {
      if (equals != std::string::npos) tokens.push_back(argument.substr(equals + 1));
      if (equals == std::string::npos && i + 1 < arguments.size())
        tokens.emplace_back(arguments[i + 1]);
    } else if (const std::size_t at = lower.find("token="); at != std::string::npos) {
      tokens.push_back(split(argument.substr(at + 6), '&')[0]);
    }
    // A URL's user and password.
    const std::size_t scheme = argument.find("://");
    if (const std::size_t at = argument.rfind('@'); at != std::string::npos && scheme < at)
      tokens.push_back(argument.substr(scheme + 3, at - scheme - 3));
  }
  // One may be the start of another.
  std::ranges::sort(tokens, std::greater(), &std::string_view::size);
  return tokens;
}

}  // namespace

std::string without_tokens(std::string_view message, std::span<const char* const> arguments) {
  std::string text(message);
  for (const std::string_view token : tokens_among(arguments)) {
    // A shorter one is no secret, and would match within words.
    if (token.size() < 4) continue;
    for (std::size_t at = text.find(token); at != std::string::npos; at = text.find(token, at + 3))
      text.replace(at, token.size(), "***");
  }
  return text;
}

}  // namespace telemesh
