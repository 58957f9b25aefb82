#include "telemesh/cli/manual.h"

#include <fmt/format.h>

#include "telemesh/core/text.h"

namespace telemesh {

namespace {

/// With `mark` before each of `special`.
std::string marked(std::string_view text, std::string_view special, std::string_view mark) {
  std::string result;
  for (const char c : text) {
    if (special.find(c) != std::string_view::npos) result += mark;
    result += c;
  }
  return result;
}

std::string roff_line(std::string_view text) { return "\\&" + marked(text, "-\\", "\\") + "\n"; }

/// As one word of zsh or fish.
std::string shell_word(std::string_view text) { return '"' + marked(text, "\"$\\`", "\\") + '"'; }

std::vector<std::string_view> flags_of(const Argument& argument) {
  return argument.names.starts_with('-') ? split(argument.names, ',')
                                         : std::vector<std::string_view>();
}

std::string man_page(std::string_view summary, std::span<const CommandSheet> commands) {
  std::string page = fmt::format(
      ".TH TELEMESH 1\n.SH NAME\ntelemesh \\- {}\n.SH SYNOPSIS\n.B telemesh\n.I COMMAND\n"
      ".RI [ OPTIONS ]\n.SH COMMANDS\n",
      summary);
  for (const auto& [help, arguments] : commands) {
    page += fmt::format(".SS {}\n{}.PP\n.EX\n", help.name, roff_line(help.summary + "."));
    for (const std::string_view line : split(help.example, '\n')) page += roff_line(trim(line));
    page += ".EE\n";
    for (const Argument& argument : arguments) {
      const std::vector<std::string_view> flags = flags_of(argument);
      const std::string name =
          flags.empty() ? argument.names
                        : fmt::format("{} {}", fmt::join(flags, ", "), argument.value_name);
      page += ".TP\n.B\n" + roff_line(trim(name)) + roff_line(argument.help);
    }
  }
  return page +
         ".SH EXIT STATUS\n0 for success, 1 for bad input, and 2 for bad usage.\n"
         ".SH SEE ALSO\nThe manual, in\n.I share/doc/telemesh\nof the installation.\n";
}

std::string bash_completions(std::span<const CommandSheet> commands) {
  std::string names;
  std::string cases;
  for (const auto& [help, arguments] : commands) {
    names += help.name + " ";
    cases += fmt::format("    {}) words='--help", help.name);
    for (const Argument& argument : arguments) {
      for (const std::string_view flag : flags_of(argument)) cases += fmt::format(" {}", flag);
    }
    cases += "' ;;\n";
  }
  return fmt::format(R"(_telemesh() {{
  local words='' word=${{COMP_WORDS[COMP_CWORD]}}
  [[ $word != -* ]] || case ${{COMP_WORDS[1]}} in
{}  esac
  ((COMP_CWORD > 1)) || words='{}--help --version'
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _telemesh telemesh
)",
                     cases, names);
}

std::string zsh_completions(std::span<const CommandSheet> commands) {
  std::string names;
  std::string cases;
  for (const auto& [help, arguments] : commands) {
    names += fmt::format("  {}\n", shell_word(help.name + ":" + help.summary));
    cases += fmt::format("  {}) _arguments '*:file:_files'", help.name);
    for (const Argument& argument : arguments) {
      const std::string_view value = argument.value_name.empty()     ? ""
                                     : argument.value_name == "PATH" ? ":file:_files"
                                                                     : ":value: ";
      for (const std::string_view flag : flags_of(argument))
        cases += " \\\n    " + shell_word(fmt::format("{}[{}]{}", flag,
                                                      marked(argument.help, "[]", "\\"), value));
    }
    cases += " ;;\n";
  }
  return fmt::format(
      "#compdef telemesh\nlocal -a verbs=(\n{})\n((CURRENT > 2)) || {{ _describe command verbs; "
      "return }}\n"
      "shift words\n((CURRENT--))\ncase $words[1] in\n{}esac\n",
      names, cases);
}

std::string fish_completions(std::span<const CommandSheet> commands) {
  std::string text;
  for (const auto& [help, arguments] : commands) {
    text += fmt::format("complete -c telemesh -n __fish_use_subcommand -f -a {} -d {}\n", help.name,
                        shell_word(help.summary));
    for (const Argument& argument : arguments) {
      for (const std::string_view flag : flags_of(argument)) {
        const bool is_long = flag.starts_with("--");
        text +=
            fmt::format("complete -c telemesh -n '__fish_seen_subcommand_from {}' -{} {}{} -d {}\n",
                        help.name, is_long ? 'l' : 's', flag.substr(is_long ? 2 : 1),
                        argument.value_name.empty() ? "" : " -r", shell_word(argument.help));
      }
    }
  }
  return text;
}

}  // namespace

std::string format_manual(std::string_view form, std::string_view summary,
                          std::span<const CommandSheet> commands) {
  if (form == "bash") return bash_completions(commands);
  if (form == "zsh") return zsh_completions(commands);
  return form == "fish" ? fish_completions(commands) : man_page(summary, commands);
}

}  // namespace telemesh
