#include <fmt/format.h>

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

/// `places` says where each element goes.
template <typename Value>
void move_to_places(std::vector<Value>& values, const std::vector<std::uint32_t>& places) {
  std::vector<Value> moved(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) moved[places[i]] = values[i];
  values = std::move(moved);
}

class ModelDecoder {
 public:
  static Result<ModelDecoder> open(std::string_view bytes) {
    ByteReader reader(bytes);
    const auto version = reader.read<std::uint8_t>();
    if (version > kModelBitstreamVersion) {
      return Error{
          fmt::format("the model is coded in version {}, and this telemesh reads up to {}. Update "
                      "telemesh, if it is a coded model at all",
                      version, kModelBitstreamVersion)};
    }
    const std::string_view arithmetic = reader.read_block();
    ModelDecoder decoder(RangeDecoder(arithmetic, reader.rest()));
    ModelLayout& layout = decoder.layout_;
    layout.code(decoder.coder_);
    if (version == 0 || reader.has_failed() || decoder.coder_.has_failed()) return damage("header");
    if (std::max(layout.vertices, layout.triangles) >
        std::uint64_t{kModelElementsPerByte} * bytes.size()) {
      return Error{fmt::format(
          "the coded model counts {} vertices and {} triangles, more than its {} bytes can hold",
          layout.vertices, layout.triangles, bytes.size())};
    }
    return decoder;
  }

  [[nodiscard]] const ModelLayout& layout() const { return layout_; }

  Result<Model> run() {
    using Step = void (ModelDecoder::*)();
    constexpr std::array<std::pair<std::string_view, Step>, 9> kSteps = {{
        {"connectivity", &ModelDecoder::read_connectivity},
        {"positions", &ModelDecoder::read_positions},
        {"normals", &ModelDecoder::read_normals},
        {"texture coordinates", &ModelDecoder::read_uvs},
        {"colours", &ModelDecoder::read_colors},
        {"skin weights", &ModelDecoder::read_weights},
        {"materials", &ModelDecoder::read_materials},
        {"order", &ModelDecoder::read_order},
        {"rig or images", &ModelDecoder::read_fittings},
    }};
    for (const auto& [part, step] : kSteps) {
      (this->*step)();
      if (coder_.has_failed()) return damage(part);
    }
    if (std::optional<Error> fault = find_fault(model_))
      return Error{"the coded model is damaged: " + fault->message};
    return std::move(model_);
  }

 private:
  explicit ModelDecoder(const RangeDecoder& coder) : coder_(coder) {}

  static Error damage(std::string_view part) {
    return Error{fmt::format("the coded model is damaged or cut short, in its {}", part)};
  }

  [[nodiscard]] bool is_packed() const { return layout_.codec == ModelCodec::kQbcr; }

  std::vector<Triangle> unpack_triangles(std::size_t count) {
    const int bits = index_bits(count);
    if (!coder_.has_plain_bits(std::uint64_t{3} * bits * layout_.triangles)) return {};
    std::vector<Triangle> triangles(layout_.triangles);
    for (Triangle& triangle : triangles) {
      for (std::uint32_t& index : triangle) index = coder_.plain(0, bits);
    }
    return triangles;
  }

  ValueTable read_values(ValueKind kind, const CornerMesh& mesh, ValueTable table,
                         std::size_t count) {
    if (!is_packed()) {
      decode_values(coder_, {kind, mesh, &mesh_, &positions_}, table, count);
    } else if (coder_.has_plain_bits(std::uint64_t{1} * table.lanes * table.bits * count)) {
      table.rows.assign(count, Eigen::Array4i::Zero());
      for (Eigen::Array4i& row : table.rows) {
        for (int lane = 0; lane < table.lanes; ++lane)
          row[lane] = static_cast<std::int32_t>(coder_.plain(0, table.bits));
      }
    }
    return table;
  }

  ValueTable read_attribute(ValueKind kind, const ValueTable& shape,
                            std::vector<Triangle>& corners) {
    if (!coder_.flag(false)) return read_values(kind, mesh_, shape, layout_.vertices);
    if (is_packed()) {
      const std::size_t count = coder_.number(0);
      corners = unpack_triangles(count);
      return read_values(kind, mesh_, shape, count);
    }
    CornerMesh seamed = decode_seams(coder_, mesh_);
    ValueTable table = read_values(kind, seamed, shape, seamed.first_corners.size());
    corners = std::move(seamed.triangles);
    return table;
  }

  void read_connectivity() {
    if (is_packed()) {
      mesh_.triangles = unpack_triangles(layout_.vertices);
    } else if (layout_.codec == ModelCodec::kTfan) {
      mesh_ = decode_triangle_fans(coder_, layout_.triangles, layout_.vertices);
    } else {
      mesh_ = decode_shared_vertices(coder_, layout_.triangles, layout_.vertices);
    }
  }

  void read_positions() {
    positions_ = {3, layout_.bits.position};
    if (layout_.has_sorted_points) {
      decode_sorted_points(coder_, positions_, layout_.vertices);
    } else {
      positions_ = read_values(ValueKind::kPosition, mesh_, positions_, layout_.vertices);
    }
    model_.positions = dequantize_in<3>(layout_.position_cube, positions_);
  }

  void read_normals() {
    if (layout_.bits.normal == 0) return;
    model_.normals.values = dequantize_normals(
        read_attribute(ValueKind::kNormal, {2, layout_.bits.normal}, model_.normals.corners));
  }

