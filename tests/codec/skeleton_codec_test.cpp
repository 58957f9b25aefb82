#include "telemesh/codec/skeleton_codec.h"

#include <numbers>
#include <random>

#include "support/refusal.h"
#include "support/swinging_body.h"
#include "support/test_files.h"
#include "telemesh/codec/asset.h"
#include "telemesh/codec/performer_card.h"
#include "telemesh/codec/sha256.h"

namespace telemesh {
namespace {

std::string skeleton_message(SkeletonEncoder& encoder, const std::vector<TrackedBody>& bodies,
                             int frame) {
  return encoder.encode(bodies, {.number = frame, .timestamp_us = swinging_time_us(frame)});
}

void expect_alike(const std::vector<TrackedBody>& got, const std::vector<TrackedBody>& sent) {
  ASSERT_EQ(got.size(), sent.size());
  for (std::size_t k = 0; k < got.size(); ++k) {
    EXPECT_EQ(got[k].person, sent[k].person);
    EXPECT_LT((got[k].pose.position - sent[k].pose.position).cwiseAbs().maxCoeff(), 0.000501F);
    for (std::size_t b = 0; b < kBoneCount; ++b) {
      EXPECT_LT(got[k].pose.rotations[b].angularDistance(sent[k].pose.rotations[b]),
                0.2 * std::numbers::pi / 180);
    }
    EXPECT_LT(farthest_joint_m(got[k], sent[k]), 0.007F);
    for (std::size_t j = 0; j < kTableJointCount; ++j) {
      EXPECT_EQ(got[k].confidence[j] > 0, sent[k].confidence[j] > 0);
      EXPECT_NEAR(got[k].confidence[j], sent[k].confidence[j], 1.0F / 3);
    }
  }
}

TEST(SkeletonCodec, PeopleComeBackWithinAFifthOfADegreeAndGroupsLastASecond) {
  SkeletonEncoder encoder;
  SkeletonDecoder decoder;
  for (int frame = 0; frame < 100; ++frame) {
    const std::vector<TrackedBody> sent =
        frame == 50 ? std::vector<TrackedBody>() : swinging_pair(frame);
    const std::string bytes = skeleton_message(encoder, sent, frame);
    const Message message = *read_message(bytes);
    EXPECT_EQ(message.header.is_key, frame % 30 == 0);
    expect_alike(*decoder.decode(message), sent);
  }
}

TEST(SkeletonCodec, ARestlessPersonSeenByANoisyTrackerNeedsUnder20KilobitsASecond) {
  std::mt19937 random(1);
  std::normal_distribution<float> noise;
  SkeletonEncoder encoder;
  std::size_t bytes = 0;
  for (int frame = 0; frame < 300; ++frame) {
    TrackedBody body = swinging_body(frame, 0, 0.8F);
    for (Eigen::Quaternionf& rotation : body.pose.rotations) {
      const Eigen::Vector3f axis{noise(random), noise(random), noise(random)};
      rotation *= Eigen::Quaternionf(Eigen::AngleAxisf(0.035F * axis.norm(), axis.normalized()));
    }
    for (float& share : body.confidence) share = 0.7F + 0.2F * noise(random);
    bytes += skeleton_message(encoder, {body}, frame).size() - MessageHeader::kSize;
  }
  std::cout << 8 * bytes / 10 << " bit/s\n";
  EXPECT_LT(8 * bytes / 10, 20'000U);
}

TEST(SkeletonCodec, CodingWhatWasDecodedLosesNothingMore) {
  SkeletonEncoder first;
  SkeletonEncoder second;
  SkeletonDecoder decoder;
  for (int frame = 0; frame < 30; ++frame) {
    const std::string bytes = skeleton_message(first, swinging_pair(frame), frame);
    EXPECT_EQ(skeleton_message(second, *decoder.decode(*read_message(bytes)), frame), bytes);
  }
}

TEST(SkeletonCodec, EveryTruncationIsAnErrorAndAnyDamageGivesFiniteBodies) {
  SkeletonEncoder encoder;
  SkeletonDecoder decoder;
  for (int frame = 10; frame < 12; ++frame) {
    const std::string bytes = skeleton_message(encoder, swinging_pair(frame), frame);
    const Message whole = *read_message(bytes);
    for (std::size_t at = 0; at < whole.payload.size(); ++at) {
      SkeletonDecoder cut = decoder;
      EXPECT_FALSE(cut.decode({whole.header, whole.payload.substr(0, at)})) << at;
      EXPECT_EQ(cut.decode(whole).ok(), whole.header.is_key);
      std::string damaged(whole.payload);
      damaged[at] = static_cast<char>(damaged[at] ^ (1 << at % 8));
      const auto bodies = SkeletonDecoder(decoder).decode({whole.header, damaged});
      for (std::size_t k = 0; bodies && k < bodies->size(); ++k) {
        for (const Eigen::Vector3f& point : (*bodies)[k].points) EXPECT_TRUE(point.allFinite());
      }
    }
    ASSERT_TRUE(decoder.decode(whole));
  }
}

TEST(SkeletonCodec, ACrowdAndNumbersThatAreNoneStillMakeAMessageThatDecodes) {
  std::vector<TrackedBody> crowd(20, swinging_body(0));
  for (std::size_t k = 0; k < crowd.size(); ++k) crowd[k].person = static_cast<int>(k);
  crowd[0].pose.position = {std::nanf(""), 1e30F, -1e30F};
  crowd[1].pose.rotations[3].coeffs().setConstant(std::nanf(""));
  SkeletonEncoder encoder;
  SkeletonDecoder decoder;
  for (int frame = 0; frame < 4; ++frame) {
    crowd[0].pose.position *= -1;
    const std::string bytes = skeleton_message(encoder, crowd, frame);
    EXPECT_EQ(decoder.decode(*read_message(bytes))->size(), SkeletonGroup::kMostPeople);
  }
}

TEST(SkeletonCodec, TheGoldenFileKeepsItsPeopleAndItsCharacter) {
  const std::string file = slurp(golden_file("avatar-v1.tmv"));
  SkeletonDecoder decoder;
  std::string name;
  std::vector<std::string_view> pieces;
  int frames = 0;
  for (std::string_view rest = std::string_view(file).substr(16); !rest.empty();) {
    const std::size_t size = MessageHeader::kSize + read_message_header(rest)->payload_size;
    const Message message = *read_message(rest.substr(0, size));
    rest.remove_prefix(size);
    if (message.header.track == Track::kPerformer)
      name = read_performer_card(message.payload)->avatar;
    if (message.header.track == Track::kAsset) pieces.push_back(message.payload);
    if (message.header.track == Track::kSkeleton)
      expect_alike(*decoder.decode(message), swinging_pair(frames++));
  }
  EXPECT_EQ(frames, 40);
  EXPECT_EQ(join_asset(pieces)->name, name);
  EXPECT_TRUE(join_asset(pieces)->bytes.starts_with("glTF"));
}

TEST(Sha256, GivesTheStandardsExamples) {
  const auto hex = [](std::string_view bytes) {
    std::string text;
    for (const char byte : sha256_of_bytes(bytes))
      text += fmt::format("{:02x}", static_cast<std::uint8_t>(byte));
    return text;
  };
  EXPECT_EQ(hex("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  EXPECT_EQ(hex("abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq"),
            "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1");
  EXPECT_EQ(hex(std::string(1'000'000, 'a')),
            "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0");
}

TEST(Asset, ItsPiecesJoinUnlessOneIsCutMissingOrChanged) {
  const Asset asset = *make_asset(std::string(2 * Asset::kPieceSize + 5, 'x'));
  std::vector<std::string> p;
  for (const std::string& message : write_asset_messages(1, asset, 0))
    p.emplace_back(read_message(message)->payload);
  ASSERT_EQ(p.size(), 3U);
  EXPECT_EQ(join_asset({p[0], p[1], p[2]})->bytes, asset.bytes);
  EXPECT_THAT(join_asset({p[0], p[2]}).error().message, mentions("missing"));
  for (std::size_t size = 0; size < p[2].size(); ++size)
    EXPECT_FALSE(join_asset({p[0], p[1], p[2].substr(0, size)}));
  p[1].back() = 'y';
  EXPECT_THAT(join_asset({p[0], p[1], p[2]}).error().message, mentions("hash"));
  EXPECT_THAT(make_asset(std::string(Asset::kLargest + 1, 'x')).error().message, mentions("32"));
}

}  // namespace

}  // namespace telemesh
