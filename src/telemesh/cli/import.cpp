#include "telemesh/cli/command.h"
#include "telemesh/core/text.h"
#include "telemesh/pipelines/import_documents.h"

namespace telemesh {
namespace {

class ImportCommand final : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"import", "Turn cameras' recordings into one synchronised take",
            "telemesh import left.mkv right.mkv back.bag -o my-take --calibration rig.json\n"
            "  telemesh import images --intrinsics 525,525,319.5,239.5 -o my-take\n"
            "  telemesh import shoot --sound voice.wav --clap 42 -o my-take"};
  }

  Arguments arguments() override {
    FootageOptions& footage = job_.footage;
    return {
        Argument{"SOURCE", "PATH",
                 "An .mkv, a .bag, a folder of images, a folder of these, or a take",
                 [this](const std::string& text) { job_.sources.emplace_back(text); }}
            .required()
            .repeatable(),
        path_argument("-o,--output", "The folder of the new take", job_.output).required(),
        flag_argument("--overwrite", "Replace the take if it exists", job_.overwrite),
        path_argument("--calibration", "Lenses and poses: a rig.json, or another program's",
                      footage.calibration),
        names_argument("--cameras", "Use only these cameras", footage.cameras),
        frames_argument(job_.frames),
        {"--sync", "HOW", "auto (default), sound, movement, timestamps or start",
         [this](const std::string& text) {
           job_.sync = static_cast<SyncMethod>(choice_of(text, kSyncMethodNames));
         }},
        {"--whole", "", "Also keep the frames from when not all cameras ran",
         [this](const std::string&) { job_.extent = FootageSource::Extent::kWhole; }},
        path_argument("--sound", "A separate recorder's WAV, as the take's sound", job_.sound),
        number_argument("--clap", "FRAME", "Align --sound by its first clap, seen in this frame", 0,
                        2e9, job_.clap_frame),
        {"--intrinsics", "FX,FY,CX,CY", "The depth lens of images that have none, in pixels",
         [&footage](const std::string& text) { footage.intrinsics = intrinsics_of(text); }},
        number_argument("--depth-unit", "M",
                        "One step of depth, such as 0.001 (default: the file's)", 1e-6, 0.05,
                        footage.depth_unit_m),
        number_argument("--fps", "RATE", "Of numbered images without timestamps (default 30)", 0.01,
                        1000, footage.frames_per_second),
        number_argument("--roll", "DEG", "A lone camera was turned clockwise by this, as by 90",
                        -360, 360, footage.roll_deg)};
  }

  Outcome run(Executor& executor, Progress& progress) override {
    if (job_.clap_frame && job_.sound.empty()) throw UsageError("--clap needs --sound.");
    const ImportReport report = import_take(job_, executor, progress);
    return {to_text(report), to_json(report)};
  }

 private:
  static std::array<double, 4> intrinsics_of(std::string_view text) {
    const std::vector<std::string_view> parts = split(text, ',');
    if (parts.size() != 4) throw UsageError("\"{}\" is not four numbers, FX,FY,CX,CY", text);
    return {number_within(parts[0], 1, 1e6), number_within(parts[1], 1, 1e6),
            number_within(parts[2], -1e6, 1e6), number_within(parts[3], -1e6, 1e6)};
  }

  ImportJob job_;
};

}  // namespace

std::unique_ptr<Command> make_import_command() { return std::make_unique<ImportCommand>(); }

}  // namespace telemesh
