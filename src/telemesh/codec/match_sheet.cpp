#include "telemesh/codec/match_sheet.h"

#include <fmt/format.h>
#include <algorithm>

#include "telemesh/codec/clip_names.h"

namespace telemesh {

namespace {

constexpr int kSheetVersion = 1;
constexpr std::size_t kSheetFrameBytes = 9 + 6 * kTableJointCount;
constexpr float kDistanceStepM = 1e-4F;
constexpr std::uint16_t kNoDistance = 0xFFFF;

void write_sheet_frames(const std::vector<PointFrame>& frames, ByteWriter& writer) {
  writer.write<std::uint32_t>(frames.size());
  for (const PointFrame& frame : frames) {
    writer.write<std::uint8_t>(frame.clip);
    writer.write<std::int32_t>(frame.number);
    writer.write<std::uint32_t>(frame.present.to_ulong());
    Eigen::AlignedBox3f box;
    for (std::size_t j = 0; j < kTableJointCount; ++j) {
      if (frame.present[j]) box.extend(frame.points[j]);
    }
    for (std::size_t j = 0; j < kTableJointCount; ++j) {
      for (int axis = 0; axis < 3; ++axis) {
        const float meters =
            frame.present[j] ? frame.points[j][axis] - (axis == 1 ? 0 : box.center()[axis]) : 0;
        writer.write<std::int16_t>(round_to_int(1000 * std::clamp(meters, -32.0F, 32.0F)));
      }
    }
  }
}

std::vector<PointFrame> read_sheet_frames(ByteReader& reader) {
  const std::size_t count = std::min<std::size_t>(reader.read<std::uint32_t>(), 1 << 20);
  ByteReader own(reader.read_bytes(count * kSheetFrameBytes));
  std::vector<PointFrame> frames(reader.has_failed() ? 0 : count);
  for (PointFrame& frame : frames) {
    frame.clip = own.read<std::uint8_t>();
    frame.number = own.read<std::int32_t>();
    frame.present = own.read<std::uint32_t>();
    for (Eigen::Vector3f& point : frame.points) {
      for (float& meters : point) meters = static_cast<float>(own.read<std::int16_t>()) / 1000;
    }
  }
  return frames;
}

void write_pair(const ComparedPair& pair, ByteWriter& writer) {
  writer.write<std::uint16_t>(pair.a);
  writer.write<std::uint16_t>(pair.b);
  writer.write<std::uint16_t>(std::isfinite(pair.distance_m)
                                  ? round_to_int(std::min(pair.distance_m, 6.0F) / kDistanceStepM)
                                  : kNoDistance);
}

ComparedPair read_pair(ByteReader& reader) {
  ComparedPair pair;
  pair.a = reader.read<std::uint16_t>();
  pair.b = reader.read<std::uint16_t>();
  if (const auto steps = reader.read<std::uint16_t>(); steps != kNoDistance)
    pair.distance_m = static_cast<float>(steps) * kDistanceStepM;
  return pair;
}

bool is_sound(const MatchSheet& sheet) {
  const auto has_clip = [&](const PointFrame& frame) {
    return frame.clip < std::ssize(sheet.clips);
  };
  const auto is_inside = [&](const ComparedPair& pair) {
    return pair.a < sheet.a.size() && pair.b < sheet.columns().size();
  };
  return sheet.threshold_m > 0 && sheet.threshold_m < 1e3F && !sheet.overview.cells.empty() &&
         std::ranges::all_of(sheet.a, has_clip) && std::ranges::all_of(sheet.b, has_clip) &&
         std::ranges::all_of(sheet.overview.cells.pixels(), is_inside) &&
         std::ranges::all_of(sheet.matches, is_inside);
}

}  // namespace

std::string write_match_sheet(const MatchSheet& sheet) {
  std::string payload;
  ByteWriter writer(payload);
  writer.write<std::uint8_t>(kSheetVersion);
  writer.write<float>(sheet.threshold_m);
  write_clip_names(sheet.clips, writer);
  write_sheet_frames(sheet.a, writer);
  write_sheet_frames(sheet.b, writer);
  writer.write<std::uint16_t>(sheet.overview.step_a);
  writer.write<std::uint16_t>(sheet.overview.step_b);
  for (const ComparedPair& pair : sheet.overview.cells.pixels()) write_pair(pair, writer);
  writer.write<std::uint8_t>(sheet.matches.size());
  for (const ComparedPair& pair : sheet.matches) write_pair(pair, writer);
  return payload;
}

Result<MatchSheet> read_match_sheet(std::string_view payload) {
  const Error damaged{"its similarity matrix is damaged"};
  ByteReader reader(payload);
  if (const int version = reader.read<std::uint8_t>(); version > kSheetVersion)
    return Error{fmt::format("its similarity matrix has version {}. Update telemesh", version)};
  MatchSheet sheet;
  sheet.threshold_m = reader.read<float>();
  sheet.clips = read_clip_names(reader);
  sheet.a = read_sheet_frames(reader);
  sheet.b = read_sheet_frames(reader);
  MatrixOverview& overview = sheet.overview;
  overview.step_a = reader.read<std::uint16_t>();
  overview.step_b = reader.read<std::uint16_t>();
  if (overview.step_a == 0 || overview.step_b == 0) return damaged;
  const std::size_t rows = (sheet.a.size() + overview.step_a - 1) / overview.step_a;
  const std::size_t columns = (sheet.columns().size() + overview.step_b - 1) / overview.step_b;
  if (std::max(rows, columns) > MatchSheet::kLargestSide) return damaged;
  overview.cells.resize(static_cast<int>(columns), static_cast<int>(rows));
  for (ComparedPair& pair : overview.cells.pixels()) pair = read_pair(reader);
  sheet.matches.resize(reader.read<std::uint8_t>());
  for (ComparedPair& pair : sheet.matches) pair = read_pair(reader);
  if (reader.has_failed() || !is_sound(sheet)) return damaged;
  return sheet;
}

}  // namespace telemesh
