#include <gtest/gtest.h>
#include <set>

#include "support/bending_bar.h"
#include "support/made_models.h"
#include "telemesh/codec/cage_codec.h"
#include "telemesh/codec/spectral_frame.h"
#include "telemesh/codec/split_coding.h"
#include "telemesh/core/random.h"
#include "telemesh/deformation/half_contractions.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/geometry/triangle_index.h"

namespace telemesh {
namespace {

/// A corner's vertex in the source, its texture coordinates in steps, and its material.
using CornerFacts = std::array<long, 4>;

/// Each from its least corner.
std::multiset<std::array<CornerFacts, 3>> faces_with_looks(
    const Model& model, std::span<const std::uint32_t> sources = {}) {
  std::multiset<std::array<CornerFacts, 3>> faces;
  for (std::size_t t = 0; t < model.triangles.size(); ++t) {
    std::array<CornerFacts, 3> face;
    for (std::size_t c = 0; c < 3; ++c) {
      const std::uint32_t v = model.triangles[t][c];
      const Eigen::Vector2f uv =
          ProgressiveLayout::kUvSteps * model.uvs.values[model.uvs.indices(model.triangles)[t][c]];
      face[c] = {sources.empty() ? v : sources[v], std::lround(uv.x()), std::lround(uv.y()),
                 model.triangle_materials.empty() ? 0 : model.triangle_materials[t]};
    }
    std::ranges::rotate(face, std::ranges::min_element(face));
    if (face[0][0] != face[1][0] && face[1][0] != face[2][0] && face[2][0] != face[0][0])
      faces.insert(face);
  }
  return faces;
}

/// In two levels.
ProgressiveModel through_levels(const Progression& progression) {
  ProgressiveModel sent(progression.layout);
  ProgressiveModel received(progression.layout);
  const std::span<const VertexSplit> splits = progression.splits;
  for (const auto level :
       {splits.first(splits.size() / 3 + 1), splits.subspan(splits.size() / 3 + 1)})
    EXPECT_TRUE(decode_splits(encode_splits(level, sent), splits.size(), 65536, received));
  return received;
}

TEST(ProgressiveModels, AnyTrianglesComeBackWithTheirWindingsSeamsAndMaterials) {
  for (std::uint32_t seed = 0; seed < 40; ++seed) {
    const Model model =
        seed == 0 ? bumpy_torus(30, 20) : triangle_soup(seed, 5 + 3 * seed, 4 + seed * (seed % 7));
    const Progression progression = contract_model(model, 14, serial_executor());
    const Model back = through_levels(progression).model_of(progression.splits.size());
    ASSERT_EQ(faces_with_looks(back, progression.sources), faces_with_looks(model)) << seed;
    for (std::size_t v = 0; v < back.positions.size(); ++v)
      ASSERT_LE((back.positions[v] - model.positions[progression.sources[v]]).cwiseAbs().maxCoeff(),
                0.53F * progression.layout.step);
  }
}

TEST(ProgressiveModels, EachLevelOfATorusIsAClosedTorusNearTheWholeOne) {
  const Model torus = bumpy_torus(60, 30);
  const ProgressiveModel model = through_levels(contract_model(torus, 14, serial_executor()));
  for (const std::size_t count : {128, 512}) {
    // The bumps' height, and twice the tube's sag under an even triangle.
    const float area = 4 * std::numbers::pi_v<float> * std::numbers::pi_v<float> * 0.4F;
    const float bound = 0.03F + 2 * (0.385F * area / static_cast<float>(count)) / (2 * 0.4F);
    const Mesh level = bare_mesh_of(model.model_of(count));
    EXPECT_TRUE(analyze_topology(level).is_closed_manifold()) << count;
    EXPECT_EQ(analyze_topology(level).genus, 1);
    const TriangleIndex index(level);
    for (const Eigen::Vector3f& position : torus.positions)
      ASSERT_LT(index.distance(position), bound) << count;
  }
}

TEST(ProgressiveModels, ACloudsFirstPointsAreSpreadOverItAndAllKeepTheirColours) {
  Model cloud = square_bar(6, 60);
  cloud.triangles.clear();
  for (const Eigen::Vector3f& position : cloud.positions)
    cloud.colors.values.emplace_back(position.y(), 0, 1, 1);
  const ProgressiveModel model = through_levels(contract_model(cloud, 14, serial_executor()));
  std::set<int> tenths;
  for (const Eigen::Vector3f& position : model.positions().first(30))
    tenths.insert(static_cast<int>(9.99F * position.y()));
  EXPECT_EQ(tenths.size(), 10U);
  const Model back = model.model_of(cloud.positions.size());
  for (std::size_t v = 0; v < back.positions.size(); ++v)
    ASSERT_NEAR(back.colors.values[v].x(), back.positions[v].y(), 0.0021);
}

TEST(ProgressiveModels, ALevelThatIsCutOffIsRefusedAndAChangedOneLeavesAModelWithoutFault) {
  const Progression progression = contract_model(bumpy_torus(8, 5), 14, serial_executor());
  ProgressiveModel sent(progression.layout);
  const std::string bytes = encode_splits(progression.splits, sent);
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    ProgressiveModel cut(progression.layout);
    EXPECT_FALSE(decode_splits(bytes.substr(0, at), 40, 0, cut)) << at;
    ProgressiveModel changed(progression.layout);
    std::ignore = decode_splits(std::string(bytes).replace(at, 1, "\x5A"), 40, 0, changed);
    Model model = changed.model_of(changed.size());
    model.triangle_materials.clear();
    EXPECT_FALSE(find_fault(model)) << at;
  }
}

SpectralFrame swinging_frame(int number) {
  SpectralFrame frame{.object = std::string(32, 'o'),
                      .placement = {number, -5, 0, 32768, 900 * number, 0, 30'000'000},
                      .light_triples = 10};
  Random random(7);
  for (int i = 0; i < 300; ++i)
    frame.coefficients.push_back(static_cast<std::int32_t>(
        2e4 / std::pow(i + 1, 1.3) * std::sin(0.2 * number + 7 * random.uniform())));
  return frame;
}

TEST(SpectralFrames, ComeBackExactlyWithAKeyEachSecondAndLessBetween) {
  SpectralEncoder encoder;
  SpectralDecoder full;
  SpectralDecoder light;
  std::vector<std::size_t> sizes;
  for (int number = 0; number < 65; ++number) {
    SpectralFrame frame = swinging_frame(number);
    if (number > 62) frame.corrections = {0, 0, 0, 5, -70'000, 0};
    const std::string bytes = encoder.encode(frame, {.timestamp_us = 33'333 * number});
    const Message message = *read_message(bytes);
    EXPECT_EQ(message.header.is_key, number % 30 == 0 || number == 63) << number;
    ASSERT_EQ(*full.decode(message), frame) << number;
    sizes.push_back(message.payload.size());
    frame.coefficients.resize(30);
    frame.corrections.clear();
    ASSERT_EQ(*light.decode(*read_message(light_spectral_message(message))), frame) << number;
  }
  // A sine is a sum of its last two values, so little but rounding is left.
  EXPECT_LT(sizes[20], sizes[0] / 2);
}

TEST(SpectralFrames, OneThatIsCutOffOrLacksItsKeyIsRefused) {
  SpectralEncoder encoder;
  const std::string key = encoder.encode(swinging_frame(0), {});
  const std::string next = encoder.encode(swinging_frame(1), {.timestamp_us = 1});
  EXPECT_FALSE(SpectralDecoder().decode(*read_message(next)));
  const Message whole = *read_message(key);
  const std::size_t light_size = light_spectral_message(whole).size() - MessageHeader::kSize;
  for (std::size_t size = 0; size < whole.payload.size(); ++size) {
    SpectralDecoder decoder;
    EXPECT_EQ(decoder.decode({whole.header, whole.payload.substr(0, size)}).ok(),
              size == light_size)
        << size;
  }
}

TEST(CageMessages, ComeBackAndAreRefusedWhenCutOff) {
  const CageState state{
      std::string(32, 'c'), {{3, {1, 2, 3}}}, {{3, 4'000'000'000}, {9, 1}}, {1, 7}};
  const std::string payload = write_cage_message(state, {}).substr(MessageHeader::kSize);
  EXPECT_EQ(*read_cage_state(payload), state);
  for (std::size_t size = 0; size < payload.size(); ++size)
    EXPECT_FALSE(read_cage_state(payload.substr(0, size)));
  const Mesh box = bare_mesh_of(square_bar(1, 1));
  const std::string bytes = write_cage(box);
  EXPECT_EQ(read_cage(bytes)->triangles, box.triangles);
  for (std::size_t size = 0; size < bytes.size(); ++size)
    EXPECT_FALSE(read_cage(bytes.substr(0, size)));
}

}  // namespace
}  // namespace telemesh
