#include "telemesh/io/stl_reader.h"

#include <cstring>

#include "telemesh/animation/model_polygons.h"
#include "telemesh/core/distinct_values.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/io/input_file.h"
#include "telemesh/io/word_scanner.h"

namespace telemesh {

namespace {

constexpr std::size_t kStlHeaderBytes = 84;
constexpr std::size_t kStlFacetBytes = 50;

/// Materialise's files say "COLOR=" and clear the top bit of a coloured facet; VisCAM's set it.
void add_stl_colors(const std::vector<std::uint16_t>& codes, std::string_view header,
                    Model& model) {
  const std::size_t at = header.substr(0, 76).find("COLOR=");
  const bool is_materialise = at != std::string_view::npos;
  const auto has_color = [&](std::uint16_t code) { return (code >= 0x8000) != is_materialise; };
  if (std::ranges::none_of(codes, [&](std::uint16_t code) { return code != 0 && has_color(code); }))
    return;
  Eigen::Vector4f plain = Eigen::Vector4f::Ones();
  for (int c = 0; c < 3 && is_materialise; ++c)
    plain[c] = static_cast<float>(static_cast<unsigned char>(header[at + 6 + c])) / 255;
  DistinctValues<Eigen::Vector4f> colors;
  for (const std::uint16_t code : codes) {
    Eigen::Vector4f color = plain;
    for (int c = 0; c < 3 && has_color(code); ++c)
      color[is_materialise ? c : 2 - c] = static_cast<float>((code >> (5 * c)) & 31) / 31;
    const std::uint32_t number = colors.number_of(color);
    model.colors.corners.push_back({number, number, number});
  }
  model.colors.values = std::move(colors).take();
}

Model read_binary_stl(const InputFile& file, std::string_view header, std::size_t count) {
  constexpr std::size_t kFacetsAtOnce = 1 << 16;
  Model model;
  model.triangles.resize(count);
  std::vector<std::uint16_t> codes(count);
  DistinctValues<Eigen::Vector3f> positions;
  for (std::size_t first = 0; first < count; first += kFacetsAtOnce) {
    const std::string bytes = file.read(kStlHeaderBytes + first * kStlFacetBytes,
                                        std::min(kFacetsAtOnce, count - first) * kStlFacetBytes);
    for (std::size_t i = 0; i < bytes.size() / kStlFacetBytes; ++i) {
      for (std::size_t c = 0; c < 3; ++c) {
        Eigen::Vector3f position;
        std::memcpy(position.data(), &bytes[i * kStlFacetBytes + 12 * (c + 1)], 12);
        model.triangles[first + i][c] = positions.number_of(position + Eigen::Vector3f::Zero());
      }
      std::memcpy(&codes[first + i], &bytes[i * kStlFacetBytes + 48], 2);
    }
  }
  model.positions = std::move(positions).take();
  add_stl_colors(codes, header, model);
  return model;
}

Model read_text_stl(const std::filesystem::path& path) {
  Model model;
  DistinctValues<Eigen::Vector3f> positions;
  std::vector<std::uint32_t> corners;
  std::vector<PolygonFan> fans;
  bool is_in_solid = false;
  for_each_text_line(path, [&](std::string_view line, std::size_t number) {
    WordScanner words(line);
    for (std::string word = to_lower(words.next()); !word.empty(); word = to_lower(words.next())) {
      if (word == "solid" || word == "endsolid") {
        is_in_solid = word == "solid";
        // The solid's name may be any word, but some files are all one line.
        if (to_lower(words.rest().substr(0, 1000)).find("outer loop") == std::string::npos) return;
      } else if (word == "endloop") {
        add_polygon(corners, model, fans);
        corners.clear();
      } else if (word == "vertex") {
        Eigen::Vector3f position;
        for (float& coordinate : position) {
          const std::string_view text = words.next();
          coordinate = static_cast<float>(parse_printed_number(text).value_or(NAN)) + 0.0F;
          if (std::isfinite(coordinate)) continue;
          throw InputError(
              "{}, line {}: the coordinate \"{}\" is not a finite number. The file is cut off or "
              "damaged.",
              path.string(), number, printable(text, 40));
        }
        corners.push_back(positions.number_of(position));
      }
    }
  });
  if (is_in_solid)
    throw InputError("{} is cut off: it has no \"endsolid\". Copy it again.", path.string());
  model.positions = std::move(positions).take();
  recut_concave(fans, model);
  return model;
}

}  // namespace

Model read_stl(const std::filesystem::path& path) {
  const InputFile file(path);
  const std::string start = file.read(0, 1024);
  std::uint32_t count = 0;
  if (start.size() >= kStlHeaderBytes) std::memcpy(&count, &start[80], 4);
  const std::uint64_t size = kStlHeaderBytes + std::uint64_t{count} * kStlFacetBytes;
  // Binary files begin with "solid" too, but hold zeros.
  const std::string text = to_lower(normalize_text(start));
  if (size != file.size() && trim(text).starts_with("solid") &&
      text.find('\0') == std::string::npos)
    return read_text_stl(path);
  if (size > file.size()) {
    throw InputError("{} is cut off or damaged: its count of {} is larger than its {} can hold.",
                     path.string(), count_of(count, "triangle"), count_of(file.size(), "byte"));
  }
  return read_binary_stl(file, start, count);
}

}  // namespace telemesh
