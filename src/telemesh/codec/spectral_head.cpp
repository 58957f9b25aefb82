#include "telemesh/codec/spectral_head.h"

#include "telemesh/codec/asset.h"
#include "telemesh/codec/model_codec.h"
#include "telemesh/codec/scaled_numbers.h"
#include "telemesh/codec/vector_bytes.h"

namespace telemesh {
namespace {

constexpr std::string_view kSpectralHeadMark = "TMSO";
constexpr std::string_view kHarmonicsMark = "TMSH";
constexpr std::string_view kVertexOrderMark = "TMSV";
constexpr int kSpectralVersion = 1;

void write_asset_name(const std::string& name, ByteWriter& writer) {
  writer.write<std::uint8_t>(name.size());
  writer.write_bytes(name);
}

std::string read_asset_name(ByteReader& reader) {
  return std::string(reader.read_bytes(reader.read<std::uint8_t>() == 0 ? 0 : Asset::kNameSize));
}

bool is_step(float step) { return step > 0 && step < 1e12F; }

/// Each value is guessed from the node's supports, in whole numbers.
template <typename Coder>
void code_node_harmonics(Coder& coder, const ProgressiveModel& model, NodeHarmonics& harmonics) {
  ScaledNumbers numbers;
  RecentSize weight_size;
  std::vector<RecentSize> sizes(harmonics.values.rows(), RecentSize(64 * ScaledNumbers::kOne, 4));
  for (Eigen::Index j = 0; j < harmonics.values.cols() && !coder.has_failed(); ++j) {
    const int before = j > 0 ? harmonics.weights[j - 1] : 0;
    harmonics.weights[j] = static_cast<std::uint8_t>(std::clamp(
        before + weight_size.code(coder, numbers, harmonics.weights[j] - before), 0, 63));
    // How this node's numbers compare with those of the nodes before it.
    std::uint64_t found = 4 * ScaledNumbers::kOne;
    std::uint64_t guessed = found;
    for (Eigen::Index k = 0; k < harmonics.values.rows(); ++k) {
      std::int64_t sum = ProgressiveModel::kWholeWeight / 2;
      for (const auto& support : model.supports(j))
        sum += std::int64_t{support.whole_weight} * harmonics.values(k, support.vertex);
      const auto mean = static_cast<std::int32_t>(sum >> ProgressiveModel::kWeightBits);
      const auto guess = static_cast<std::uint32_t>(
          std::min<std::uint64_t>(sizes[k].guess() * found / guessed, 1U << 24));
      const std::int32_t rest =
          std::clamp(numbers.code(coder, harmonics.values(k, j) - mean, guess), -65535, 65535);
      found += ScaledNumbers::kOne * static_cast<std::uint64_t>(std::abs(rest)) - found / 16;
      guessed += sizes[k].guess() - guessed / 16;
      sizes[k].learn(rest);
      harmonics.values(k, j) = std::clamp(mean + rest, -32767, 32767);
    }
  }
}

}  // namespace

std::vector<std::string> SpectralHead::assets(bool with_order) const {
  std::vector<std::string> names = levels;
  names.insert(names.begin() + (levels.empty() ? 0 : 1), harmonics);
  // A texture is mostly larger than all but the last level.
  names.insert(names.end() - (levels.size() > 2 ? 1 : 0), images.begin(), images.end());
  if (with_order) names.push_back(order);
  std::erase(names, "");
  return names;
}

Result<std::string> write_spectral_head(const SpectralHead& head) {
  const Result<CodedModel> appearance = encode_model(head.appearance, {.codec = ModelCodec::kQbcr});
  if (!appearance) return appearance.error();
  std::string bytes(kSpectralHeadMark);
  ByteWriter writer(bytes);
  const ProgressiveLayout& layout = head.layout;
  writer.write<std::uint8_t>(kSpectralVersion);
  writer.write<std::uint8_t>((layout.is_cloud ? 1 : 0) | (layout.has_uvs ? 2 : 0) |
                             (layout.has_colors ? 4 : 0) | (head.has_normals ? 8 : 0));
  writer.write<std::uint32_t>(head.vertices);
  write_vector(layout.origin, writer);
  write_vector(head.box.max(), writer);
  for (const float step : {layout.step, head.coefficient_step, head.correction_step})
    writer.write<float>(step);
  writer.write_block(appearance->bytes);
  writer.write<std::uint8_t>(head.levels.size());
  for (const auto& names : {head.levels, head.images, std::vector{head.harmonics, head.order}}) {
    for (const std::string& name : names) write_asset_name(name, writer);
  }
  return bytes + head.first_level;
}

Result<SpectralHead> read_spectral_head(std::string_view bytes) {
  const Error damage{"the description of a deforming object is damaged"};
  ByteReader reader(bytes);
  if (reader.read_bytes(4) != kSpectralHeadMark) return damage;
  if (reader.read<std::uint8_t>() > kSpectralVersion)
    return Error{"a deforming object is of a newer version. Update telemesh"};
  SpectralHead head;
  const int flags = reader.read<std::uint8_t>();
  head.layout = {
      .is_cloud = (flags & 1) != 0, .has_uvs = (flags & 2) != 0, .has_colors = (flags & 4) != 0};
  head.has_normals = (flags & 8) != 0;
  head.vertices = reader.read<std::uint32_t>();
  head.box.min() = head.layout.origin = read_vector(reader);
  head.box.max() = read_vector(reader);
  for (float* step : {&head.layout.step, &head.coefficient_step, &head.correction_step}) {
    if (!is_step(*step = reader.read<float>())) return damage;
  }
  Result<Model> appearance = decode_model(reader.read_block(), 0);
  if (!appearance) return damage;
  head.appearance = *std::move(appearance);
  head.levels.resize(reader.read<std::uint8_t>());
  head.images.resize(head.appearance.images.size());
  for (std::vector<std::string>* names : {&head.levels, &head.images}) {
    for (std::string& name : *names) name = read_asset_name(reader);
  }
  for (std::string* name : {&head.harmonics, &head.order}) *name = read_asset_name(reader);
  head.first_level = reader.rest();
  const bool is_sane =
      (head.box.min().array().abs() < 1e18F).all() && (head.box.max().array().abs() < 1e18F).all();
  if (reader.has_failed() || !is_sane || head.vertices > SpectralHead::kMostVertices) return damage;
  return head;
}

std::string encode_node_harmonics(const NodeHarmonics& harmonics, const ProgressiveModel& model) {
  std::string bytes(kHarmonicsMark);
  ByteWriter writer(bytes);
  writer.write<std::uint16_t>(harmonics.values.cols());
  writer.write<std::uint16_t>(harmonics.values.rows());
  writer.write<std::uint8_t>(harmonics.form);
  BinaryEncoder coder;
  NodeHarmonics copy = harmonics;
  code_node_harmonics(coder, model, copy);
  return bytes + coder.finish();
}

std::size_t node_count_of(std::string_view coded_harmonics) {
  ByteReader reader(coded_harmonics);
  reader.read_bytes(kHarmonicsMark.size());
  return reader.read<std::uint16_t>();
}

Result<NodeHarmonics> decode_node_harmonics(std::string_view bytes, const ProgressiveModel& model) {
  const Error damage{"the harmonics of a deforming object are damaged"};
  ByteReader reader(bytes);
  const bool is_marked = reader.read_bytes(4) == kHarmonicsMark;
  const Eigen::Index nodes = reader.read<std::uint16_t>();
  const Eigen::Index count = reader.read<std::uint16_t>();
  NodeHarmonics harmonics{static_cast<SpectralForm>(reader.read<std::uint8_t>()), {}, {}};
  if (!is_marked || harmonics.form > SpectralForm::kPaper || count < 1 || count > nodes ||
      nodes > NodeHarmonics::kMostNodes || std::cmp_greater(nodes, model.size()) ||
      count * triples_for_each_harmonic(harmonics.form) > NodeHarmonics::kMostTriples) {
    return damage;
  }
  harmonics.values.setZero(count, nodes);
  harmonics.weights.resize(nodes);
  BinaryDecoder coder(reader.rest());
  code_node_harmonics(coder, model, harmonics);
  if (coder.has_failed()) return damage;
  return harmonics;
}

std::string encode_vertex_order(std::span<const std::uint32_t> places) {
  BinaryEncoder coder;
  for (const std::uint32_t place : places)
    coder.code_plain(place, static_cast<int>(std::bit_width(places.size() - 1)));
  return std::string(kVertexOrderMark) + coder.finish();
}

Result<std::vector<std::uint32_t>> decode_vertex_order(std::string_view bytes,
                                                       std::size_t vertices) {
  const Error damage{"the order of a deforming object's vertices is damaged"};
  if (!bytes.starts_with(kVertexOrderMark)) return damage;
  BinaryDecoder coder(bytes.substr(kVertexOrderMark.size()));
  std::vector<std::uint32_t> places(vertices);
  std::vector<bool> is_taken(vertices);
  for (std::uint32_t& place : places) {
    place = coder.code_plain(0, static_cast<int>(std::bit_width(vertices - 1)));
    if (coder.has_failed() || place >= vertices || is_taken[place]) return damage;
    is_taken[place] = true;
  }
  return places;
}

}  // namespace telemesh
