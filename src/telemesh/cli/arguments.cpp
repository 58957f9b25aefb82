#include "telemesh/cli/arguments.h"

#include <algorithm>

#include <fmt/format.h>

#include "telemesh/core/text.h"
#include "telemesh/io/files.h"

namespace telemesh {

std::int64_t integer_within(std::string_view text, std::int64_t low, std::int64_t high) {
  const std::optional<std::int64_t> value = parse_integer(text);
  if (value && *value >= low && *value <= high) return *value;
  throw UsageError("\"{}\" is not a whole number from {} to {}", text, low, high);
}

double number_within(std::string_view text, double low, double high) {
  const std::optional<double> value = parse_number(text);
  if (value && *value >= low && *value <= high) return *value;
  throw UsageError("\"{}\" is not a number from {} to {}", text, low, high);
}

std::size_t choice_of(std::string_view text, std::span<const std::string_view> choices) {
  const auto found = std::ranges::find(choices, to_lower(text));
  if (found != choices.end()) return static_cast<std::size_t>(found - choices.begin());
  throw UsageError("\"{}\" is not one of {}", text, fmt::join(choices, ", "));
}

void require_extension(std::string_view option, const std::filesystem::path& path,
                       std::initializer_list<std::string_view> extensions) {
  if (std::ranges::count(extensions, extension_of(path)) > 0) return;
  throw UsageError("{}: {} must end in {}.", option, path.string(), fmt::join(extensions, " or "));
}

void require_output_name(FunctionRef<void()> check) {
  try {
    check();
  } catch (const InputError& error) {
    throw UsageError("--output: {}", error.what());
  }
}

Argument path_argument(std::string names, std::string help, std::filesystem::path& target) {
  return {std::move(names), "PATH", std::move(help), [&target](const std::string& text) {
            if (text.empty()) throw UsageError("the path is empty");
            target = text;
          }};
}

Argument text_argument(std::string names, std::string value_name, std::string help,
                       std::string& target) {
  return {std::move(names), std::move(value_name), std::move(help),
          [&target](const std::string& text) {
            if (text.empty()) throw UsageError("it is empty");
            target = text;
          }};
}

Argument flag_argument(std::string names, std::string help, bool& target, bool value) {
  return {std::move(names), "", std::move(help),
          [&target, value](const std::string&) { target = value; }};
}

Argument integer_argument(std::string names, std::string help, int low, int high, int& target) {
  return {std::move(names), "N", std::move(help), [&target, low, high](const std::string& text) {
            target = static_cast<int>(integer_within(text, low, high));
          }};
}

Argument number_argument(std::string names, std::string value_name, std::string help, double low,
                         double high, double& target) {
  return {
      std::move(names), std::move(value_name), std::move(help),
      [&target, low, high](const std::string& text) { target = number_within(text, low, high); }};
}

Argument number_argument(std::string names, std::string value_name, std::string help, double low,
                         double high, std::optional<double>& target) {
  return {
      std::move(names), std::move(value_name), std::move(help),
      [&target, low, high](const std::string& text) { target = number_within(text, low, high); }};
}

Argument texts_argument(std::string names, std::string value_name, std::string help,
                        std::vector<std::string>& target) {
  return Argument{std::move(names), std::move(value_name), std::move(help),
                  [&target](const std::string& text) {
                    if (text.empty()) throw UsageError("it is empty");
                    target.push_back(text);
                  }}
      .repeatable();
}

Argument names_argument(std::string names, std::string help, std::vector<std::string>& target) {
  return Argument{std::move(names), "A,B", std::move(help),
                  [&target](const std::string& text) {
                    for (const std::string_view name : split(text, ',')) {
                      if (trim(name).empty()) throw UsageError("\"{}\" has an empty name", text);
                      target.emplace_back(trim(name));
                    }
                  }}
      .repeatable();
}

Argument frames_argument(FrameRanges& target) {
  return {"--frames", "A:B[,C:D]", "Frames from A up to, but not including, B",
          [&target](const std::string& text) {
            Result<FrameRanges> ranges = FrameRanges::parse(text);
            if (!ranges) throw UsageError("{}", ranges.error().message);
            target = *std::move(ranges);
          }};
}

}  // namespace telemesh
