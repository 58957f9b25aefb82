#include "telemesh/codec/model_codec.h"

#include <gmock/gmock.h>

#include "support/made_models.h"
#include "support/model_round_trip.h"
#include "support/resource_caps.h"
#include "support/test_files.h"
#include "telemesh/codec/binarization.h"
#include "telemesh/codec/model_layout.h"

namespace telemesh {

namespace {

using testing::HasSubstr;

constexpr std::array kAllCodecs = {ModelCodec::kQbcr, ModelCodec::kSva, ModelCodec::kTfan};

/// A torus with every part that a model can have.
Model furnished_torus() {
  Model model = bumpy_torus(24, 12);
  for (const Eigen::Vector3f& position : model.positions) {
    const float share = (position.x() + 1.5F) / 3;
    model.colors.values.emplace_back(share, 1 - share, 0.25F, 1);
    model.weights.push_back({{1, 0, 0, 0}, {share, 1 - share, 0, 0}});
  }
  model.images = {{"skin é.png", std::string("\x89PNG\0\xff", 6)}};
  model.materials = {{.name = "skin",
                      .base_color = {0.1F, 0.2F, 0.3F, 0.5F},
                      .metallic = 0.7F,
                      .alpha_mode = AlphaMode::kBlend,
                      .is_unlit = true,
                      .images = {}},
                     {}};
  model.materials[0].image(TextureRole::kNormal) = 0;
  for (std::size_t t = 0; t < model.triangles.size(); ++t)
    model.triangle_materials.push_back(t < 200 ? 1 : 0);
  Skeleton skeleton =
      *Skeleton::create({{"root", {}, {}}, {"tip", 0, {.translation = {0, 0.3F, 0}}}});
  const std::vector<Eigen::Affine3f> binds = bind_at_rest(skeleton);
  const JointTrack track{1,
                         {{0, 0.1}, {{0, 0, 0}, {0, 1, 0}}},
                         {{0, 0.1},
                          {Eigen::Quaternionf::Identity(), Eigen::Quaternionf(0.6F, 0, 0.8F, 0)},
                          Interpolation::kStep},
                         {}};
  model.rig = ModelRig{std::move(skeleton), binds, {{"wave", {track}}}};
  return model;
}

std::string refusal_of_coding(const Model& model, const ModelCoding& coding = {}) {
  const Result<CodedModel> coded = encode_model(model, coding);
  return coded ? "" : coded.error().message;
}

TEST(ModelCodec, RandomSoupsComeBackWithEveryCodecAndAnyBits) {
  for (std::uint32_t seed = 0; seed < 120; ++seed) {
    const Model soup =
        triangle_soup(seed, 1 + seed * 7 % 90, seed % 10 == 9 ? 0 : 1 + seed * 13 % 300);
    const auto bits = [&](std::uint32_t step) { return static_cast<int>(4 + seed * step % 18); };
    for (const ModelCodec codec : kAllCodecs) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", codec " << static_cast<int>(codec));
      expect_round_trip(soup, {.codec = codec,
                               .bits = {bits(1), bits(5), bits(7), bits(11), bits(13)},
                               .keeps_order = seed % 7 < 3});
    }
  }
}

TEST(ModelCodec, EveryPredictionGoesWithEveryBinarization) {
  for (const Model& model :
       {furnished_torus(), triangle_soup(7, 40, 120), triangle_soup(1, 200, 0)}) {
    for (const ModelCodec codec : {ModelCodec::kSva, ModelCodec::kTfan}) {
      std::set<std::string> streams;
      for (std::size_t p = 0; p < kPredictionNames.size(); ++p) {
        for (std::size_t b = 0; b < kBinarizationNames.size(); ++b) {
          SCOPED_TRACE(testing::Message() << kPredictionNames[p] << ", " << kBinarizationNames[b]);
          streams.insert(expect_round_trip(model, {.codec = codec,
                                                   .prediction = static_cast<Prediction>(p),
                                                   .binarization = static_cast<Binarization>(b)}));
        }
      }
      EXPECT_EQ(streams.size(), kPredictionNames.size() * kBinarizationNames.size());
    }
  }
}

TEST(ModelCodec, BinarizationsTakeTheBitsThatTheirDefinitionsSay) {
  const auto bits_of = [](Binarization binarization, const std::vector<std::uint32_t>& values) {
    RangeEncoder coder;
    with_numbers(coder, binarization, [&](NumberCoder<true>& numbers) {
      for (const std::uint32_t value : values) numbers.number(value, 0, 0);
    });
    return coder.bits();
  };
  EXPECT_EQ(bits_of(Binarization::kFixedLength, {0, 1, 100}), 5 + 3 * 7);
  EXPECT_EQ(bits_of(Binarization::kBpc, {0, 1, 100}), 4 + 4 + (4 + 6));
  EXPECT_EQ(bits_of(Binarization::kFourBit, {0, 7, 8, 100}), 4 + 4 + 8 + 12);
  EXPECT_LT(bits_of(Binarization::kArithmetic, std::vector<std::uint32_t>(1000, 5000)), 150);
}

