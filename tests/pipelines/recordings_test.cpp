#include <random>

#include "support/ball_take.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/capture/take_source.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/media/opus.h"
#include "telemesh/media/wav_reader.h"
#include "telemesh/pipelines/convert.h"
#include "telemesh/pipelines/describe.h"
#include "telemesh/pipelines/mesh_input.h"
#include "telemesh/pipelines/reconstruct_take.h"

namespace telemesh {
namespace {

/// Has "ball.tmv": 36 frames, so two groups.
class BallRecording : public testing::Test {
 protected:
  void SetUp() override {
    write_ball_take(folder / "take", 36);
    ReconstructJob job;
    job.output = folder / "ball.tmv";
    job.options.resolution = 5;
    reconstruct_take(TakeSource(open_take(folder / "take")), job, default_executor(), silent);
  }

  ConvertReport convert(std::string_view output, RewriteOptions options = {},
                        std::size_t copies = 1) {
    return convert_files(
        {std::vector(copies, folder / "ball.tmv"), folder / output, std::move(options), {}},
        default_executor(), silent);
  }

  Mesh frame_of(std::string_view name, int number) {
    return MeshInput(folder / name, default_executor(), silent, {Appearance::kVertexColors})
        .read(number);
  }

  ScratchFolder folder;
  Progress silent;
};

TEST_F(BallRecording, SeekingGivesWhatPlayingDoes) {
  MeshInput input(folder / "ball.tmv", default_executor(), silent, {Appearance::kVertexColors});
  std::vector<Mesh> played;
  for (const int number : input.frame_numbers()) played.push_back(input.read(number));
  ASSERT_EQ(played.size(), 36U);
  for (const int number : {35, 7, 29, 30, 0, 31, 33}) {
    const Mesh sought = input.read(number);
    EXPECT_EQ(sought.positions, played[number].positions);
    EXPECT_EQ(sought.colors, played[number].colors);
    EXPECT_NEAR(bounding_box(sought.positions).center().x(), take_ball_center(number).x(), 0.003);
  }
}

TEST_F(BallRecording, ACopyIsTheSameStreamAndACutKeepsItsShapesExactly) {
  convert("copy.tmv");
  EXPECT_EQ(std::filesystem::file_size(folder / "copy.tmv"),
            std::filesystem::file_size(folder / "ball.tmv"));
  EXPECT_EQ(convert("cut.tmv", {FrameRanges::between(25, 33), {}, {}}).frames, 8U);
  EXPECT_EQ(frame_of("cut.tmv", 26).positions, frame_of("ball.tmv", 26).positions);
  // From the next key on, the colour is not coded again either.
  EXPECT_EQ(frame_of("cut.tmv", 32).colors, frame_of("ball.tmv", 32).colors);
}

TEST_F(BallRecording, FewerBitsOrNoColourAreFewerBytes) {
  const std::uint64_t whole = convert("copy.tmv").bytes;
  EXPECT_LT(convert("rough.tmv", {{}, {.bits = 7}, {}}).bytes, whole);
  EXPECT_EQ(frame_of("rough.tmv", 3).triangles, frame_of("ball.tmv", 3).triangles);
  EXPECT_LT(convert("clay.tmv", {{}, {.with_color = false}, {}}).bytes, whole);
  EXPECT_THAT(frame_of("clay.tmv", 3).colors, testing::IsEmpty());
}

TEST_F(BallRecording, TwoPerformersStandApartOnOneFloor) {
  convert("two.tmv", {}, 2);
  const Mesh both = frame_of("two.tmv", 0);
  EXPECT_EQ(analyze_topology(both).components, 2U);
  EXPECT_NEAR(bounding_box(both.positions).min().y(), 0, 0.02);
  EXPECT_NEAR(bounding_box(both.positions).sizes().x(), 1.6 + 2 * kTakeBallRadiusM, 0.02);
}

TEST_F(BallRecording, TheToneStartsWithTheFrameThatItDidInTheTake) {
  convert("sound.wav");
  std::vector<std::int16_t> samples(2 * std::size_t{kSoundRate});
  EXPECT_NEAR(static_cast<double>(WavReader(folder / "sound.wav").read(samples)), 1.2 * kSoundRate,
              2);
  const auto onset =
      std::ranges::find_if(samples, [](int sample) { return std::abs(sample) > 6000; });
  EXPECT_NEAR(static_cast<double>(onset - samples.begin()) / kSoundRate, 18 / 30.0, 0.002);
}

TEST_F(BallRecording, ADamagedFrameCostsOnlyTheRestOfItsGroup) {
  std::string bytes = slurp(folder / "ball.tmv");
  bytes[Recording(folder / "ball.tmv").performers()[0].frames[20].offset + 100] ^= 1;
  spill(folder / "ball.tmv", bytes);
  EXPECT_THAT(describe(folder / "ball.tmv", default_executor(), silent).first_problem,
              mentions("ball.tmv", "damaged", "20"));
  EXPECT_EQ(convert("rest.tmv").frames, 26U);
  EXPECT_EQ(describe(folder / "rest.tmv", default_executor(), silent).first_problem, "");
}

/// What `info` finds wrong, whether or not the file opens.
std::string fault_of(const std::filesystem::path& path) {
  Progress silent;
  try {
    return describe(path, serial_executor(), silent).first_problem;
  } catch (const InputError& error) {
    return error.what();
  }
}

TEST(GoldenRecording, OpensWhole) {
  Progress silent;
  EXPECT_EQ(fault_of(golden_file("ball-v1.tmv")), "");
  const Recording recording(golden_file("ball-v1.tmv"));
  EXPECT_EQ(recording.performers()[0].card.name, "ball");
  EXPECT_EQ(recording.performers()[0].sound.size(), 5U);
  MeshInput input(golden_file("ball-v1.tmv"), serial_executor(), silent,
                  {Appearance::kVertexColors});
  ASSERT_THAT(std::vector(input.frame_numbers().begin(), input.frame_numbers().end()),
              testing::ElementsAre(0, 1, 2));
  const Mesh mesh = input.read(2);
  EXPECT_TRUE(analyze_topology(mesh).is_closed_manifold());
  for (std::size_t v = 0; v < mesh.positions.size(); ++v) {
    if (std::abs(mesh.positions[v].y()) > 0.2F) continue;
    ASSERT_NEAR((mesh.positions[v] - take_ball_center(2)).norm(), kTakeBallRadiusM, 0.006);
    ASSERT_NEAR(mesh.colors[v][2], take_ball_color(mesh.positions[v])[2], 14);
  }
}

TEST(GoldenRecording, TruncationAndDamageAnywhereAreReported) {
  const std::string bytes = slurp(golden_file("ball-v1.tmv"));
  const ScratchFolder folder;
  std::mt19937 random(2);
  for (int trial = 0; trial < 300; ++trial) {
    std::string spoiled = bytes;
    const std::size_t at = random() % bytes.size();
    spoiled[at] = static_cast<char>(spoiled[at] ^ (1 + random() % 255));
    if (trial % 2 == 0) spoiled.resize(at);
    spill(folder / "bad.tmv", spoiled);
    ASSERT_THAT(fault_of(folder / "bad.tmv"), mentions("bad.tmv")) << at;
  }
}

}  // namespace

}  // namespace telemesh
