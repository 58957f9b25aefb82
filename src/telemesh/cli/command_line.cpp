#include "telemesh/cli/command_line.h"

#include <CLI/CLI.hpp>
#include <cstdio>

#include "telemesh/cli/command.h"
#include "telemesh/cli/manual.h"
#include "telemesh/cli/terminal.h"
#include "telemesh/cli/usage_messages.h"
#include "telemesh/cli/without_tokens.h"
#include "telemesh/io/files.h"
#include "telemesh/io/input_file.h"
#include "telemesh/io/output_file.h"
#include "telemesh/pipelines/input_guard.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh {
namespace {

constexpr int kBadInput = 1;
constexpr int kBadUsage = 2;

struct SharedOptions {
  std::filesystem::path report;
  int threads = 0;
  bool is_quiet = false;
  /// What the command's own arguments name.
  std::vector<std::filesystem::path> paths;
  /// Those among them that it writes.
  std::vector<std::filesystem::path> outputs;

  Argument noting_paths(Argument argument) {
    if (argument.value_name != "PATH") return argument;
    const bool is_written = argument.is_written || argument.long_name() == "--output";
    argument.store = [this, is_written, store = argument.store](const std::string& text) {
      paths.emplace_back(text);
      if (is_written) outputs.emplace_back(text);
      store(text);
    };
    return argument;
  }

  Arguments arguments() {
    return {
        path_argument("--report",
                      "Write the figures to this file as JSON; - is the standard output", report),
        integer_argument("--threads", "Use at most this many threads (default: all cores)", 0, 4096,
                         threads),
        flag_argument("-q,--quiet", "Show no progress and no notes", is_quiet)};
  }
};

Argument noting_use(Argument argument, Command& command) {
  argument.store = [&command, name = argument.long_name(),
                    store = argument.store](const std::string& text) {
    command.note_given(name);
    store(text);
  };
  return argument;
}

void declare(const Argument& argument, CLI::App& app) {
  if (argument.value_name.empty()) {
    app.add_flag_callback(argument.names, [argument] { argument.store(""); }, argument.help);
    return;
  }
  const auto store_all = [argument](const CLI::results_t& values) {
    try {
      for (const std::string& value : values) argument.store(value);
    } catch (const UsageError& error) {
      throw UsageError("{}: {}.", argument.long_name(), error.what());
    }
    return true;
  };
  CLI::Option* option = app.add_option(argument.names, store_all, argument.help);
  option->required(argument.is_required);
  option->type_name(argument.names.starts_with('-') ? argument.value_name : "");
  if (argument.may_repeat) option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  if (argument.may_repeat && !argument.names.starts_with('-'))
    option->expected(1, -1)->allow_extra_args();
}

/// Whether `report` is the file at `path`, now or once that is written, or something other than an
/// earlier report that lies in the folder there.
bool would_replace(const std::filesystem::path& report, const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::path own = real_path(report);
  const fs::path other = real_path(path);
  if (!fs::exists(other, ignored)) return !own.empty() && own == other;
  if (!fs::is_regular_file(own, ignored)) return false;
  if (!fs::is_directory(other, ignored)) return fs::equivalent(own, other, ignored);
  return std::ranges::mismatch(other, own).in1 == other.end() &&
         (extension_of(own) != ".json" || own.filename() == "rig.json");
}

/// Whether it is a file with something in it that is neither a .json nor one of our reports.
bool holds_no_report(const std::filesystem::path& path) {
  std::error_code ignored;
  if (extension_of(path) == ".json" || !std::filesystem::is_regular_file(path, ignored))
    return false;
  const std::string first = InputFile(path).read(0, 64);
  return !first.empty() && first.find(R"("format": "telemesh-)") == std::string::npos;
}

void protect_from_report(const std::filesystem::path& report, const SharedOptions& shared) {
  if (std::ranges::any_of(shared.paths,
                          [&](const auto& path) { return would_replace(report, path); })) {
    throw InputError(
        "{} is an input too, or the output, and would be lost.\nChoose another --report.",
        report.string());
  }
  for (const std::filesystem::path& path : shared.paths) protect_footage(path, report);
  protect_stored_json(report);
  if (holds_no_report(report)) {
    throw InputError(
        "{} holds something other than a report, which would be lost.\nChoose another --report.",
        report.string());
  }
}

int run_command(Command& command, const SharedOptions& shared) {
  for (const std::filesystem::path& path : shared.paths) {
    for (const std::filesystem::path& output : shared.outputs) protect_footage(path, output);
  }
  // A report that cannot be written should fail before the work, not after it.
  std::optional<OutputFile> report;
  Terminal terminal(shared.is_quiet);
  const bool prints_report = shared.report == "-";
  if (!shared.report.empty() && !prints_report) {
    protect_from_report(command.report_name(shared.report), shared);
    report.emplace(command.report_name(shared.report));
  }
  if (prints_report) command.leave_standard_output();
  ThreadPool pool(shared.threads);
  const Outcome outcome = command.run(pool, terminal);
  terminal.clear_bar();
  if (report) {
    if (holds_no_report(report->path())) protect_from_report(report->path(), shared);
    report->write(outcome.report);
    report->commit();
  }
  const std::string& text = prints_report ? outcome.report : outcome.text;
  if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
    throw InputError("The standard output cannot be written: {}.",
                     std::generic_category().message(errno));
  }
  if (!outcome.failure.empty()) throw InputError("{}", outcome.failure);
  return 0;
}

}  // namespace

