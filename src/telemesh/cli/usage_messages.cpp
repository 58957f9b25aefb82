#include "telemesh/cli/usage_messages.h"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

namespace telemesh {

namespace {

/// How many letters must be added, dropped or changed.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t changed = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({changed, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

std::string suggestion_for(std::string_view word, std::span<const std::string> names) {
  const auto distance = [&](const std::string& name) { return edit_distance(word, name); };
  const auto nearest = std::ranges::min_element(names, {}, distance);
  if (nearest == names.end() || distance(*nearest) > std::min<std::size_t>(2, word.size() / 3))
    return "";
  return fmt::format(" Did you mean {}?", *nearest);
}

}  // namespace

std::string unexpected_message(std::span<const std::string> words,
                               std::span<const CommandSheet> sheets, std::string_view command) {
  std::vector<std::string> names;
  for (const auto& [help, arguments] : sheets) {
    if (command.empty()) names.push_back(help.name);
    if (help.name != command) continue;
    for (const Argument& argument : arguments) names.push_back(argument.long_name());
  }
  const auto option =
      std::ranges::find_if(words, [](const std::string& word) { return word.starts_with('-'); });
  if (command.empty() && option != words.begin())
    return fmt::format("There is no command \"{}\".{}", words[0], suggestion_for(words[0], names));
  if (option == words.end())
    return fmt::format("There are too many arguments: {}.", fmt::join(words, " "));
  // What is joined to an option's name may be a secret.
  std::string name =
      option->substr(0, option->starts_with("--") ? option->find_first_of("=: ") : 2);
  if (const std::size_t at = name.find("token");
      at != std::string::npos && !name.ends_with("tokens"))
    name.resize(at + 5);
  return fmt::format("{} has no option {}.{}", command.empty() ? "telemesh" : command, name,
                     suggestion_for(name, names));
}

std::string reworded_parse_error(std::string_view message) {
  const std::string_view name = message.substr(0, message.find(':'));
  if (message.find(": At Most 1 required") != std::string_view::npos)
    return fmt::format("{} is given more than once.", name);
  if (message.ends_with(" missing")) return fmt::format("{} needs a value.", name);
  return fmt::format("{}{}", message, message.ends_with('.') ? "" : ".");
}

}  // namespace telemesh
