// A clip's motion graph and similarity matrix, for the worker. README.md describes the interface.

#include "answers.h"
#include "stick_figure.h"
#include "telemesh/codec/message.h"
#include "telemesh/playback/graph_walker.h"
#include "telemesh/playback/matrix_colors.h"

namespace telemesh {
namespace {

std::optional<GraphWalker>& open_walker() {
  static std::optional<GraphWalker> instance;
  return instance;
}

MatchSheet& open_sheet() {
  static MatchSheet instance;
  return instance;
}

std::string json_clip_names(std::vector<std::string> names) {
  for (std::string& name : names) name = json_text(name);
  return json_list(names);
}

std::string json_compared(int person, PointFrame frame, const FloorMove& move) {
  for (Eigen::Vector3f& point : frame.points) point = move.isometry() * point;
  std::array<float, kTableJointCount> confidences{};
  confidences.fill(1);
  const auto is_present = [&](std::size_t joint) { return frame.present[joint]; };
  return fmt::format(R"({{"clip":{},"number":{},{}}})", frame.clip, frame.number,
                     json_sticks(person, frame.points, confidences, is_present));
}

}  // namespace

extern "C" {

const char* TELEMESH_EXPORT(open_graph)(std::uint32_t seed, const char* bytes, std::size_t size) {
  const Result<Message> message = read_message({bytes, size});
  if (!message) return refuse(message.error());
  const Result<MotionGraph> graph = read_graph(message->payload);
  if (!graph) return refuse(graph.error());
  open_walker().emplace(*graph, seed);
  return answer(fmt::format(R"("frameTimeS":{},"frameCount":{},"clips":{})", graph->frame_time_s,
                            graph->frame_count(), json_clip_names(graph->clips)));
}

const char* TELEMESH_EXPORT(steer_graph)(int clip) {
  std::optional<GraphWalker>& walker = open_walker();
  if (walker) walker->steer(clip < 0 ? std::nullopt : std::optional<std::size_t>(clip));
  return answer("");
}

const char* TELEMESH_EXPORT(walk_graph)() {
  std::optional<GraphWalker>& walker = open_walker();
  if (!walker) return refuse(Error{"no graph is open"});
  const WalkedFrame walked = walker->next_frame();
  const Stretch& stretch = walker->graph().stretches[walked.stretch];
  const std::size_t played = walked.frame + 1 - stretch.first_frame;
  const Eigen::Matrix4f placement = walked.world_from_frame.isometry().matrix();
  return answer(fmt::format(R"("frame":{},"clip":{},"endsStretch":{},"placement":{})", walked.frame,
                            2 * played > stretch.frame_count ? stretch.to_clip : stretch.from_clip,
                            played == stretch.frame_count, json_list(placement)));
}

const char* TELEMESH_EXPORT(open_matrix)(const char* bytes, std::size_t size) {
  static ColorImage colors;
  const Result<Message> message = read_message({bytes, size});
  if (!message) return refuse(message.error());
  const Result<MatchSheet> read = read_match_sheet(message->payload);
  if (!read) return refuse(read.error());
  const MatchSheet& sheet = open_sheet() = *read;
  colors = matrix_colors(sheet.overview, sheet.threshold_m);
  std::vector<std::string> matches;
  for (const ComparedPair& match : sheet.matches) {
    matches.push_back(
        fmt::format("[{},{}]", match.b / sheet.overview.step_b, match.a / sheet.overview.step_a));
  }
  const std::span<const ComparedPair> cells = sheet.overview.cells.pixels();
  const auto best = std::ranges::min_element(cells, {}, &ComparedPair::distance_m) - cells.begin();
  return answer(fmt::format(
      R"("clips":{},"width":{},"height":{},"colors":{},"matches":{},"best":[{},{}])",
      json_clip_names(sheet.clips), colors.width(), colors.height(), json_span(colors.pixels()),
      json_list(matches), best % colors.width(), best / colors.width()));
}

const char* TELEMESH_EXPORT(compare_frames)(int x, int y) {
  const MatchSheet& sheet = open_sheet();
  const Image<ComparedPair>& cells = sheet.overview.cells;
  if (x < 0 || y < 0 || x >= cells.width() || y >= cells.height())
    return refuse(Error{"that is no cell of the matrix"});
  const ComparedPair& pair = cells(x, y);
  const PointFrame& a = sheet.a[pair.a];
  const PointFrame& b = sheet.columns()[pair.b];
  const FloorMove b_from_a = align_frames({&a, 1}, {&b, 1});
  return answer(fmt::format(
      R"("distanceM":{},"turnDeg":{},"figures":[{},{}])",
      std::isfinite(pair.distance_m) ? fmt::to_string(pair.distance_m) : "null", b_from_a.yaw_deg(),
      json_compared(0, a, {}), json_compared(1, b, b_from_a.inverse())));
}

}  // extern "C"

}  // namespace telemesh
