#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/codec/model_coding.h"
#include "telemesh/core/result.h"

namespace telemesh {

/// How many of a coded model's bytes each part takes. The rest are its header.
struct ModelSizes {
  std::size_t connectivity = 0;
  std::size_t positions = 0;
  std::size_t normals = 0;
  std::size_t uvs = 0;
  std::size_t colors = 0;
  std::size_t weights = 0;
  std::size_t order = 0;
  /// With each triangle's choice of them.
  std::size_t materials = 0;
  std::size_t images = 0;
  std::size_t rig = 0;
};

struct CodedModel {
  std::string bytes;
  ModelSizes sizes;
  /// For each vertex that will be decoded, which of the input it is.
  std::vector<std::uint32_t> vertex_sources;
  /// The same for triangles. One may come back starting from another corner.
  std::vector<std::uint32_t> triangle_sources;
};

/// The same faces come back with the same winding, and materials, images and the rig exactly. A
/// vertex's joints may change places. An error for a model with a fault, or for options that do not
/// go together or cannot be met.
Result<CodedModel> encode_model(const Model& model, const ModelCoding& coding = {});

/// What the start of a coded model says.
struct ModelHeader {
  ModelCodec codec = ModelCodec::kTfan;
  std::size_t vertices = 0;
  std::size_t triangles = 0;
  bool keeps_order = false;
  int position_bits = 0;
  /// No coordinate moved by more than half of this.
  double position_step = 0;
};

Result<ModelHeader> read_model_header(std::string_view bytes);

/// How many vertices, and how many triangles, a decoder takes by default.
inline constexpr std::size_t kMostModelElements = std::size_t{1} << 27;

/// Safe on untrusted bytes: counts are checked against the size of the input before anything is
/// allocated, and the model has no fault. Images are not looked into.
Result<Model> decode_model(std::string_view bytes, std::size_t most_elements = kMostModelElements);

}  // namespace telemesh