int run_command_line(int argc, const char* const* argv) {
  CLI::App app("Closed, textured, moving meshes from depth cameras, on a CPU.", "telemesh");
  app.set_version_flag("--version", "telemesh " TELEMESH_VERSION);
  app.footer(
      "Example:\n  telemesh reconstruct my-take -o performer.glb\n\n"
      "Run \"telemesh COMMAND --help\" for a command's options.");
  app.require_subcommand(0, 1);
  const std::array commands = {
      make_demo_command(),      make_reconstruct_command(), make_serve_command(),
      make_send_command(),      make_receive_command(),     make_convert_command(),
      make_distance_command(),  make_render_command(),      make_evaluate_command(),
      make_import_command(),    make_node_command(),        make_record_command(),
      make_calibrate_command(), make_track_command(),       make_triangulate_command(),
      make_match_command(),     make_loop_command(),        make_graph_command(),
      make_retarget_command(),  make_face_command(),        make_spectral_command(),
      make_simulate_command(),  make_info_command()};
  std::string manual_form;
  app.add_option("--manual", manual_form, "Print the manual page, or a shell's completions")
      ->check(CLI::IsMember(std::vector<std::string>(kManualForms.begin(), kManualForms.end())));
  SharedOptions shared;
  std::vector<CommandSheet> sheets;
  for (const std::unique_ptr<Command>& command : commands) {
    auto& [help, arguments] = sheets.emplace_back(CommandSheet{command->help(), {}});
    CLI::App* subcommand = app.add_subcommand(help.name, help.summary)->group("Commands");
    subcommand->footer("Example:\n  " + help.example);
    for (const Argument& argument : command->arguments())
      arguments.push_back(shared.noting_paths(noting_use(argument, *command)));
    std::ranges::move(shared.arguments(), std::back_inserter(arguments));
    for (const Argument& argument : arguments) declare(argument, *subcommand);
  }

  const auto hidden = [&](std::string_view message) {
    return without_tokens(message, {argv, argv + argc});
  };
  const auto refuse_usage = [&](std::string_view message) {
    const std::vector<CLI::App*> chosen = app.get_subcommands();
    fmt::print(stderr, "error: {}\nRun \"telemesh {}--help\" for the options and an example.\n",
               hidden(message), chosen.empty() ? "" : chosen[0]->get_name() + " ");
    return kBadUsage;
  };
  try {
    app.parse(argc, argv);
    if (!manual_form.empty()) {
      fmt::print("{}", format_manual(manual_form, app.get_description(), sheets));
      return 0;
    }
    for (const std::unique_ptr<Command>& command : commands) {
      if (app.got_subcommand(command->help().name)) return run_command(*command, shared);
    }
    fmt::print(stderr, "{}", app.help());
    return kBadUsage;
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ExtrasError&) {
    const std::vector<CLI::App*> chosen = app.get_subcommands();
    return refuse_usage(unexpected_message(app.remaining(true), sheets,
                                           chosen.empty() ? "" : chosen[0]->get_name()));
  } catch (const CLI::ParseError& error) {
    return refuse_usage(reworded_parse_error(error.what()));
  } catch (const UsageError& error) {
    return refuse_usage(error.what());
  } catch (const Interrupted& interrupted) {
    fmt::print(stderr, "error: interrupted. Earlier outputs are whole.\n");
    return interrupted.exit_status();
  } catch (const std::bad_alloc&) {
    fmt::print(stderr,
               "error: out of memory. Try fewer --threads, a smaller input, or for a take a lower "
               "--resolution.\n");
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", hidden(error.what()));
  }
  return kBadInput;
}

}  // namespace telemesh
