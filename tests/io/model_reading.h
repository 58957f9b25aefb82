#pragma once

#include <gtest/gtest.h>

#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/io/model_mesh.h"
#include "telemesh/io/model_reader.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {

/// Reads files that a test spells out.
class ModelReading : public testing::Test {
 protected:
  void put(std::string_view name, std::string_view bytes) const {
    std::filesystem::create_directories((folder / name).parent_path());
    spill(folder / name, bytes);
  }

  Model read(std::string_view name, std::string_view bytes, const ModelReadOptions& options = {}) {
    put(name, bytes);
    warnings.clear();
    return read_model(folder / name, warnings, options);
  }

  std::string refusal(std::string_view name, std::string_view bytes) {
    return refusal_of([&] { read(name, bytes); });
  }

  Mesh shape_of(const Model& model) { return mesh_of(model, warnings); }

  static std::string png(const Rgb& color = {250, 0, 0}) {
    return encode_png(ColorImage(2, 2, color));
  }

  /// With the first `from` replaced.
  static std::string with(std::string text, std::string_view from, std::string_view to) {
    return text.replace(text.find(from), from.size(), to);
  }

  static std::string utf16(std::string_view ascii) {
    std::string bytes = "\xFF\xFE";
    for (const char c : ascii) bytes += {c, '\0'};
    return bytes;
  }

  template <typename Value>
  static std::string bytes_of(std::initializer_list<Value> values) {
    return {reinterpret_cast<const char*>(values.begin()), values.size() * sizeof(Value)};
  }

  template <typename Value>
  static const Value& at_corner(const Attribute<Value>& attribute, const Model& model,
                                std::size_t triangle, std::size_t corner) {
    return attribute.values.at(attribute.indices(model.triangles).at(triangle)[corner]);
  }

  static void expect_box(const Model& model, const Eigen::Vector3f& min,
                         const Eigen::Vector3f& max) {
    const Eigen::AlignedBox3f box = bounding_box(model.positions);
    EXPECT_LT((box.min() - min).norm() + (box.max() - max).norm(), 1e-4)
        << box.min().transpose() << " to " << box.max().transpose();
  }

  ScratchFolder folder;
  std::vector<std::string> warnings;
};

}  // namespace telemesh
