#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/capture/frame_ranges.h"
#include "telemesh/core/function_ref.h"
#include "telemesh/core/input_error.h"

namespace telemesh {

/// A command line that makes no sense, whatever the files hold.
class UsageError : public InputError {
 public:
  using InputError::InputError;
};

/// One positional argument or option. Commands describe theirs as data, so that the slow header of
/// the parser is compiled once.
struct Argument {
  /// "TAKE" for a positional argument, or "-o,--output" for an option.
  std::string names;
  /// What the help calls its value. Empty for a flag.
  std::string value_name;
  std::string help;
  /// Takes the text, which is empty for a flag. May throw UsageError.
  std::function<void(const std::string&)> store;
  bool is_required = false;
  bool may_repeat = false;
  /// It names a file that the command writes, as --output always does.
  bool is_written = false;

  [[nodiscard]] std::string long_name() const { return names.substr(names.find(',') + 1); }

  [[nodiscard]] Argument required() && {
    is_required = true;
    return std::move(*this);
  }
  [[nodiscard]] Argument repeatable() && {
    may_repeat = true;
    return std::move(*this);
  }
  [[nodiscard]] Argument written() && {
    is_written = true;
    return std::move(*this);
  }
};

using Arguments = std::vector<Argument>;

// Each of these throws UsageError.
std::int64_t integer_within(std::string_view text, std::int64_t low, std::int64_t high);
double number_within(std::string_view text, double low, double high);
/// The index of `text` in `choices`.
std::size_t choice_of(std::string_view text, std::span<const std::string_view> choices);
/// That the `path` which `option` names ends in one of `extensions`.
void require_extension(std::string_view option, const std::filesystem::path& path,
                       std::initializer_list<std::string_view> extensions);

/// That `check` throws no InputError about the name of the output.
void require_output_name(FunctionRef<void()> check);

// Each of these stores into `target`, which must outlive it.
Argument path_argument(std::string names, std::string help, std::filesystem::path& target);
Argument text_argument(std::string names, std::string value_name, std::string help,
                       std::string& target);
Argument flag_argument(std::string names, std::string help, bool& target, bool value = true);
Argument integer_argument(std::string names, std::string help, int low, int high, int& target);
Argument number_argument(std::string names, std::string value_name, std::string help, double low,
                         double high, double& target);
Argument number_argument(std::string names, std::string value_name, std::string help, double low,
                         double high, std::optional<double>& target);
/// It may be repeated.
Argument texts_argument(std::string names, std::string value_name, std::string help,
                        std::vector<std::string>& target);
/// Names with commas between them.
Argument names_argument(std::string names, std::string help, std::vector<std::string>& target);
Argument frames_argument(FrameRanges& target);

}  // namespace telemesh
