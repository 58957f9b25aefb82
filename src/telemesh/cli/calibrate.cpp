#include "telemesh/cli/command.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"
#include "telemesh/io/output_file.h"
#include "telemesh/pipelines/calibrate_take.h"
#include "telemesh/pipelines/fit_color_lenses.h"
#include "telemesh/pipelines/prop_sheets.h"
#include "telemesh/pipelines/reports.h"

namespace telemesh {
namespace {

class CalibrateCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"calibrate", "Find where the cameras of a take stand",
            "telemesh calibrate my-take --from person -o rig.json\n"
            "  telemesh calibrate my-take --from person -o my-take/rig.json --overwrite\n"
            "  telemesh calibrate --from boxes --sheets boxes.pdf\n"
            "  telemesh calibrate my-take --from boxes --structure tower.obj -o rig.json"};
  }

  Arguments arguments() override {
    return {
        path_argument("TAKE", "A take, or a folder of recordings; the cameras need no poses",
                      take_),
        Argument{"--from", "WHAT",
                 fmt::format("What the take shows: {}", fmt::join(kCalibrationMethodNames, ", ")),
                 [this](const std::string& text) {
                   job_.method =
                       static_cast<CalibrationMethod>(choice_of(text, kCalibrationMethodNames));
                   has_method_ = true;
                 }},
        path_argument("-o,--output", "The rig to write, a .json", outputs_.rig),
        path_argument("--picture", "A .png of the overlaid clouds (default: beside the rig)",
                      outputs_.picture)
            .written(),
        path_argument("--structure", "With boxes: a mesh of your own, found in depth alone",
                      job_.structure),
        {"--squares", "CxR", "With board: its columns and rows of squares (default 7x5)",
         [this](const std::string& text) { set_squares(text); }},
        path_argument("--sheets", "Write a .pdf of the boxes' markers or the board, to print",
                      sheets_)
            .written(),
        path_argument("--color-table",
                      "In place of --from: fit the colour lenses to a .csv of camera,x,y,z,u,v",
                      color_table_),
        frames_argument(job_.frames),
        flag_argument("--fresh", "Ignore the poses that the take has", job_.starts_afresh),
        flag_argument("--overwrite", "Replace an existing rig", outputs_.overwrite)};
  }

  Outcome run(Executor& executor, Progress& progress) override {
    check_method_options();
    if (!sheets_.empty() || !color_table_.empty())
      warn_of_idle({"--frames", "--fresh"}, "finding the cameras of a take", progress);
    if (!sheets_.empty()) return write_sheets();
    if (take_.empty()) throw UsageError("TAKE is required.");
    if (outputs_.rig.empty()) throw UsageError("--output is required.");
    require_extension("--output", outputs_.rig, {".json"});
    if (!outputs_.picture.empty()) require_extension("--picture", outputs_.picture, {".png"});
    const CalibrateSummary summary = color_table_.empty()
                                         ? calibrate_take(take_, job_, outputs_, executor, progress)
                                         : fit_color_lenses(take_, color_table_, outputs_);
    return {summary.text, summary.json, summary.refusal};
  }

 private:
  void set_squares(const std::string& text) {
    const std::string lower = to_lower(text);
    const std::vector<std::string_view> counts = split(lower, 'x');
    if (counts.size() != 2) throw UsageError("\"{}\" is not columns and rows, such as 7x5", text);
    job_.board = {static_cast<int>(integer_within(counts[0], 4, 25)),
                  static_cast<int>(integer_within(counts[1], 4, 25))};
    has_squares_ = true;
  }

  void check_method_options() const {
    if (has_method_ == !color_table_.empty()) {
      throw UsageError("Give either --from or --color-table.");
    }
    if (!job_.structure.empty() && job_.method != CalibrationMethod::kBoxes) {
      throw UsageError("--structure goes with --from boxes.");
    }
    if (has_squares_ && job_.method != CalibrationMethod::kBoard) {
      throw UsageError("--squares goes with --from board.");
    }
  }

  [[nodiscard]] Outcome write_sheets() const {
    if (job_.method == CalibrationMethod::kPerson || !job_.structure.empty()) {
      throw UsageError("--sheets goes with --from boxes or --from board, without --structure.");
    }
    if (!take_.empty() || !outputs_.rig.empty()) {
      throw UsageError("--sheets only writes the sheets. Leave out the take and --output.");
    }
    require_extension("--sheets", sheets_, {".pdf"});
    write_file(sheets_, job_.method == CalibrationMethod::kBoxes ? box_sheets_pdf()
                                                                 : board_sheet_pdf(job_.board));
    return {sheets_.string() + ": print it at 100 %, on matt paper\n", bare_report("sheets")};
  }

  std::filesystem::path take_;
  std::filesystem::path sheets_;
  std::filesystem::path color_table_;
  bool has_method_ = false;
  bool has_squares_ = false;
  CalibrateJob job_;
  CalibrateOutputs outputs_;
};

}  // namespace

std::unique_ptr<Command> make_calibrate_command() { return std::make_unique<CalibrateCommand>(); }

}  // namespace telemesh
