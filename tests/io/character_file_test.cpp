#include "telemesh/io/character_file.h"

#include <gmock/gmock.h>

#include "support/test_files.h"
#include "support/tiny_character.h"
#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

/// A PNG of two red pixels: the left is opaque, and the right is clear.
constexpr std::string_view kHalfClearUri =
    "data:image/png;base64,"
    "iVBORw0KGgoAAAANSUhEUgAAAAIAAAABCAYAAAD0In+"
    "KAAAAD0lEQVR4nGP4z8DwH4gZABD4Av6s6Ub4AAAAAElFTkSuQmCC";

TEST(CharacterFile, TransparentTrianglesAreLeftOutOnlyWhereTheMaterialHasAlpha) {
  const ScratchFolder folder;
  const TinyCharacter opaque = TinyCharacter().with("my%20skin.png", kHalfClearUri);
  spill(folder / "opaque.glb", opaque.glb());
  spill(folder / "blend.glb", opaque.with(R"("pbrM)", R"("alphaMode":"BLEND","pbrM)").glb());
  std::vector<std::string> warnings;
  EXPECT_EQ(read_character(folder / "opaque.glb", warnings).mesh.triangles.size(), 2);
  const Character blend = read_character(folder / "blend.glb", warnings);
  EXPECT_EQ(blend.mesh.triangles.size(), 1);
  EXPECT_EQ(bounding_box(blend.mesh.positions).max().x(), 0);
  EXPECT_FALSE(find_fault(blend));
  EXPECT_EQ((*blend.mesh.materials[0].texture)(0, 0), (Rgb{255, 0, 0}));
  EXPECT_THAT(warnings, testing::IsEmpty());
}

TEST(CharacterFile, FilesComeOnlyFromTheModelsOwnFolder) {
  const ScratchFolder folder;
  std::filesystem::create_directories(folder / "model/data");
  spill(folder / "tiny.bin", TinyCharacter::buffer());
  spill(folder / "model/data/tiny.bin", TinyCharacter::buffer());
  std::filesystem::create_symlink(folder / "tiny.bin", folder / "model/link.bin");
  std::vector<std::string> warnings;
  const auto read_with = [&](const std::string& uri) {
    spill(folder / "model/a.gltf", TinyCharacter().with("tiny.bin", uri).json);
    return read_character(folder / "model/a.gltf", warnings);
  };
  EXPECT_EQ(read_with("data/tiny.bin").mesh.triangles.size(), 2);
  EXPECT_THAT(warnings, testing::ElementsAre(testing::HasSubstr("my skin.png, which is missing")));
  for (const std::string& uri : std::vector<std::string>{"../tiny.bin", "%2E%2E/tiny.bin",
                                                         "link.bin", folder / "tiny.bin"}) {
    EXPECT_THAT([&] { read_with(uri); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr("outside its folder")));
  }
}

TEST(CharacterFile, CompressedCharacterHasTheShapeOfThePlainOne) {
  SKIP_WITHOUT_REAL_DATA();
  std::vector<std::string> warnings;
  const auto rest_of = [&](std::string_view name) {
    const Character character = read_character(real_data("characters") / name, warnings);
    return posed_mesh(character, character.skeleton.rest_pose());
  };
  const Mesh plain = rest_of("valid-man.glb");
  const Mesh packed = rest_of("valid-man-meshopt-webp.glb");
  EXPECT_TRUE(bounding_box(packed.positions).isApprox(bounding_box(plain.positions), 1e-3F));
  EXPECT_NEAR(surface_area(packed), surface_area(plain), 1e-3);
  EXPECT_TRUE(packed.materials[0].texture);
  EXPECT_THAT(warnings, testing::IsEmpty());
}

}  // namespace
}  // namespace telemesh
