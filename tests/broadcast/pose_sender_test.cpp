#include "telemesh/broadcast/pose_sender.h"

#include <gmock/gmock.h>

#include "telemesh/broadcast/recorded_poses.h"
#include "telemesh/codec/pose_codec.h"
#include "telemesh/codec/stored_mesh_codec.h"
#include "telemesh/media/image_codecs.h"

#include "support/doll.h"
#include "support/test_files.h"
namespace telemesh {

namespace {

constexpr Rgb kRedSuit = {200, 40, 40};
constexpr Rgb kBlueSuit = {40, 40, 200};

/// A sender that sees dolls from the front alone, ten times a second.
class PoseStream : public testing::Test {
 protected:
  static PoseSenderOptions small() {
    return {
        .is_live = false, .mesh_interval_us = 800'000, .mesh_bytes = 30'000, .draft_bytes = 12'000};
  }

  /// The people of the last message.
  std::vector<TrackedBody> play(PoseSender& sender, const Doll& doll, int frames,
                                Rgb suit = kRedSuit, const TrackedBody* body = nullptr) {
    const Camera camera = camera_at({0, 0, 3});
    const MosaicLayout layout{256, 256, {{0, 0, camera.depth_viewpoint()}}};
    const ColorImage mosaic(256, 256, suit);
    std::string message;
    for (int i = 0; i < frames; ++i, time_us += 100'000) {
      message =
          sender.add_frame({body != nullptr ? body : &doll.body, 1}, {.timestamp_us = time_us},
                           [&] { return MosaicFrame{&doll.surface, &layout, &mosaic}; });
    }
    return *read_pose_payload(read_message(message)->payload);
  }

  static BodyPose pose_in(const std::shared_ptr<const Asset>& asset) {
    return decode_stored_mesh_head(asset->bytes)->pose;
  }

  /// The full mesh that is stored of a doll.
  Asset mesh_of_doll(const Doll& doll) {
    PoseSender sender(small());
    play(sender, doll, 1);
    return *sender.meshes().back();
  }

  std::int64_t time_us = 0;
  ScratchFolder folder;
};

TEST_F(PoseStream, ADraftComesFirstAndTakesAnotherPoseWithItsUnseenBackColoured) {
  PoseSender sender(small());
  ASSERT_EQ(play(sender, Doll::closed(), 1).size(), 1U);
  const std::shared_ptr<const Asset> draft = sender.most_helpful({});
  ASSERT_TRUE(draft && decode_stored_mesh_head(draft->bytes)->is_draft);
  EXPECT_LE(draft->bytes.size(), 12'000U);
  const std::shared_ptr<const Asset> full = sender.most_helpful({&draft->name, 1});
  EXPECT_LE(full->bytes.size(), 30'000U);
  EXPECT_FALSE(sender.most_helpful({&full->name, 1}, {&draft->name, 1}));

  PoseReceiver receiver;
  EXPECT_TRUE(receiver.show({&Doll::open().body, 1}, 0).empty());
  ASSERT_TRUE(receiver.add_mesh(*draft) && receiver.add_mesh(*full));
  EXPECT_THAT(receiver.take_pruned(), testing::ElementsAre(draft->name));
  const PoseLayer layer = receiver.show({&Doll::open().body, 1}, 1)[0].shown;
  EXPECT_LT(farthest_from(Doll::open().mesh(), layer.positions), 0.04F);
  const auto texture = std::make_shared<ColorImage>(*decode_color(layer.mesh->texture));
  for (const Rgb& color : mesh_of_layer(layer, texture, Appearance::kVertexColors).colors)
    ASSERT_LT((to_vector(color) - to_vector(kRedSuit)).norm(), 10);
}

TEST_F(PoseStream, EachReceiverIsOfferedTheMeshThatItLacksMost) {
  PoseSender sender(small());
  play(sender, Doll::closed(), 5);
  const std::shared_ptr<const Asset> closed = sender.meshes().back();
  play(sender, Doll::open(), 20);
  const std::shared_ptr<const Asset> open = sender.most_helpful({&closed->name, 1});
  ASSERT_TRUE(open);
  EXPECT_TRUE(pose_in(open).rotations[7].isApprox(Doll::open().body.pose.rotations[7]));
  EXPECT_EQ(sender.most_helpful({&open->name, 1}), closed);
  EXPECT_FALSE(sender.most_helpful({&open->name, 1}, {&closed->name, 1}));
  // Standing still gave nothing more: two meshes, and a draft of each.
  EXPECT_EQ(sender.counts().stored, 4U);
}

TEST_F(PoseStream, AMeshThatItsSkeletonDoesNotFitIsNeverStored) {
  PoseSender sender(small());
  EXPECT_TRUE(play(sender, Doll::closed(), 40, kRedSuit, &Doll::open().body).empty());
  EXPECT_EQ(sender.counts().misfits, 10U);
  EXPECT_TRUE(sender.meshes().empty());
}

TEST_F(PoseStream, ANewPersonGetsANewRepositoryAndAReturningOneTheirOwn) {
  PoseSender sender(small());
  EXPECT_EQ(play(sender, Doll::open(), 4).at(0).person, 0);
  const auto reds = sender.meshes();
  EXPECT_EQ(play(sender, Doll::open(), 8, kBlueSuit).at(0).person, 1);
  for (const auto& asset : sender.meshes())
    EXPECT_EQ(decode_stored_mesh_head(asset->bytes)->person, 1);
  const Doll child(CapsulePerson::standing(-0.3F, 0, 0.2F, 0), Physique().scaled(0.85F));
  EXPECT_EQ(play(sender, child, 8, kBlueSuit).at(0).person, 2);

  TrackedBody again = Doll::open().body;
  again.person = 9;
  time_us += 5'000'000;
  EXPECT_EQ(play(sender, Doll::open(), 1, kRedSuit, &again).at(0).person, 0);
  EXPECT_EQ(sender.meshes(), reds);
}

TEST_F(PoseStream, ASavedRepositoryIsThereFromTheFirstFrameAndADamagedOneIsNamed) {
  struct Warnings : Progress {
    void warn(std::string_view message) override { text += message; }
    std::string text;
  } warnings;
  PoseSender first(small());
  EXPECT_TRUE(first.load(folder / "ada.tmr", warnings));
  play(first, Doll::open(), 1);
  first.save(folder / "ada.tmr");

  PoseSenderOptions live = small();
  live.is_live = true;
  PoseSender second(live);
  EXPECT_TRUE(second.load(folder / "ada.tmr", warnings));
  play(second, Doll::closed(), 1);
  second.flush();
  EXPECT_EQ(second.most_helpful({})->name, first.most_helpful({})->name);
  EXPECT_EQ(second.counts().people, 1U);
  EXPECT_EQ(warnings.text, "");

  std::string bytes = slurp(folder / "ada.tmr");
  bytes[bytes.size() / 2] ^= 1;
  spill(folder / "ada.tmr", bytes);
  PoseSender third(small());
  EXPECT_FALSE(third.load(folder / "ada.tmr", warnings));
  EXPECT_THAT(warnings.text, testing::HasSubstr("ada.tmr is cut off or damaged"));
  EXPECT_EQ(third.counts().people, 0U);
  EXPECT_EQ(play(third, Doll::open(), 1).size(), 1U);
}

TEST_F(PoseStream, ALostWildOrUnusableSkeletonHoldsTheLastGoodPose) {
  PoseReceiver receiver({.repository = {.worst_score = 0.5F}});
  ASSERT_TRUE(receiver.add_mesh(mesh_of_doll(Doll::closed())));
  const std::vector<Eigen::Vector3f> good =
      receiver.show({&Doll::closed().body, 1}, 0)[0].shown.positions;
  TrackedBody wild = Doll::closed().body;
  wild.pose.position.x() = 30;
  const auto expect_held = [&](std::span<const TrackedBody> bodies, std::int64_t at_us) {
    const std::span<const PoseFigure> figures = receiver.show(bodies, at_us);
    ASSERT_EQ(figures.size(), 1U);
    EXPECT_TRUE(figures[0].is_held);
    EXPECT_EQ(figures[0].shown.positions, good);
  };
  expect_held({&wild, 1}, 33'000);
  expect_held({&Doll::open().body, 1}, 500'000);
  expect_held({}, 2'400'000);
  EXPECT_TRUE(receiver.show({}, 2'600'000).empty());
}

TEST_F(PoseStream, ASwitchOfMeshesMovesTheSurfaceALittleAtATime) {
  // The second mesh is of the same pose, and 15 mm stouter all round.
  Doll stout = Doll::open();
  const Solid solid = CapsulePerson{stout.body.pose}.solid();
  stout.surface = surface_of([&](const Eigen::Vector3f& p) { return solid(p) - 0.015F; }, 0.02F);
  const auto largest_step_m = [&, meshes = std::array{mesh_of_doll(Doll::open()),
                                                      mesh_of_doll(stout)}](std::int64_t fade_us) {
    PoseReceiver receiver({.fade_us = fade_us});
    EXPECT_TRUE(receiver.add_mesh(meshes[0]));
    Mesh before = mesh_of_layer(receiver.show({&stout.body, 1}, 0)[0].shown, nullptr);
    EXPECT_TRUE(receiver.add_mesh(meshes[1]));
    float largest = 0;
    for (std::int64_t at_us = 33'000; at_us < 400'000; at_us += 33'000) {
      const PoseLayer layer = receiver.show({&stout.body, 1}, at_us)[0].shown;
      EXPECT_EQ(layer.mesh->name, meshes[1].name);
      const TriangleIndex index(before);
      float sum = 0;
      for (const Eigen::Vector3f& point : layer.positions) sum += index.distance(point);
      largest = std::max(largest, sum / static_cast<float>(layer.positions.size()));
      before = mesh_of_layer(layer, nullptr);
    }
    return largest;
  };
  EXPECT_GT(largest_step_m(0), 0.013F);
  EXPECT_LT(largest_step_m(300'000), 0.004F);
}

TEST_F(PoseStream, TheGoldenRecordingRaisesItsArms) {
  // Its mesh is of Doll::open(), and its second pose is the T-pose.
  const Recording recording(golden_file("poses-v1.tmv"));
  RecordedPoses poses(recording, recording.performers()[0]);
  const Mesh mesh = poses.read(1, Appearance::kTexture);
  const Physique p;
  EXPECT_NEAR(bounding_box(mesh.positions).max().x(),
              p.shoulder_width_m / 2 + p.upper_arm_m + p.forearm_m + p.hand_m + 0.037, 0.015);
  EXPECT_LT(farthest_from(Doll::open().mesh(), poses.read(0, Appearance::kNone).positions), 0.01F);
}

}  // namespace

}  // namespace telemesh
