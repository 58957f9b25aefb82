#include "telemesh/playback/avatar.h"

#include "support/refusal.h"
#include "support/swinging_body.h"
#include "support/test_files.h"
#include "support/tiny_character.h"
#include "telemesh/animation/mannequin.h"
#include "telemesh/codec/performer_card.h"
#include "telemesh/codec/skeleton_codec.h"
#include "telemesh/formats/glb_packing.h"
#include "telemesh/playback/asset_collector.h"
#include "telemesh/playback/bodies_between.h"

namespace telemesh {
namespace {

Result<std::string> no_other_file(const std::string& name) { return Error{"it needs " + name}; }

TEST(Avatar, ACharacterInCentimetresStandsWhereThePersonDoesOnAnyFloor) {
  const Character giant = make_mannequin(body_skeleton(Physique().scaled(100)), body_humanoid());
  const Avatar avatar = *Avatar::create(giant);
  const Eigen::Isometry3f floor_from_world =
      Eigen::Translation3f(1, 2, 3) * Eigen::AngleAxisf(2, Eigen::Vector3f::UnitX());
  const TrackedBody person = swinging_body(7);
  const AvatarPose posed = *avatar.follow(person, floor_from_world);
  const std::vector<Eigen::Affine3f> joints = forward_kinematics(giant.skeleton, posed.pose);
  const BoneFrames frames = bone_frames(person.physique, person.pose);
  for (std::size_t b = 0; b < kBoneCount; ++b) {
    // A mannequin's soles are not quite those of the skeleton.
    EXPECT_LT(
        (posed.world_from_character * joints[b].translation() - frames[b].translation()).norm(),
        0.02F)
        << b;
  }
}

TEST(Avatar, AFoxIsRefusedWithTheBonesThatItLacks) {
  SKIP_WITHOUT_REAL_DATA();
  const auto load = [](const std::string& name) { return no_other_file(name); };
  const Result<Avatar> fox = Avatar::create(
      decode_gltf_character(slurp(real_data("characters/Fox.glb")), load)->character);
  ASSERT_FALSE(fox);
  EXPECT_THAT(fox.error().message, mentions("humanoid"));
}

TEST(GlbPacking, AGltfAndItsFilesBecomeOneGlbThatStaysAsItIs) {
  const auto beside = [](const std::string& name) -> Result<std::string> {
    return name == "tiny.bin" ? TinyCharacter::buffer() : "an image named " + name;
  };
  const auto alone = [](const std::string& name) { return no_other_file(name); };
  for (const std::string& source : {TinyCharacter().json, TinyCharacter().glb()}) {
    const std::string glb = *pack_as_glb(source, beside);
    const Result<GltfCharacter> packed = decode_gltf_character(glb, alone);
    ASSERT_TRUE(packed) << packed.error().message;
    EXPECT_EQ(*packed->images.at(0), "an image named my skin.png");
    EXPECT_EQ(packed->character.mesh.positions,
              decode_gltf_character(source, beside)->character.mesh.positions);
    EXPECT_EQ(*pack_as_glb(glb, alone), glb);
    EXPECT_FALSE(pack_as_glb(source, alone));
  }
}

TEST(BodiesBetween, HalfwayBetweenTwoFramesIsNearTheTruthEvenAcrossAKey) {
  SkeletonEncoder encoder;
  std::vector<std::string> bytes;
  for (int frame = 0; frame <= 30; ++frame) {
    bytes.push_back(
        encoder.encode(swinging_pair(frame), {.timestamp_us = swinging_time_us(frame)}));
  }
  std::vector<Message> messages;
  for (const std::string& message : bytes) messages.push_back(*read_message(message));
  for (const double frame : {4.5, 29.5}) {
    const TrackedBody between = bodies_between(messages, swinging_time_us(frame))->at(0);
    EXPECT_GT(farthest_joint_m(swinging_body(frame - 0.5), swinging_body(frame)), 0.04F);
    EXPECT_LT(farthest_joint_m(between, swinging_body(frame)), 0.01F);
  }
  EXPECT_EQ(bodies_between(messages, swinging_time_us(9.5))->size(), 1U);
  EXPECT_LT(
      farthest_joint_m(bodies_between(messages, swinging_time_us(99))->at(0), swinging_body(30)),
      0.007F);
}

class Collecting : public testing::Test {
 protected:
  AssetCollector::News add(const std::string& message) {
    return collector.add(*read_message(message));
  }

  std::vector<std::uint32_t> enter(std::uint32_t sender, const Asset& asset) {
    return add(write_performer_message(sender, {.name = "", .avatar = asset.name})).senders_to_ask;
  }

  AssetCollector::News deliver(std::uint32_t sender, const Asset& asset) {
    AssetCollector::News news;
    for (const std::string& message : write_asset_messages(sender, asset, 0)) news = add(message);
    return news;
  }

  AssetCollector collector;
  Asset hero = *make_asset(std::string(100'000, 'h'));
};

TEST_F(Collecting, ACharacterIsAskedOfOneSenderAtATimeAndNeverAgainOnceItIsHere) {
  EXPECT_THAT(enter(1, hero), testing::ElementsAre(1));
  EXPECT_THAT(enter(2, hero), testing::IsEmpty());
  EXPECT_THAT(add(write_message({.is_last = true, .sender = 1}, "")).senders_to_ask,
              testing::ElementsAre(2));
  EXPECT_EQ(deliver(2, hero).arrived.value_or(Asset()).bytes, hero.bytes);
  EXPECT_FALSE(collector.is_waiting());
  collector.lose_all();
  EXPECT_THAT(enter(3, hero), testing::IsEmpty());
}

TEST_F(Collecting, OneWhoSendsOtherBytesUnderANameDoesNotSpoilItForAnother) {
  enter(1, hero);
  enter(2, hero);
  const AssetCollector::News news = deliver(1, {hero.name, "something else"});
  EXPECT_FALSE(news.arrived);
  EXPECT_THAT(news.problem, mentions("hash"));
  EXPECT_THAT(news.senders_to_ask, testing::ElementsAre(2));
}

TEST_F(Collecting, OfManyCharactersTheOldestThatNobodyWearsIsForgotten) {
  enter(1, hero);
  deliver(1, hero);
  std::vector<std::string> forgotten;
  for (std::size_t k = 0; k < AssetCollector::kMostKept; ++k) {
    const Asset extra = *make_asset(std::to_string(k));
    enter(2, extra);
    forgotten = deliver(2, extra).forgotten;
  }
  EXPECT_THAT(forgotten, testing::ElementsAre(make_asset("0")->name));
}

}  // namespace

}  // namespace telemesh
