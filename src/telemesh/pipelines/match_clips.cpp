#include "telemesh/pipelines/match_clips.h"

#include <fmt/format.h>

#include "telemesh/io/files.h"
#include "telemesh/io/output_batch.h"
#include "telemesh/io/scratch_file.h"
#include "telemesh/io/tmv_writer.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/motion_graph/even_frames.h"
#include "telemesh/motion_graph/shared_floor.h"
#include "telemesh/pipelines/cut_reports.h"
#include "telemesh/pipelines/matrix_picture.h"
#include "telemesh/pipelines/viewer_page.h"

namespace telemesh {

namespace {

/// Both at the lower of their rates, and on A's floor.
std::vector<PointClip> comparable_clips(std::span<const SourceClip> sources, Executor& executor) {
  double frame_time_s = 0;
  for (const SourceClip& source : sources)
    frame_time_s = std::max(frame_time_s, usual_frame_time_s(source.frames));
  std::vector<PointClip> clips;
  for (const SourceClip& source : sources)
    clips.push_back(
        {frame_time_s, points_at(source.frames, even_instants(source.frames, frame_time_s))});
  if (clips.size() == 1) return clips;
  lift_frames(clips[1].frames, floor_lift_m(clips[0], clips[1], executor));
  for (PointFrame& frame : clips[1].frames) frame.clip = 1;
  return clips;
}

/// `spans` are of frame numbers, with both ends. Each gets room for bending, and for a tracker to
/// settle.
MatchReport::Clip frames_worth_making(const SourceClip& source,
                                      std::span<const std::pair<int, int>> spans) {
  constexpr double kMarginS = 0.3;
  const auto margin =
      static_cast<int>(std::ceil(kMarginS / usual_frame_time_s(source.frames) - 0.01));
  MatchReport::Clip clip{source.path, source.frames.size()};
  std::vector<std::pair<int, int>> ranges;
  bool was_needed = false;
  for (const TrackedFrame& frame : source.frames) {
    const bool is_needed = std::ranges::any_of(spans, [&](const std::pair<int, int>& span) {
      return frame.number >= span.first - margin && frame.number - margin <= span.second;
    });
    if (is_needed && !was_needed) ranges.emplace_back(frame.number, 0);
    if (is_needed) ranges.back().second = frame.number + 1;
    clip.needed_frames += is_needed ? 1 : 0;
    was_needed = is_needed;
  }
  for (const auto& [begin, end] : ranges)
    clip.ranges += fmt::format("{}{}:{}", clip.ranges.empty() ? "" : ",", begin, end);
  return clip;
}

/// A clip's own matches need their loops. Two clips need all that lies between their matches, which
/// is what can be played on the way there and back.
std::vector<MatchReport::Clip> frames_worth_making(std::span<const SourceClip> sources,
                                                   std::span<const NumberedMatch> best) {
  std::vector<MatchReport::Clip> clips;
  for (const SourceClip& source : sources) {
    const auto own = clips.empty() ? &NumberedMatch::frame_a : &NumberedMatch::frame_b;
    std::vector<std::pair<int, int>> spans;
    for (const NumberedMatch& match : best) {
      spans.emplace_back(sources.size() == 1 ? std::minmax(match.frame_a, match.frame_b)
                                             : std::minmax(match.*own, best[0].*own));
    }
    clips.push_back(frames_worth_making(source, spans));
  }
  return clips;
}

/// The index of the best match that closes a circle through two clips with the best of all.
std::optional<std::size_t> way_back(std::span<const ComparedPair> matches, double frame_time_s) {
  constexpr double kShortestStayS = 0.5;
  for (std::size_t k = 1; k < matches.size(); ++k) {
    const double in_a_s = frame_time_s * (static_cast<double>(matches[k].a) - matches[0].a);
    const double in_b_s = frame_time_s * (static_cast<double>(matches[0].b) - matches[k].b);
    if (in_a_s * in_b_s > 0 && std::min(std::abs(in_a_s), std::abs(in_b_s)) >= kShortestStayS)
      return k;
  }
  return std::nullopt;
}

void write_matrix_picture(const MatchSheet& sheet, const std::filesystem::path& path,
                          Progress& progress) {
  if (extension_of(path) == ".png") {
    write_file(path, encode_png(draw_matrix(sheet)));
    return;
  }
  const std::optional<std::string> message = matrix_message(sheet, progress);
  if (!message) throw InputError("{} would be empty.\nChoose fewer with --frames.", path.string());
  const ScratchFile clip(path, ".tmv");
  write_file(clip.path(), tmv_beginning() + *message + tmv_ending());
  write_clip_page(InputFile(clip.path()), path.stem().string(), path);
}

}  // namespace

double MatchReport::saving() const {
  std::size_t all = 0;
  std::size_t needed = 0;
  for (const Clip& clip : clips) {
    all += clip.frames;
    needed += clip.needed_frames;
  }
  return 1 - static_cast<double>(needed) / static_cast<double>(all);
}

NumberedMatch numbered_match(const PointClip& a, const PointClip& b, const ComparedPair& pair,
                             int window) {
  return {a.frames[pair.a].number, b.frames[pair.b].number, pair.distance_m,
          align_match(a, b, pair, window).yaw_deg()};
}

void check_comparable(const MatchPoints& found, std::string_view names) {
  if (found.joints.count() < 4) {
    throw InputError(
        "{}: only {} joints are there in most frames, and a pose needs 4.\nGive fuller skeletons.",
        names, found.joints.count());
  }
  if (std::ranges::none_of(found.overview.cells.pixels(), [](const ComparedPair& cell) {
        return std::isfinite(cell.distance_m);
      })) {
    throw InputError(
        "{}: the temporal window needs {} whole frames in a row.\nGive longer clips, or a shorter "
        "--window.",
        names, 2 * found.window + 1);
  }
}

MatchReport match_clips(const MatchJob& job, Executor& executor, Progress& progress) {
  std::vector<std::filesystem::path> paths = {job.a};
  if (!job.b.empty() && real_path(job.a) != real_path(job.b)) paths.push_back(job.b);
  std::vector<std::filesystem::path> pictures = job.pictures;
  if (pictures.empty() && extension_of(job.output) == ".json")
    pictures.push_back(std::filesystem::path(job.output).replace_extension(".png"));
  for (const std::filesystem::path& picture : pictures) {
    if (extension_of(picture) != ".png" && extension_of(picture) != ".html")
      throw InputError("{} must end in .png or .html.", picture.string());
  }
  protect_input(job.choice.keypoints.calibration, job.output);
  protect_stored_json(job.output);
  OutputFile output(job.output);

  std::vector<SourceClip> sources;
  for (const std::filesystem::path& path : paths) {
    protect_input(path, job.output);
    sources.push_back(read_source_clip(path, job.choice, false, job.output, executor, progress));
  }
  const std::vector<PointClip> clips = comparable_clips(sources, executor);
  const PointClip& a = clips.front();
  const PointClip& b = clips.back();
  const MatchPoints found = find_matches(a, b, job.options, executor, progress);
  check_comparable(found, job.a.string() + (paths.size() > 1 ? " and " + job.b.string() : ""));

  MatchReport report;
  report.frames_per_second = 1 / a.frame_time_s;
  report.joints = found.joints.count();
  report.threshold_m = job.options.threshold_m;
  for (const ComparedPair& pair : found.matches)
    report.matches.push_back(numbered_match(a, b, pair, found.window));
  if (found.nearest) report.nearest = numbered_match(a, b, *found.nearest, found.window);
  std::vector<NumberedMatch> served = report.matches;
  served.resize(std::min<std::size_t>(job.served_matches, served.size()));
  if (const auto back = way_back(found.matches, a.frame_time_s); back && paths.size() > 1)
    served.push_back(report.matches[*back]);
  report.clips = frames_worth_making(sources, served);

  const MatchSheet sheet = make_match_sheet(clip_names_of(paths), a, b, found, report.threshold_m);
  OutputBatch outputs;
  for (const std::filesystem::path& picture : pictures)
    write_matrix_picture(sheet, picture, progress);
  report.files = std::move(pictures);
  report.files.insert(report.files.begin(), job.output);
  output.write(to_json(report));
  output.commit();
  outputs.commit();
  return report;
}

}  // namespace telemesh
