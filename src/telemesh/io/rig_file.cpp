#include "telemesh/io/rig_file.h"

#include <algorithm>
#include <set>
#include <utility>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"
#include "telemesh/io/json_value.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

constexpr std::string_view kRigFormat = "telemesh-rig";

Lens parse_lens(const JsonValue& value) {
  Lens lens;
  lens.width = value["width"].whole_number_within(1, kLargestImageSide);
  lens.height = value["height"].whole_number_within(1, kLargestImageSide);
  lens.fx = value["fx"].number_within(0, 1e6);
  lens.fy = value["fy"].number_within(0, 1e6);
  lens.cx = value["cx"].number_within(-1e6, 1e6);
  lens.cy = value["cy"].number_within(-1e6, 1e6);
  if (!has_usable_focal_length(lens)) {
    value.fail("has a focal length far too short for its image. Give fx and fy in pixels.");
  }
  if (value.has("distortion")) {
    const std::vector<JsonValue> terms = value["distortion"].items();
    if (!terms.empty() && terms.size() != 4 && terms.size() != 5 && terms.size() != 8) {
      value["distortion"].fail("must be k1 k2 p1 p2 [k3 [k4 k5 k6]]: 4, 5 or 8 numbers.");
    }
    std::ranges::transform(terms, lens.distortion.begin(), &JsonValue::number);
  }
  const std::string model = value.has("model") ? to_lower(value["model"].text()) : "opencv";
  if (model == "rational6kt") {
    lens.model = LensModel::kRational6Kt;
  } else if (model != "opencv") {
    value["model"].fail(R"(must be "opencv" or "rational6kt".)");
  }
  if (lens.model == LensModel::kRational6Kt && value.has("distortion_center")) {
    const std::vector<JsonValue> center = value["distortion_center"].items();
    if (center.size() != 2) value["distortion_center"].fail("must be two numbers.");
    lens.distortion_center = {center[0].number(), center[1].number()};
  }
  if (value.has("max_radius")) lens.max_radius = value["max_radius"].number_within(0, 100);
  return lens;
}

Camera parse_camera(const JsonValue& item, const std::string& file) {
  Camera camera;
  camera.name = item["name"].text();
  if (camera.name.empty() || camera.name == "." || camera.name == ".." ||
      camera.name.find_first_of(std::string_view("/\0", 2)) != std::string::npos) {
    item["name"].fail("must be the name of a folder in the take.");
  }
  const JsonValue value(item.json(), fmt::format("{}: {}", file, camera.name));
  if (value.has("color")) camera.color = parse_lens(value["color"]);
  if (value.has("depth") || !camera.color) {
    camera.depth = parse_lens(value["depth"]);
    camera.depth_unit_m = value["depth_unit_m"].number();
  } else {
    camera.depth = *camera.color;
  }
  if (camera.depth_unit_m <= 0 || camera.depth_unit_m > 0.05) {
    value["depth_unit_m"].fail(
        fmt::format("is {}.\nIt is the metres in one step of depth: 0.001 for millimetres.",
                    camera.depth_unit_m));
  }
  if (value.has("color_from_depth")) {
    camera.color_from_depth = parse_rigid(value["color_from_depth"]);
    if (const double baseline = camera.color_from_depth.translation().norm(); baseline > 1.5) {
      value["color_from_depth"].fail(fmt::format(
          "puts the lenses {:.4g} m apart.\nIs it in millimetres? Give translations in metres.",
          baseline));
    }
  }
  if (value.has("world_from_depth")) {
    camera.world_from_depth = parse_rigid(value["world_from_depth"]);
    if (const double distance = camera.world_from_depth->translation().norm(); distance > 100) {
      value["world_from_depth"].fail(
          fmt::format("puts the camera {:.0f} m from the origin.\nIs the rig in millimetres? Give "
                      "translations in metres.",
                      distance));
    }
  }
  if (value.has("clock_offset_us")) {
    camera.clock_offset_us = std::llround(value["clock_offset_us"].number_within(-9e15, 9e15));
  }
  return camera;
}

