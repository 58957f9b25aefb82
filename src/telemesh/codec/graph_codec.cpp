#include "telemesh/codec/graph_codec.h"

#include <fmt/format.h>
#include <algorithm>

#include "telemesh/codec/clip_names.h"
#include "telemesh/codec/vector_bytes.h"

namespace telemesh {

namespace {

constexpr int kGraphVersion = 1;

Stretch read_stretch(ByteReader& reader) {
  Stretch stretch;
  for (std::uint32_t* field :
       {&stretch.from_node, &stretch.to_node, &stretch.first_frame, &stretch.frame_count})
    *field = reader.read<std::uint32_t>();
  stretch.from_clip = reader.read<std::uint8_t>();
  stretch.to_clip = reader.read<std::uint8_t>();
  stretch.has_cut = reader.read<std::uint8_t>() != 0;
  stretch.distance_m = reader.read<float>();
  stretch.own_from_next.yaw_rad = reader.read<float>();
  stretch.own_from_next.shift_m = read_vector(reader);
  return stretch;
}

bool is_sound(const Stretch& stretch, const MotionGraph& graph) {
  constexpr std::uint32_t kMostFrames = 1U << 30;
  constexpr float kFarthestM = 1e4F;
  return std::max(stretch.from_node, stretch.to_node) < graph.stretches.size() &&
         std::max(stretch.from_clip, stretch.to_clip) < graph.clips.size() &&
         stretch.frame_count > 0 &&
         std::max(stretch.first_frame, stretch.frame_count) < kMostFrames &&
         stretch.distance_m >= 0 && stretch.distance_m < kFarthestM &&
         std::abs(stretch.own_from_next.yaw_rad) < 7 &&
         stretch.own_from_next.shift_m.norm() < kFarthestM;
}

}  // namespace

std::size_t MotionGraph::frame_count() const {
  std::size_t count = 0;
  for (const Stretch& stretch : stretches)
    count = std::max<std::size_t>(count, stretch.first_frame + stretch.frame_count);
  return count;
}

std::string write_graph(const MotionGraph& graph) {
  std::string payload;
  ByteWriter writer(payload);
  writer.write<std::uint8_t>(kGraphVersion);
  writer.write<double>(graph.frame_time_s);
  write_clip_names(graph.clips, writer);
  writer.write<std::uint32_t>(graph.stretches.size());
  for (const Stretch& stretch : graph.stretches) {
    for (const std::uint32_t field :
         {stretch.from_node, stretch.to_node, stretch.first_frame, stretch.frame_count})
      writer.write<std::uint32_t>(field);
    writer.write<std::uint8_t>(stretch.from_clip);
    writer.write<std::uint8_t>(stretch.to_clip);
    writer.write<std::uint8_t>(stretch.has_cut);
    writer.write<float>(stretch.distance_m);
    writer.write<float>(stretch.own_from_next.yaw_rad);
    write_vector(stretch.own_from_next.shift_m, writer);
  }
  return payload;
}

Result<MotionGraph> read_graph(std::string_view payload) {
  const Error damaged{"its motion graph is damaged"};
  ByteReader reader(payload);
  if (const int version = reader.read<std::uint8_t>(); version > kGraphVersion)
    return Error{fmt::format("its motion graph has version {}. Update telemesh", version)};
  MotionGraph graph;
  graph.frame_time_s = reader.read<double>();
  graph.clips = read_clip_names(reader);
  const auto count = reader.read<std::uint32_t>();
  const bool has_rate = graph.frame_time_s >= 1e-4 && graph.frame_time_s <= 10;
  if (count == 0 || !has_rate) return damaged;
  if (count > MotionGraph::kMostStretches) {
    return Error{fmt::format("its motion graph counts {} stretches, and may have {}. Make it again",
                             count, MotionGraph::kMostStretches)};
  }
  while (graph.stretches.size() < count && !reader.has_failed())
    graph.stretches.push_back(read_stretch(reader));
  if (reader.has_failed()) return damaged;

  std::vector<bool> has_exit(count);
  for (const Stretch& stretch : graph.stretches) {
    if (!is_sound(stretch, graph)) return damaged;
    has_exit[stretch.from_node] = true;
  }
  if (!std::ranges::all_of(graph.stretches, [&](const Stretch& s) { return has_exit[s.to_node]; }))
    return damaged;
  return graph;
}

}  // namespace telemesh