TEST(ModelCodec, EachCodecAndPredictionBeatsTheSimplerOneOnASurface) {
  const Model torus = bumpy_torus(80, 40);
  const auto size_with = [&](const ModelCoding& coding) {
    return expect_round_trip(torus, coding).size();
  };
  EXPECT_LT(size_with({.codec = ModelCodec::kSva}), size_with({.codec = ModelCodec::kQbcr}));
  EXPECT_LT(size_with({}), size_with({.codec = ModelCodec::kSva}));
  const auto positions_with = [&](Prediction prediction) {
    return encode_model(torus, {.prediction = prediction})->sizes.positions;
  };
  EXPECT_LT(positions_with(Prediction::kDifferential), positions_with(Prediction::kNone));
  EXPECT_LT(positions_with(Prediction::kParallelogram), positions_with(Prediction::kDifferential));
  EXPECT_LT(positions_with(Prediction::kFitted), positions_with(Prediction::kParallelogram));
  // Tutte's count of planar triangulations gives 3.24 bits a vertex.
  EXPECT_LT(8.0 * encode_model(torus)->sizes.connectivity, 3.24 * torus.positions.size());
}

TEST(ModelCodec, AFanOfManyTrianglesAndAPileOfEqualOnesComeBack) {
  Model model = triangle_soup(0, 20'000, 0);
  for (std::uint32_t v = 1; v + 1 < 20'000; ++v) {
    model.triangles.push_back(v % 7 == 0 ? Triangle{0, v + 1, v} : Triangle{0, v, v + 1});
    model.triangles.push_back({0, 1, 2});
  }
  expect_round_trip(model, {});
}

TEST(ModelCodec, NothingAPointAndAFlatGridComeBack) {
  Model grid = bumpy_torus(200, 200);
  std::ranges::fill(grid.positions, Eigen::Vector3f(1, 2, 3));
  grid.normals = {};
  grid.uvs = {};
  for (const ModelCodec codec : kAllCodecs) {
    for (const Model& model : {Model(), triangle_soup(0, 1, 0), grid})
      expect_round_trip(model, {.codec = codec});
  }
}

TEST(ModelCodec, ARigComesBackExactly) {
  const Model model = furnished_torus();
  const ModelRig rig = *decode_model(expect_round_trip(model, {}))->rig;
  ASSERT_EQ(rig.skeleton.size(), 2U);
  EXPECT_EQ(rig.skeleton.joints()[1].name, "tip");
  EXPECT_EQ(rig.skeleton.joints()[1].parent, 0U);
  EXPECT_EQ(rig.skeleton.joints()[1].rest.translation, Eigen::Vector3f(0, 0.3F, 0));
  EXPECT_EQ(rig.joint_from_mesh[1].matrix(), model.rig->joint_from_mesh[1].matrix());
  const JointTrack& track = rig.clips.at(0).tracks.at(0);
  EXPECT_EQ(track.joint, 1U);
  EXPECT_THAT(track.rotation.times_s, testing::ElementsAre(0, 0.1));
  EXPECT_EQ(track.rotation.values[1].coeffs(), Eigen::Vector4f(0, 0.8F, 0, 0.6F));
  EXPECT_EQ(track.rotation.interpolation, Interpolation::kStep);
  EXPECT_EQ(track.translation.values[1], Eigen::Vector3f::UnitY());
}

TEST(ModelCodec, AnErrorBoundPicksTheFewestBitsThatKeepIt) {
  const Model torus = bumpy_torus(60, 30);
  for (const double bound : {0.05, 0.002, 0.00003}) {
    const std::string bytes = encode_model(torus, {.max_error = bound, .keeps_order = true})->bytes;
    const Model back = *decode_model(bytes);
    double worst = 0;
    for (std::size_t v = 0; v < torus.positions.size(); ++v) {
      worst = std::max<double>(worst, (back.positions[v] - torus.positions[v]).norm());
    }
    EXPECT_LE(worst, bound);
    EXPECT_GT(std::sqrt(3.0) * read_model_header(bytes)->position_step, bound);
  }
  EXPECT_THAT(refusal_of_coding(torus, {.max_error = 1e-9}), HasSubstr("Allow a larger error"));
}

TEST(ModelCodec, AStillVertexStaysPutInSharedBounds) {
  Model model = bumpy_torus(10, 10);
  const ModelCoding coding{.keeps_order = true,
                           .bounds = {Eigen::Vector3f::Constant(-3), Eigen::Vector3f::Constant(3)}};
  const Eigen::Vector3f before = decode_model(encode_model(model, coding)->bytes)->positions[5];
  model.positions[0].x() = 2.9F;
  EXPECT_EQ(decode_model(encode_model(model, coding)->bytes)->positions[5], before);
}

TEST(ModelCodec, FaultsAndImpossibleOptionsAreNamed) {
  Model model = bumpy_torus(4, 4);
  EXPECT_THAT(refusal_of_coding(model, {.bits = {.uv = 22}}), HasSubstr("not 22"));
  EXPECT_THAT(
      refusal_of_coding(model, {.codec = ModelCodec::kQbcr, .prediction = Prediction::kXor}),
      HasSubstr("Use sva or tfan"));
  model.positions[0].x() = -3e38F;
  model.positions[1].x() = 3e38F;
  EXPECT_THAT(refusal_of_coding(model), HasSubstr("astray"));
  model.triangles[3][1] = 16;
  EXPECT_THAT(refusal_of_coding(model), HasSubstr("out of range"));
}

TEST(ModelCodec, CodesNothingThatADecoderWouldRefuse) {
  // The triangles alone take 1611 MB.
  const ResourceCaps caps(1700);
  Model model;
  model.positions = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};
  model.triangles.assign(kMostModelElements + 1, {0, 1, 2});
  EXPECT_THAT(refusal_of_coding(model), HasSubstr("134217728 vertices"));
}