void store_lens(const Lens& lens, OrderedJson& json) {
  json.update({{"width", lens.width},
               {"height", lens.height},
               {"fx", lens.fx},
               {"fy", lens.fy},
               {"cx", lens.cx},
               {"cy", lens.cy}});
  for (const char* key : {"distortion", "model", "distortion_center", "max_radius"})
    json.erase(key);
  if (lens.is_distorted()) json["distortion"] = lens.distortion;
  if (lens.model == LensModel::kRational6Kt) {
    json["model"] = "rational6kt";
    json["distortion_center"] = {lens.distortion_center.x(), lens.distortion_center.y()};
  }
  if (lens.max_radius > 0) json["max_radius"] = lens.max_radius;
}

OrderedJson matrix_rows(const Eigen::Isometry3d& rigid) {
  OrderedJson rows;
  for (int r = 0; r < 4; ++r) rows.push_back({rigid(r, 0), rigid(r, 1), rigid(r, 2), rigid(r, 3)});
  return rows;
}

void store_camera(const Camera& camera, OrderedJson& json) {
  json["name"] = camera.name;
  json["depth_unit_m"] = camera.depth_unit_m;
  store_lens(camera.depth, json["depth"]);
  if (camera.color) {
    store_lens(*camera.color, json["color"]);
  } else {
    json.erase("color");
  }
  for (const char* key : {"color_from_depth", "world_from_depth", "clock_offset_us"})
    json.erase(key);
  if (!camera.color_from_depth.matrix().isIdentity(0)) {
    json["color_from_depth"] = matrix_rows(camera.color_from_depth);
  }
  if (camera.world_from_depth) json["world_from_depth"] = matrix_rows(*camera.world_from_depth);
  if (camera.clock_offset_us != 0) json["clock_offset_us"] = camera.clock_offset_us;
}

/// Indents like dump(2), but keeps a list of numbers on one line, so that matrices can be read.
std::string lay_out(const OrderedJson& json, const std::string& indent) {
  const auto dump = [](const OrderedJson& value) {
    return value.dump(-1, ' ', false, OrderedJson::error_handler_t::replace);
  };
  if (!json.is_structured() || json.empty()) return dump(json);
  std::vector<std::string> parts;
  for (const auto& item : json.items()) {
    parts.push_back((json.is_object() ? dump(item.key()) + ": " : "") +
                    lay_out(item.value(), indent + "  "));
  }
  if (json.is_array() && json[0].is_number()) return fmt::format("[{}]", fmt::join(parts, ", "));
  const std::string_view brackets = json.is_object() ? "{}" : "[]";
  const std::string separator = ",\n" + indent + "  ";
  return fmt::format("{0}\n{1}  {2}\n{1}{3}", brackets[0], indent, fmt::join(parts, separator),
                     brackets[1]);
}

}  // namespace

Rig read_rig(const std::filesystem::path& path) {
  return parse_rig(read_text_file(path), path.string());
}

Rig parse_rig(const std::string& text, const std::string& file) {
  const OrderedJson json = parse_json(text, file);
  const JsonValue root(json, file);
  if (root["format"].text() != kRigFormat) {
    root["format"].fail(fmt::format("must be \"{}\". Is this another program's file?", kRigFormat));
  }
  if (const int version = root["version"].whole_number_within(1, 1'000'000);
      version > kRigVersion) {
    root.fail(fmt::format("has version {}, but this telemesh reads up to {}. Update telemesh.",
                          version, kRigVersion));
  }
  Rig rig{{}, json.dump()};
  std::set<std::string> names;
  for (const JsonValue& item : root["cameras"].items()) {
    rig.cameras.push_back(parse_camera(item, file));
    if (!names.insert(rig.cameras.back().name).second) {
      root.fail(fmt::format("has two cameras named {}. Rename one.", rig.cameras.back().name));
    }
  }
  if (rig.cameras.empty()) root["cameras"].fail("is empty. List at least one camera.");
  return rig;
}

std::string format_rig(const Rig& rig) {
  OrderedJson json =
      rig.source_json.empty() ? OrderedJson::object() : OrderedJson::parse(rig.source_json);
  json["format"] = kRigFormat;
  json["version"] = kRigVersion;
  const OrderedJson earlier = std::exchange(json["cameras"], OrderedJson::array());
  for (const Camera& camera : rig.cameras) {
    OrderedJson entry = OrderedJson::object();
    for (const OrderedJson& candidate : earlier) {
      if (candidate.value("name", "") == camera.name) entry = candidate;
    }
    store_camera(camera, entry);
    json["cameras"].push_back(entry);
  }
  return lay_out(json, "") + "\n";
}

}  // namespace telemesh
