#pragma once

#include <cstdio>
#include <memory>
#include <set>
#include <string>

#include "telemesh/cli/arguments.h"
#include "telemesh/core/executor.h"
#include "telemesh/core/progress.h"

namespace telemesh {

struct Outcome {
  /// For the standard output.
  std::string text;
  /// JSON, for --report.
  std::string report;
  /// If not empty, the command ends with this error after printing its text.
  std::string failure = {};
};

/// One command of the program. Every command also gets --report, --threads and --quiet.
class Command {
 public:
  struct Help {
    std::string name;
    std::string summary;
    std::string example;
  };

  Command() = default;
  Command(const Command&) = delete;
  Command& operator=(const Command&) = delete;
  virtual ~Command() = default;

  [[nodiscard]] virtual Help help() const = 0;
  /// They store into this object.
  virtual Arguments arguments() = 0;
  /// Where --report goes, once the arguments are stored.
  [[nodiscard]] virtual std::filesystem::path report_name(
      const std::filesystem::path& given) const {
    return given;
  }
  virtual Outcome run(Executor& executor, Progress& progress) = 0;

  /// The command line has the option of this long name.
  void note_given(std::string name) { given_.insert(std::move(name)); }

  /// The standard output is to hold the report alone.
  void leave_standard_output() { notices_ = stderr; }

 protected:
  /// For what is printed while it runs, such as a server's links.
  [[nodiscard]] std::FILE* notices() const { return notices_; }

  /// Warns of each of these options that was given, and says what it is for.
  void warn_of_idle(std::initializer_list<std::string_view> names, std::string_view purpose,
                    Progress& progress) const {
    for (const std::string_view name : names) {
      if (given_.contains(name))
        progress.warn(fmt::format("{} changes nothing here. It is for {}.", name, purpose));
    }
  }

  void warn_of_idle_among(const Arguments& arguments, std::string_view purpose,
                          Progress& progress) const {
    for (const Argument& argument : arguments)
      warn_of_idle({argument.long_name()}, purpose, progress);
  }

 private:
  std::set<std::string, std::less<>> given_;
  std::FILE* notices_ = stdout;
};

std::unique_ptr<Command> make_calibrate_command();
std::unique_ptr<Command> make_convert_command();
std::unique_ptr<Command> make_demo_command();
std::unique_ptr<Command> make_distance_command();
std::unique_ptr<Command> make_evaluate_command();
std::unique_ptr<Command> make_face_command();
std::unique_ptr<Command> make_graph_command();
std::unique_ptr<Command> make_import_command();
std::unique_ptr<Command> make_info_command();
std::unique_ptr<Command> make_loop_command();
std::unique_ptr<Command> make_match_command();
std::unique_ptr<Command> make_node_command();
std::unique_ptr<Command> make_receive_command();
std::unique_ptr<Command> make_reconstruct_command();
std::unique_ptr<Command> make_record_command();
std::unique_ptr<Command> make_render_command();
std::unique_ptr<Command> make_retarget_command();
std::unique_ptr<Command> make_send_command();
std::unique_ptr<Command> make_serve_command();
std::unique_ptr<Command> make_simulate_command();
std::unique_ptr<Command> make_spectral_command();
std::unique_ptr<Command> make_track_command();
std::unique_ptr<Command> make_triangulate_command();

}  // namespace telemesh