TEST(ModelCodec, EveryTruncationIsRefusedAndNoDamageGivesAFault) {
  std::mt19937 random(3);
  for (const ModelCodec codec : kAllCodecs) {
    const std::string bytes =
        encode_model(triangle_soup(17, 12, 20), {.codec = codec, .keeps_order = true})->bytes;
    for (std::size_t size = 0; size < bytes.size(); ++size)
      EXPECT_FALSE(decode_model(bytes.substr(0, size))) << size;
    const std::string whole = encode_model(furnished_torus(), {.codec = codec})->bytes;
    for (int round = 0; round < 400; ++round) {
      std::string damaged = round % 2 == 0 ? bytes : whole;
      damaged[random() % damaged.size()] ^= static_cast<char>(1 + random() % 255);
      const Result<Model> model = decode_model(damaged);
      EXPECT_TRUE(model ? !find_fault(*model) : !model.error().message.empty());
    }
  }
}

TEST(ModelCodec, StreamsOfVersionOneStillDecode) {
  // Every codec, prediction and binarisation on furnished_torus(), in order, as blocks.
  const std::string golden = slurp(golden_file("models-v1.bin"));
  const Model model = furnished_torus();
  std::size_t count = 0;
  for (ByteReader reader(golden); !reader.rest().empty(); ++count) {
    const Result<Model> back = decode_model(reader.read_block());
    ASSERT_TRUE(back) << count << ": " << back.error().message;
    ASSERT_EQ(back->triangles, model.triangles);
    EXPECT_TRUE(back->materials == model.materials &&
                back->triangle_materials == model.triangle_materials);
    EXPECT_EQ(back->rig->clips.at(0).name, "wave");
    for (std::uint32_t corner = 0; corner < 3 * model.triangles.size(); ++corner) {
      const std::uint32_t v = model.triangles[corner / 3][corner % 3];
      ASSERT_LT((back->positions[v] - model.positions[v]).norm(), 0.003) << count;
      ASSERT_GT(back->normals.values[v].dot(model.normals.values[v]), 0.995) << count;
      ASSERT_LT((back->colors.values[v] - model.colors.values[v]).norm(), 0.02) << count;
      ASSERT_NEAR(back->weights[v].weights[1], model.weights[v].weights[0], 0.01) << count;
      ASSERT_LT((back->uvs.values[back->uvs.corners[corner / 3][corner % 3]] -
                 model.uvs.values[model.uvs.corners[corner / 3][corner % 3]])
                    .norm(),
                0.003)
          << count;
    }
  }
  EXPECT_EQ(count, 9U);
  const Result<Model> cloud = decode_model(slurp(golden_file("cloud-v1.bin")));
  ASSERT_TRUE(cloud);
  ASSERT_EQ(cloud->positions.size(), model.positions.size());
  for (const Eigen::Vector3f& position : model.positions) {
    EXPECT_TRUE(std::ranges::any_of(
        cloud->positions, [&](const auto& point) { return (point - position).norm() < 0.003; }));
  }
}

TEST(ModelCodec, CountsAreCheckedBeforeAnythingIsAllocated) {
  RangeEncoder coder;
  ModelLayout{.vertices = 100'000'000, .triangles = 100'000'000}.code(coder);
  const std::string claim = std::string("\1\0\0\0\0", 5) + coder.finish().plain;
  EXPECT_THAT(decode_model(claim).error().message, HasSubstr("more than its"));
  std::string bytes = encode_model(bumpy_torus(10, 10))->bytes;
  EXPECT_THAT(decode_model(bytes, 150).error().message, HasSubstr("at most 150"));
  bytes[0] = 2;
  EXPECT_THAT(decode_model(bytes).error().message, HasSubstr("Update telemesh"));
}

}  // namespace

}  // namespace telemesh
