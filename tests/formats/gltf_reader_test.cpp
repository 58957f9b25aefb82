#include "telemesh/formats/gltf_reader.h"

#include <gmock/gmock.h>

#include "support/tiny_character.h"

namespace telemesh {
namespace {

Result<GltfCharacter> decode_tiny(std::string_view bytes) {
  return decode_gltf_character(bytes, [](const std::string& name) -> Result<std::string> {
    return name == "tiny.bin" ? TinyCharacter::buffer() : "the bytes of " + name;
  });
}

std::string gltf_refusal(const TinyCharacter& file) {
  const Result<GltfCharacter> result = decode_tiny(file.json);
  return result ? "" : result.error().message;
}

Eigen::AlignedBox3f risen_box(std::string_view bytes, double time_s) {
  const Result<GltfCharacter> result = decode_tiny(bytes);
  if (!result) {
    ADD_FAILURE() << result.error().message;
    return {};
  }
  const Character& character = result->character;
  const Pose pose = sample_pose(character.clips.at(0), character.skeleton, time_s);
  return bounding_box(posed_mesh(character, pose).positions);
}

TEST(GltfReader, SkinFollowsItsAnimationInBothContainers) {
  const Eigen::AlignedBox3f halfway(Eigen::Vector3f(-1, 0, 0), Eigen::Vector3f(1, 2, 0));
  EXPECT_TRUE(risen_box(TinyCharacter().json, 0.5).isApprox(halfway));
  EXPECT_TRUE(risen_box(TinyCharacter().glb(), 0.5).isApprox(halfway));
  const auto stepped = TinyCharacter().with(R"("input")", R"("interpolation":"STEP","input")");
  EXPECT_FLOAT_EQ(risen_box(stepped.json, 0.9).max().y(), 1);
}

TEST(GltfReader, OnlyVersionsThatReadAsTwoAreTaken) {
  const auto refusal_at = [](const char* version) {
    return gltf_refusal(TinyCharacter().with(R"("version":"2.0")", version));
  };
  EXPECT_THAT(refusal_at(R"("version":"1.0")"), testing::HasSubstr("is glTF 1.0"));
  EXPECT_THAT(refusal_at(R"("version":"2.1","minVersion":"2.1")"),
              testing::HasSubstr("is glTF 2.1"));
  EXPECT_EQ(refusal_at(R"("version":"2.1")"), "");
}

TEST(GltfReader, SkinsMayGiveOneJointDifferentMatrices) {
  const TinyCharacter two = TinyCharacter()
                                .with("[1,2]", "[1,2,3]")
                                .with(R"("skin":0})", R"("skin":0},{"mesh":0,"skin":1})")
                                .with(":4}]", R"(:4},{"joints":[1,0]}])");
  // The second skin has no matrices, so its corners lie 1 above the joint.
  EXPECT_FLOAT_EQ(risen_box(two.json, 1).max().y(), 4);
}

TEST(GltfReader, SparseAccessorReplacesItsElements) {
  // Index 1 of the triangles is 1, and the animation's last value is (0, 3, 0).
  const TinyCharacter sparse = TinyCharacter().with(
      R"("type":"VEC3")",
      R"("type":"VEC3","sparse":{"count":1,"values":{"bufferView":0,"byteOffset":228},
         "indices":{"bufferView":1,"byteOffset":33,"componentType":5121}})");
  EXPECT_FLOAT_EQ(risen_box(sparse.json, 0).max().y(), 3);
}

TEST(GltfReader, ImagesComeUndecodedAndTextureTransformsAreApplied) {
  const TinyCharacter turned =
      TinyCharacter().with(R"({"index":0})", R"({"index":0,"extensions":{"KHR_texture_transform":
                            {"offset":[0,1],"rotation":1.57079633,"scale":[0.5,0.5]}}})");
  const GltfCharacter gltf = *decode_tiny(turned.json);
  EXPECT_EQ(*gltf.images.at(0), "the bytes of my skin.png");
  // This is the specification's example, which shows the lower left quarter of the image.
  EXPECT_TRUE(gltf.character.mesh.uvs[0][0].isApprox(Eigen::Vector2f(0.5F, 0.75F)));
}

TEST(GltfReader, RefusalsNameTheirCause) {
  using testing::HasSubstr;
  const TinyCharacter file;
  EXPECT_THAT(gltf_refusal(file.with(R"(,"skin":0)", "")), HasSubstr("has no skin"));
  EXPECT_THAT(gltf_refusal(file.with("{", R"({"extensionsRequired":["KHR_texture_basisu"],)")),
              HasSubstr("extension KHR_texture_basisu"));
  EXPECT_THAT(gltf_refusal(file.with(R"("tip",)", R"("tip","children":[1],)")),
              HasSubstr("its own ancestor"));
  EXPECT_THAT(gltf_refusal(file.with("{", "{\"extras\":" + std::string(100000, '['))),
              HasSubstr("nested"));
}

TEST(GltfReader, EveryIndexAndSizeIsChecked) {
  for (const std::string_view key :
       {"\"nodes\":[",     "\"children\":[",  "\"mesh\":",   "\"skin\":",    "\"joints\":[",
        "Matrices\":",     "POSITION\":",     "JOINTS_0\":", "\"indices\":", "\"material\":",
        "\"index\":",      "\"source\":",     "\"input\":",  "\"sampler\":", "\"node\":",
        "\"bufferView\":", "\"byteOffset\":", "\"count\":",  "\"buffer\":",  "\"byteLength\":"}) {
    EXPECT_THAT(gltf_refusal(TinyCharacter().with(key, std::string(key) + "99")),
                testing::HasSubstr("damaged"))
        << key;
  }
  EXPECT_THAT(gltf_refusal(TinyCharacter().with("[1,0]", "[1]")), testing::HasSubstr("joint 1"));
  EXPECT_THAT(gltf_refusal(TinyCharacter().with(":32,", ":16,")), testing::HasSubstr("vertex"));
}

TEST(GltfReader, EveryTruncationIsRefused) {
  for (const std::string& bytes : {TinyCharacter().glb(), TinyCharacter().json}) {
    for (std::size_t size = 0; size < bytes.size(); ++size) {
      EXPECT_FALSE(decode_tiny(bytes.substr(0, size))) << size;
    }
  }
}

TEST(GltfReader, DamagedByteGivesAnErrorOrASoundCharacter) {
  const std::string whole = TinyCharacter().glb();
  for (std::size_t at = 0; at < whole.size(); ++at) {
    for (const char damage : {'7', '-', '\xFF'}) {
      std::string bytes = whole;
      bytes[at] = damage;
      const Result<GltfCharacter> result = decode_tiny(bytes);
      EXPECT_FALSE(result && find_fault(result->character)) << at;
    }
  }
}

}  // namespace
}  // namespace telemesh
