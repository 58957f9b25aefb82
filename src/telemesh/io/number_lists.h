#pragma once

#include <fmt/compile.h>

#include <Eigen/Core>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/animation/model.h"
#include "telemesh/animation/model_colors.h"

namespace telemesh {

/// How a text format writes a list of tuples.
struct ListStyle {
  std::string_view open = {};
  std::string_view between_numbers = " ";
  std::string_view close = {};
  std::string_view between_tuples = " ";
};

/// The first `width` numbers of each value, with the fewest digits that give the same again.
template <typename Value>
std::string number_list(const std::vector<Value>& values, int width, const ListStyle& style = {}) {
  std::string text;
  for (const Value& value : values) {
    if (!text.empty()) text += style.between_tuples;
    text += style.open;
    for (int i = 0; i < width; ++i) {
      if (i > 0) text += style.between_numbers;
      fmt::format_to(std::back_inserter(text), FMT_COMPILE("{}"), value[i]);
    }
    text += style.close;
  }
  return text;
}

/// A material's colour, as the formats from before glTF have it.
inline std::string srgb_text(const Eigen::Vector3f& linear) {
  const Eigen::Vector3f color = srgb_of(linear);
  return fmt::format("{:.6g} {:.6g} {:.6g}", color.x(), color.y(), color.z());
}

/// The texture coordinates for a format in which (0, 0) is the bottom left corner of the image.
inline std::vector<Eigen::Vector2f> uvs_from_bottom(const Model& model) {
  std::vector<Eigen::Vector2f> uvs = model.uvs.values;
  for (Eigen::Vector2f& uv : uvs) uv.y() = 1 - uv.y();
  return uvs;
}

}  // namespace telemesh
