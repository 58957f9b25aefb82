#include <fmt/format.h>
#include <numeric>

#include "telemesh/codec/model_codec.h"
#include "telemesh/codec/model_fittings.h"
#include "telemesh/codec/model_layout.h"
#include "telemesh/codec/point_coding.h"
#include "telemesh/codec/seam_coding.h"
#include "telemesh/codec/shared_vertices.h"
#include "telemesh/codec/triangle_fans.h"
#include "telemesh/codec/value_coding.h"

namespace telemesh {

namespace {

/// The fewest bits with which no vertex moves further than `max_error`.
Result<int> bits_for_error(const QuantizationCube& cube, double max_error) {
  const double rounding = std::ldexp(
      static_cast<double>(cube.corner.abs().max((cube.corner + cube.side).abs()).maxCoeff()), -24);
  const auto error_with = [&](int bits) {
    return std::sqrt(3.0) * (cube.step(bits) / 2 + rounding);
  };
  for (int bits = AttributeBits::kFewest; bits <= AttributeBits::kMost; ++bits) {
    if (error_with(bits) <= max_error) return bits;
  }
  return Error{
      fmt::format("an error of at most {:g} cannot be promised: the most bits, {}, give {:.3g} for "
                  "a model of this size. Allow a larger error",
                  max_error, AttributeBits::kMost, error_with(AttributeBits::kMost))};
}

Status check_coding(const ModelCoding& coding) {
  const AttributeBits& bits = coding.bits;
  for (const int count : {bits.position, bits.normal, bits.uv, bits.color, bits.weight}) {
    if (count < AttributeBits::kFewest || count > AttributeBits::kMost) {
      return Error{fmt::format("an attribute takes from {} to {} bits, not {}",
                               AttributeBits::kFewest, AttributeBits::kMost, count)};
    }
  }
  if (coding.codec == ModelCodec::kQbcr &&
      (coding.prediction.value_or(Prediction::kNone) != Prediction::kNone ||
       coding.binarization.value_or(Binarization::kFixedLength) != Binarization::kFixedLength)) {
    return Error{
        "qbcr is quantisation alone, with no prediction and a fixed length. Use sva or tfan for "
        "the others"};
  }
  return {};
}

/// All but the counts, and what quantising tells.
Result<ModelLayout> plan_layout(const Model& model, const ModelCoding& coding) {
  if (Status status = check_coding(coding); !status) return status.error();
  if (std::optional<Error> fault = find_fault(model)) return *fault;
  if (std::max(model.positions.size(), model.triangles.size()) > kMostModelElements) {
    return Error{
        fmt::format("a model may have {} vertices and as many triangles. Split or simplify it",
                    kMostModelElements)};
  }
  ModelLayout layout{.codec = coding.codec,
                     .keeps_order = coding.keeps_order || coding.codec == ModelCodec::kQbcr,
                     .triangles = static_cast<std::uint32_t>(model.triangles.size()),
                     .bits = coding.bits,
                     .position_cube = cube_around<3>(model.positions, coding.bounds),
                     .uv_cube = cube_around<2>(model.uvs.values),
                     .has_triangle_materials = !model.triangle_materials.empty(),
                     .has_rig = model.rig.has_value()};
  if (!layout.position_cube.is_finite() || !layout.uv_cube.is_finite()) {
    return Error{"its coordinates span too much to be quantised. Is a vertex far astray?"};
  }
  if (coding.max_error) {
    const Result<int> bits = bits_for_error(layout.position_cube, *coding.max_error);
    if (!bits) return bits.error();
    layout.bits.position = *bits;
  }
  if (model.normals.empty()) layout.bits.normal = 0;
  if (model.uvs.empty()) layout.bits.uv = 0;
  if (model.colors.empty()) layout.bits.color = 0;
  if (model.weights.empty()) layout.bits.weight = 0;
  layout.has_sorted_points =
      model.triangles.empty() && !layout.keeps_order && !coding.prediction && !coding.binarization;
  return layout;
}

std::vector<std::uint32_t> first_numbers(std::size_t count) {
  std::vector<std::uint32_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

std::size_t count_used_vertices(const Model& model) {
  std::vector<std::uint8_t> is_used(model.positions.size());
  for (const Triangle& triangle : model.triangles) {
    for (const std::uint32_t vertex : triangle) is_used[vertex] = 1;
  }
  return static_cast<std::size_t>(std::ranges::count(is_used, 1));
}

class ModelEncoder {
 public:
  ModelEncoder(const Model& model, const ModelCoding& coding, const ModelLayout& layout)
      : model_(model), coding_(coding), layout_(layout) {}

  CodedModel run() {
    const AttributeBits& bits = layout_.bits;
    const ValueTable colors =
        bits.color == 0 ? ValueTable() : quantize_colors(model_.colors.values, bits.color);
    const SkinTables skin = quantize_skin(model_.weights, bits.weight);
    layout_.has_opacity = colors.lanes == 4;
    layout_.joint_bits = skin.joints.bits;
    layout_.vertices = static_cast<std::uint32_t>(layout_.keeps_order || model_.triangles.empty()
                                                      ? model_.positions.size()
                                                      : count_used_vertices(model_));
    layout_.code(coder_);
    count_bytes();

    ModelSizes& sizes = result_.sizes;
    write_connectivity();
    sizes.connectivity = count_bytes();
    write_positions();
    sizes.positions = count_bytes();
    if (bits.normal != 0)
      write_attribute(ValueKind::kNormal, quantize_normals(model_.normals.values, bits.normal),
                      model_.normals.corners);
    sizes.normals = count_bytes();
    if (bits.uv != 0)
      write_attribute(ValueKind::kUv, quantize_in<2>(layout_.uv_cube, model_.uvs.values, bits.uv),
                      model_.uvs.corners);
    sizes.uvs = count_bytes();
    if (bits.color != 0) write_attribute(ValueKind::kColor, colors, model_.colors.corners);
    sizes.colors = count_bytes();
    if (bits.weight != 0) {
      write_vertex_values(ValueKind::kOther, skin.joints);
      write_vertex_values(ValueKind::kOther, skin.weights);
    }
    sizes.weights = count_bytes();
    code_materials(coder_, model_.materials);
    if (layout_.has_triangle_materials) write_triangle_materials();
    sizes.materials = count_bytes();
    write_order();
    sizes.order = count_bytes();
    if (model_.rig) code_rig(coder_, *model_.rig);
    sizes.rig = count_bytes();
    code_images(coder_, model_.images);
    sizes.images = model_.images.empty() ? 0 : count_bytes();
    return finish();
  }

 private:
  [[nodiscard]] bool is_packed() const { return layout_.codec == ModelCodec::kQbcr; }

  /// Since the last call.
  std::size_t count_bytes() {
    const auto total = static_cast<std::size_t>(coder_.bits() / 8);
    return total - std::exchange(counted_, total);
  }

  void pack(const std::vector<Triangle>& triangles, std::size_t count) {
    const int bits = index_bits(count);
    for (const Triangle& triangle : triangles) {
      for (const std::uint32_t index : triangle) coder_.plain(index, bits);
    }
  }

  void pack(const ValueTable& table) {
    for (const Eigen::Array4i& row : table.rows) {
      for (int lane = 0; lane < table.lanes; ++lane) coder_.plain(row[lane], table.bits);
    }
  }

  void write_connectivity() {
    const std::size_t vertices = model_.positions.size();
    if (is_packed()) return pack(model_.triangles, vertices);
    traced_ = layout_.codec == ModelCodec::kTfan
                  ? encode_triangle_fans(coder_, model_.triangles, vertices)
                  : encode_shared_vertices(coder_, model_.triangles, vertices,
                                           coding_.binarization.value_or(Binarization::kBpc));
    if (traced_.vertex_sources.size() == layout_.vertices) return;
    std::vector<bool> is_used(vertices);
    for (const std::uint32_t source : traced_.vertex_sources) is_used[source] = true;
    for (std::uint32_t source = 0; source < vertices; ++source) {
      if (!is_used[source]) traced_.vertex_sources.push_back(source);
    }
  }

  void write_positions() {
    positions_ = quantize_in<3>(layout_.position_cube, model_.positions, layout_.bits.position);
    if (is_packed()) return pack(positions_);
    if (layout_.has_sorted_points) {
      traced_.vertex_sources = encode_sorted_points(coder_, positions_);
      return;
    }
    positions_ = positions_.gather(traced_.vertex_sources);
    write_values(ValueKind::kPosition, traced_.mesh, positions_);
  }

  void write_values(ValueKind kind, const CornerMesh& mesh, const ValueTable& table) {
    encode_values(coder_, {kind, mesh, &traced_.mesh, &positions_}, table, coding_);
  }

  void write_vertex_values(ValueKind kind, const ValueTable& table) {
    if (is_packed()) return pack(table);
    write_values(kind, traced_.mesh, table.gather(traced_.vertex_sources));
  }

  /// For each vertex of the input its row, if its corners all have the same value.
  [[nodiscard]] std::optional<std::vector<std::uint32_t>> rows_without_seams(
      const ValueTable& table, const std::vector<Triangle>& corners) const {
    std::vector<std::uint32_t> rows(model_.positions.size(), kNoIndex);
    for (std::size_t t = 0; t < corners.size(); ++t) {
      for (std::size_t k = 0; k < 3; ++k) {
        std::uint32_t& row = rows[model_.triangles[t][k]];
        if (row != kNoIndex && (table.rows[row] != table.rows[corners[t][k]]).any()) return {};
        row = corners[t][k];
      }
    }
    std::ranges::replace(rows, kNoIndex, 0U);
    return rows;
  }

  void write_attribute(ValueKind kind, const ValueTable& table,
                       const std::vector<Triangle>& corners) {
    if (corners.empty()) {
      coder_.flag(false);
      return write_vertex_values(kind, table);
    }
    if (const auto rows = rows_without_seams(table, corners))
      return write_attribute(kind, table.gather(*rows), {});
    coder_.flag(true);
    if (is_packed()) {
      pack(corners, coder_.number(static_cast<std::uint32_t>(table.rows.size())));
      return pack(table);
    }
    std::vector<Triangle> rows;
    rows.reserve(corners.size());
    for (const std::uint32_t first : traced_.corner_sources) {
      rows.push_back({at_corner(corners, first), at_corner(corners, next_corner(first)),
                      at_corner(corners, previous_corner(first))});
    }
    const SeamedMesh seamed = encode_seams(coder_, traced_.mesh, rows, table);
    write_values(kind, seamed.mesh, table.gather(seamed.sources));
  }

  void write_triangle_materials() {
    if (is_packed()) {
      const int bits = index_bits(model_.materials.size());
      for (const std::uint16_t material : model_.triangle_materials) coder_.plain(material, bits);
      return;
    }
    std::vector<std::uint16_t> materials;
    for (const std::uint32_t corner : traced_.corner_sources)
      materials.push_back(model_.triangle_materials[corner / 4]);
    code_triangle_materials(coder_, traced_.mesh, model_.materials.size(), materials);
  }

  void write_order() {
    if (!layout_.keeps_order || is_packed() || model_.triangles.empty()) return;
    const auto write = [&](const CornerMesh& mesh, const std::vector<std::uint32_t>& sources,
                           std::size_t count, auto part) {
      ValueTable table{1, index_bits(count)};
      table.rows.reserve(sources.size());
      for (const std::uint32_t source : sources)
        table.rows.emplace_back(static_cast<std::int32_t>(part(source)), 0, 0, 0);
      encode_values(coder_, {ValueKind::kOther, mesh}, table, {.codec = layout_.codec});
    };
    write(traced_.mesh, traced_.vertex_sources, layout_.vertices,
          [](std::uint32_t vertex) { return vertex; });
    if (layout_.codec != ModelCodec::kTfan) return;
    write({}, traced_.corner_sources, layout_.triangles,
          [](std::uint32_t corner) { return corner / 4; });
    write({}, traced_.corner_sources, 3, [](std::uint32_t corner) { return corner % 4; });
  }

  CodedModel finish() {
    const RangeEncoder::Streams streams = coder_.finish();
    std::string& bytes = result_.bytes;
    bytes.reserve(5 + streams.arithmetic.size() + streams.plain.size());
    ByteWriter writer(bytes);
    writer.write<std::uint8_t>(kModelBitstreamVersion);
    writer.write_block(streams.arithmetic);
    writer.write_bytes(streams.plain);
    const std::size_t elements = std::max(layout_.vertices, layout_.triangles);
    bytes.resize(
        std::max(bytes.size(), (elements + kModelElementsPerByte - 1) / kModelElementsPerByte));

    if (layout_.keeps_order) {
      result_.vertex_sources = first_numbers(layout_.vertices);
      result_.triangle_sources = first_numbers(layout_.triangles);
    } else {
      result_.vertex_sources = std::move(traced_.vertex_sources);
      result_.triangle_sources = std::move(traced_.corner_sources);
      for (std::uint32_t& source : result_.triangle_sources) source /= 4;
    }
    return std::move(result_);
  }

  const Model& model_;
  const ModelCoding& coding_;
  ModelLayout layout_;
  RangeEncoder coder_;
  TracedMesh traced_;
  ValueTable positions_;
  std::size_t counted_ = 0;
  CodedModel result_;
};

}  // namespace

Result<CodedModel> encode_model(const Model& model, const ModelCoding& coding) {
  const Result<ModelLayout> layout = plan_layout(model, coding);
  if (!layout) return layout.error();
  return ModelEncoder(model, coding, *layout).run();
}

}  // namespace telemesh
