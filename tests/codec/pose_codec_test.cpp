#include "telemesh/codec/pose_codec.h"

#include <gtest/gtest.h>
#include <numbers>

#include "telemesh/codec/repository_codec.h"
#include "telemesh/codec/skeleton_codec.h"
#include "telemesh/codec/stored_mesh_codec.h"

#include "support/resource_caps.h"
#include "support/swinging_body.h"
#include "support/test_files.h"

namespace telemesh {

namespace {

std::string pose_payload_of(std::span<const TrackedBody> bodies) {
  return write_pose_message(bodies, {}).substr(MessageHeader::kSize);
}

TEST(PoseCodec, KeepsRotationsWithinFourTenthsOfADegreeInEightyBytes) {
  for (int frame = 0; frame < 100; ++frame) {
    const TrackedBody body = swinging_body(frame, 1, 0.3F);
    const std::string payload = pose_payload_of({&body, 1});
    EXPECT_LE(payload.size(), 80U);
    const TrackedBody back = read_pose_payload(payload)->at(0);
    EXPECT_EQ(back.person, 1);
    EXPECT_LE((back.pose.position - body.pose.position).cwiseAbs().maxCoeff(), 0.00051F);
    EXPECT_NEAR(back.physique.thigh_m, body.physique.thigh_m, 0.00051F);
    for (std::size_t b = 0; b < kBoneCount; ++b) {
      ASSERT_LT(back.pose.rotations[b].angularDistance(body.pose.rotations[b]),
                0.4 * std::numbers::pi / 180);
    }
  }
}

TEST(PoseCodec, EvenAContortedGiantFarAwayFitsInEightyBytes) {
  TrackedBody body = swinging_body(7, 0, 3);
  body.person = kLargestPosePerson;
  body.pose.position.setConstant(9000);
  body.physique = Physique().scaled(2.4F);
  const std::string payload = pose_payload_of({&body, 1});
  EXPECT_LE(payload.size(), 80U);
  EXPECT_LT(
      read_pose_payload(payload)->at(0).pose.rotations[9].angularDistance(body.pose.rotations[9]),
      0.25);
}

TEST(PoseCodec, RefusesEveryTruncationAndSurvivesEveryFlippedBit) {
  const std::string payload = pose_payload_of(swinging_pair(12));
  EXPECT_EQ(SkeletonDecoder().decode({{.track = Track::kPose}, payload})->size(), 2U);
  for (std::size_t size = 0; size < payload.size(); ++size)
    EXPECT_FALSE(read_pose_payload(payload.substr(0, size))) << size;
  for (std::size_t bit = 0; bit < 8 * payload.size(); ++bit) {
    std::string damaged = payload;
    damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ (1 << bit % 8));
    const Result<std::vector<TrackedBody>> bodies = read_pose_payload(damaged);
    for (std::size_t p = 0; bodies && p < bodies->size(); ++p)
      EXPECT_TRUE((*bodies)[p].points[0].allFinite());
  }
}

// The golden files are of Doll::open(), in red.
TEST(StoredMeshCodec, TheGoldenRepositoryKeepsItsPersonAndTheirMesh) {
  const Result<std::vector<SavedPerson>> people =
      decode_repositories(slurp(golden_file("doll-v1.tmr")));
  ASSERT_TRUE(people) << people.error().message;
  ASSERT_EQ(people->size(), 1U);
  EXPECT_EQ(people->at(0).likeness.physique, Physique());
  EXPECT_NEAR(people->at(0).likeness.colors.value()[1][0], 200, 2);
  const Result<StoredMesh> mesh = decode_stored_mesh(people->at(0).meshes.at(0).bytes);
  ASSERT_TRUE(mesh) << mesh.error().message;
  // The head is a ball of 10.5 cm around a point 72.5 cm above the hips.
  EXPECT_NEAR(bounding_box(mesh->model.positions).max().y(), 0.83, 0.015);
  EXPECT_LT(distortion_score(mesh->seams, bone_frames(mesh->physique, mesh->pose),
                             equal_region_weights()),
            1e-3);
  EXPECT_TRUE(mesh->model.images.at(0).bytes.starts_with("\xFF\xD8"));
}

TEST(StoredMeshCodec, RefusesMoreTrianglesThanAStoredMeshMayHave) {
  const ResourceCaps caps;
  StoredMesh mesh = *decode_stored_mesh(
      decode_repositories(slurp(golden_file("doll-v1.tmr")))->at(0).meshes.at(0).bytes);
  Model& model = mesh.model;
  model.uvs = {};
  model.images = {};
  model.materials = {};
  model.triangle_materials = {};
  model.normals = {};
  model.triangles.resize(kMostStoredMeshElements + 1, Triangle(model.triangles[0]));
  const Result<std::string> bytes = encode_stored_mesh(mesh);
  ASSERT_TRUE(bytes) << bytes.error().message;
  const Result<StoredMesh> decoded = decode_stored_mesh(*bytes);
  ASSERT_FALSE(decoded);
  EXPECT_NE(decoded.error().message.find("at most 131072"), std::string::npos);
}

TEST(StoredMeshCodec, RefusesTruncationsAndANewerVersion) {
  const std::string file = slurp(golden_file("doll-v1.tmr"));
  std::string bytes = decode_repositories(file)->at(0).meshes.at(0).bytes;
  for (std::size_t size = 0; size < bytes.size(); size += size < 500 ? 1 : 37) {
    EXPECT_FALSE(decode_stored_mesh(bytes.substr(0, size))) << size;
    EXPECT_FALSE(decode_repositories(file.substr(0, size))) << size;
  }
  EXPECT_EQ(decode_stored_mesh(renumber_stored_mesh(bytes, 300))->person, 300);
  bytes[4] = 2;
  EXPECT_NE(decode_stored_mesh(bytes).error().message.find("update"), std::string::npos);
}

}  // namespace

}  // namespace telemesh