  void read_uvs() {
    if (layout_.bits.uv == 0) return;
    model_.uvs.values = dequantize_in<2>(
        layout_.uv_cube, read_attribute(ValueKind::kUv, {2, layout_.bits.uv}, model_.uvs.corners));
  }

  void read_colors() {
    if (layout_.bits.color == 0) return;
    model_.colors.values = dequantize_colors(
        read_attribute(ValueKind::kColor, {layout_.has_opacity ? 4 : 3, layout_.bits.color},
                       model_.colors.corners));
  }

  void read_weights() {
    if (layout_.bits.weight == 0) return;
    const SkinTables skin{
        read_values(ValueKind::kOther, mesh_, {4, layout_.joint_bits}, layout_.vertices),
        read_values(ValueKind::kOther, mesh_, {4, layout_.bits.weight}, layout_.vertices)};
    if (!coder_.has_failed()) model_.weights = dequantize_skin(skin);
  }

  void read_materials() {
    code_materials(coder_, model_.materials);
    if (!layout_.has_triangle_materials) return;
    if (!is_packed())
      return code_triangle_materials(coder_, mesh_, model_.materials.size(),
                                     model_.triangle_materials);
    model_.triangle_materials.resize(layout_.triangles);
    const int bits = index_bits(model_.materials.size());
    for (std::uint16_t& material : model_.triangle_materials)
      material = static_cast<std::uint16_t>(coder_.plain(0, bits));
  }

  /// `count` numbers below `limit`.
  std::vector<std::uint32_t> read_numbers(const CornerMesh& mesh, std::size_t count,
                                          std::size_t limit) {
    std::vector<std::uint32_t> numbers;
    for (const Eigen::Array4i& row :
         read_values(ValueKind::kOther, mesh, {1, index_bits(limit)}, count).rows) {
      if (numbers.emplace_back(row.x()) >= limit) coder_.fail();
    }
    return numbers;
  }

  std::vector<std::uint32_t> read_permutation(const CornerMesh& mesh, std::size_t count) {
    std::vector<std::uint32_t> places = read_numbers(mesh, count, count);
    std::vector<bool> is_taken(count);
    for (std::size_t i = 0; i < places.size() && !coder_.has_failed(); ++i) {
      if (is_taken[places[i]]) coder_.fail();
      is_taken[places[i]] = true;
    }
    return places;
  }

  void read_order() {
    const bool has_order = layout_.keeps_order && !is_packed() && layout_.triangles > 0;
    const std::vector<std::uint32_t> places =
        has_order ? read_permutation(mesh_, layout_.vertices) : std::vector<std::uint32_t>();
    model_.triangles = std::move(mesh_.triangles);
    mesh_ = {};
    if (!has_order || coder_.has_failed()) return;
    for (Triangle& triangle : model_.triangles) {
      for (std::uint32_t& vertex : triangle) vertex = places[vertex];
    }
    move_to_places(model_.positions, places);
    move_to_places(model_.weights, places);
    if (model_.normals.corners.empty()) move_to_places(model_.normals.values, places);
    if (model_.uvs.corners.empty()) move_to_places(model_.uvs.values, places);
    if (model_.colors.corners.empty()) move_to_places(model_.colors.values, places);
    if (layout_.codec == ModelCodec::kTfan) read_triangle_order();
  }

  void read_triangle_order() {
    const std::vector<std::uint32_t> places = read_permutation({}, layout_.triangles);
    const std::vector<std::uint32_t> turns = read_numbers({}, layout_.triangles, 3);
    if (coder_.has_failed()) return;
    for (auto* list : {&model_.triangles, &model_.normals.corners, &model_.uvs.corners,
                       &model_.colors.corners}) {
      for (std::size_t t = 0; t < list->size(); ++t) {
        Triangle& triangle = (*list)[t];
        std::rotate(triangle.begin(), triangle.end() - turns[t], triangle.end());
      }
      move_to_places(*list, places);
    }
    move_to_places(model_.triangle_materials, places);
  }

  void read_fittings() {
    if (layout_.has_rig) code_rig(coder_, model_.rig.emplace());
    code_images(coder_, model_.images);
  }

  RangeDecoder coder_;
  ModelLayout layout_;
  CornerMesh mesh_;
  ValueTable positions_;
  Model model_;
};

}  // namespace

Result<ModelHeader> read_model_header(std::string_view bytes) {
  const Result<ModelDecoder> decoder = ModelDecoder::open(bytes);
  if (!decoder) return decoder.error();
  const ModelLayout& layout = decoder->layout();
  return ModelHeader{layout.codec,         layout.vertices,
                     layout.triangles,     layout.keeps_order,
                     layout.bits.position, layout.position_cube.step(layout.bits.position)};
}

Result<Model> decode_model(std::string_view bytes, std::size_t most_elements) {
  Result<ModelDecoder> decoder = ModelDecoder::open(bytes);
  if (!decoder) return decoder.error();
  const ModelLayout& layout = decoder->layout();
  most_elements = std::min(most_elements, kMostModelElements);
  if (std::max(layout.vertices, layout.triangles) > most_elements) {
    return Error{
        fmt::format("the model has {} vertices and {} triangles, and at most {} of each are taken "
                    "here. Simplify it",
                    layout.vertices, layout.triangles, most_elements)};
  }
  return decoder->run();
}

}  // namespace telemesh
