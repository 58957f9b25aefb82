#pragma once

#include "telemesh/codec/model_coding.h"
#include "telemesh/codec/quantization.h"

namespace telemesh {

inline constexpr std::uint8_t kModelBitstreamVersion = 1;

/// A coded model has a byte for this many vertices, and for this many triangles, if need be as
/// padding. So a few bytes cannot ask for much memory.
inline constexpr std::size_t kModelElementsPerByte = 256;

/// The bits of an index into `count` things.
inline int index_bits(std::size_t count) {
  return static_cast<int>(std::bit_width(std::max<std::size_t>(count, 2) - 1));
}

/// What the plain bits of a coded model start with.
struct ModelLayout {
  ModelCodec codec = ModelCodec::kTfan;
  bool keeps_order = false;
  std::uint32_t vertices = 0;
  std::uint32_t triangles = 0;
  /// 0 for an attribute that is not there.
  AttributeBits bits = {};
  QuantizationCube position_cube = {};
  QuantizationCube uv_cube = {};
  bool has_opacity = false;
  int joint_bits = 0;
  bool has_triangle_materials = false;
  bool has_rig = false;
  /// Positions are a point cloud's, in Z order.
  bool has_sorted_points = false;

  /// The decoder fails on a field that is impossible.
  template <bool IsEncoding>
  void code(RangeCoder<IsEncoding>& coder) {
    codec = static_cast<ModelCodec>(coder.plain(static_cast<std::uint32_t>(codec), 2));
    for (bool* flag :
         {&keeps_order, &has_opacity, &has_triangle_materials, &has_rig, &has_sorted_points}) {
      *flag = coder.flag(*flag);
    }
    vertices = coder.number(vertices);
    triangles = coder.number(triangles);
    for (int* count : {&bits.position, &bits.normal, &bits.uv, &bits.color, &bits.weight}) {
      *count = static_cast<int>(coder.plain(*count, 5));
      if (*count != 0 && (*count < AttributeBits::kFewest || *count > AttributeBits::kMost))
        coder.fail();
    }
    if (bits.weight != 0) joint_bits = 1 + static_cast<int>(coder.plain(joint_bits - 1, 4));
    code_cube(coder, position_cube, 3);
    if (bits.uv != 0) code_cube(coder, uv_cube, 2);
    if (codec > ModelCodec::kTfan || bits.position == 0 ||
        (has_sorted_points && (triangles > 0 || keeps_order)))
      coder.fail();
  }

 private:
  template <bool IsEncoding>
  static void code_cube(RangeCoder<IsEncoding>& coder, QuantizationCube& cube, int lanes) {
    for (int lane = 0; lane < lanes; ++lane) cube.corner[lane] = coder.real(cube.corner[lane]);
    cube.side = coder.real(cube.side);
    if (!cube.is_finite()) coder.fail();
  }
};

}  // namespace telemesh
