#include "telemesh/broadcast/mesh_broadcaster.h"

#include <random>

#include "support/ball_take.h"
#include "support/refusal.h"
#include "telemesh/broadcast/frame_decoder.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/playback/camera_blend.h"

namespace telemesh {
namespace {

const ReconstructionOptions kCoarse = {.resolution = 5, .bounds = {}, .correct_colors = false};

/// A sender of a ball before a bright green room.
class BallSender : public testing::Test {
 protected:
  std::vector<std::string> send(int number, const TrackSet& tracks) {
    broadcaster.cut(reconstructor.reconstruct(views), views, number);
    std::vector<std::string> messages;
    broadcaster.encode({.number = number, .timestamp_us = default_timestamp_us(number)}, tracks,
                       [&](std::string message) { messages.push_back(std::move(message)); });
    return messages;
  }

  /// The numbers of the key frames among the first `count`.
  std::vector<int> keys_among(int count) {
    std::vector<int> keys;
    for (int number = 0; number < count; ++number) {
      if (read_message_header(send(number, {Track::kMesh})[0])->is_key) keys.push_back(number);
    }
    return keys;
  }

  std::vector<Camera> cameras = camera_ring(4);
  std::vector<CameraFrame> views =
      film(cameras, {ball({0, 0, 0}, kTakeBallRadiusM), nullptr, take_ball_color});
  Survey survey = survey_frames(cameras, views, kCoarse);
  Reconstructor reconstructor{cameras, survey, kCoarse};
  MeshBroadcaster broadcaster{cameras, survey, {}, serial_executor()};
};

TEST_F(BallSender, EveryTrackGivesTheClosedBallInItsColours) {
  const std::vector<std::string> messages =
      send(0, {Track::kMesh, Track::kMeshLight, Track::kMeshJpeg, Track::kMeshJpegLight});
  ASSERT_EQ(messages.size(), 4U);
  for (const std::string& bytes : messages) {
    const Message message = *read_message(bytes);
    FrameDecoder decoder;
    ASSERT_TRUE(decoder.decode(message));
    const Mesh mesh = decoder.painted({Appearance::kVertexColors});
    EXPECT_TRUE(analyze_topology(mesh).is_closed_manifold());
    EXPECT_EQ(mesh.positions.size() < broadcaster.frame().surface->crossings.size() / 3,
              is_light_track(message.header.track));
    for (std::size_t v = 0; v < mesh.positions.size(); ++v) {
      // No camera sees the poles.
      if (std::abs(mesh.positions[v].y()) > 0.2F) continue;
      ASSERT_NEAR(mesh.positions[v].norm(), kTakeBallRadiusM, 0.006);
      for (int c = 0; c < 3; ++c) {
        ASSERT_NEAR(mesh.colors[v][c], take_ball_color(mesh.positions[v])[c], 14)
            << name_of(message.header.track);
      }
    }
  }
}

TEST_F(BallSender, NoByteDependsOnAPixelOutsideTheMask) {
  const TrackSet all = {Track::kMesh, Track::kMeshLight, Track::kMeshJpeg};
  const std::vector<std::string> before_green = send(0, all);
  std::mt19937 random(3);
  for (CameraFrame& view : views) {
    for (std::size_t i = 0; i < view.mask.pixels().size(); ++i) {
      if (!is_masked(view.mask.pixels()[i]))
        view.color.pixels()[i] = {static_cast<std::uint8_t>(random()), 0, 255};
    }
  }
  broadcaster.restart();
  EXPECT_EQ(send(0, all), before_green);
}

TEST_F(BallSender, AGroupLastsASecond) {
  EXPECT_THAT(keys_among(65), testing::ElementsAre(0, 30, 60));
}

TEST_F(BallSender, ATrackThatIsAskedForMidwayBeginsWithAKey) {
  keys_among(3);
  const std::vector<std::string> messages = send(3, {Track::kMesh, Track::kMeshLight});
  EXPECT_FALSE(read_message_header(messages.at(0))->is_key);
  EXPECT_TRUE(read_message_header(messages.at(1))->is_key);
  EXPECT_FALSE(FrameDecoder().decode(*read_message(messages[0])));
  EXPECT_TRUE(FrameDecoder().decode(*read_message(messages[1])));
}

TEST_F(BallSender, APerformerWhoLeavesTheTilesGetsNewOnes) {
  views = film(cameras, {ball({-0.2F, 0, 0}, 0.1F), nullptr, take_ball_color});
  keys_among(2);
  views = film(cameras, {ball({0.2F, 0, 0}, 0.1F), nullptr, take_ball_color});
  EXPECT_TRUE(read_message_header(send(2, {Track::kMesh})[0])->is_key);
}

TEST_F(BallSender, AnEmptyStageIsAnEmptyFrame) {
  views = film(cameras, {ball({0, 50, 0}, kTakeBallRadiusM), nullptr, take_ball_color});
  for (const std::string& bytes : send(0, {Track::kMesh, Track::kMeshLight})) {
    FrameDecoder decoder;
    EXPECT_TRUE(decoder.decode(*read_message(bytes)));
    EXPECT_THAT(decoder.painted().triangles, testing::IsEmpty());
  }
}

TEST_F(BallSender, TheShadersWeightsFavourTheCameraThatFacesAVertex) {
  send(0, {Track::kMesh});
  const Mesh mesh = triangulate(*broadcaster.frame().surface);
  CameraBlend blend;
  blend.compute(mesh, *broadcaster.frame().layout);
  for (std::size_t v = 0; v < mesh.positions.size(); ++v) {
    for (std::size_t k = 0; k < cameras.size(); ++k) {
      const float facing =
          mesh.positions[v].normalized().dot(cameras[k].depth_viewpoint().center().normalized());
      const int weight = blend.weights()[4 * v + k];
      ASSERT_TRUE(facing > 0.95F ? weight > 200 : facing > 0 || weight == 0)
          << facing << " " << weight;
    }
  }
}

TEST_F(BallSender, DamageThatPassesTheChecksumNeverCrashesTheDecoder) {
  const std::vector<std::string> messages = send(0, {Track::kMesh, Track::kMeshJpeg});
  std::mt19937 random(11);
  FrameDecoder decoder;
  int errors = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const Message whole = *read_message(messages[trial % 2]);
    std::string payload(whole.payload);
    for (int i = 0; i < 3; ++i)
      payload[random() % (trial % 4 < 2 ? 500 : payload.size())] = static_cast<char>(random());
    if (decoder.decode({whole.header, payload})) {
      EXPECT_EQ(decoder.painted({Appearance::kVertexColors}).positions.size(),
                decoder.shape().positions.size());
    } else {
      ++errors;
    }
  }
  EXPECT_GT(errors, 40);
}

TEST(TrackEncoder, KeepsToItsBitRateHoweverShortTheGroups) {
  constexpr int kLimit = 1'000'000;
  const Surface nothing;
  MosaicLayout layout{320, 240, {{0, 0, camera_at({0, 0, 2}).depth_viewpoint()}}};
  layout.tiles[0].viewpoint.lens.height = 240;
  ColorImage noise(320, 240);
  std::mt19937 random(5);
  TrackEncoder encoder({.video = {10, kLimit}}, serial_executor());
  std::size_t bytes = 0;
  for (int number = 0; number < 120; ++number) {
    for (Rgb& pixel : noise.pixels()) pixel.fill(static_cast<std::uint8_t>(100 + random() % 40));
    if (number % 6 == 0) encoder.restart();
    encoder.encode({&nothing, &layout, &noise},
                   {.number = number, .timestamp_us = default_timestamp_us(number)}, {Track::kMesh},
                   [&](const std::string& message) { bytes += message.size(); });
  }
  EXPECT_THAT(8.0 * static_cast<double>(bytes) / 4,
              testing::AllOf(testing::Gt(0.3 * kLimit), testing::Lt(1.15 * kLimit)));
}

}  // namespace

}  // namespace telemesh
