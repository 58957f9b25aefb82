#include "support/analytic_scene.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/geometry/shading.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/io/mesh_sequence.h"
#include "telemesh/io/mesh_writer.h"
#include "telemesh/io/output_file.h"

namespace telemesh {
namespace {

TEST(MeshFiles, AssimpReadsBackAClosedMeshFromEveryFormat) {
  const ScratchFolder folder;
  Mesh mesh = mesh_of(torus(0.5F, 0.2F), 0.1F);
  mesh.colors.assign(mesh.positions.size(), {200, 100, 30});
  for (const char* name : {"a.ply", "a.OBJ", "a.glb"}) {
    write_mesh(folder / name, mesh);
    const Mesh back = read_mesh(folder / name);
    EXPECT_EQ(back.positions.size(), mesh.positions.size()) << name;
    EXPECT_TRUE(analyze_topology(back).is_closed_manifold()) << name;
    EXPECT_NEAR(enclosed_volume(back), enclosed_volume(mesh), 1e-5) << name;
    EXPECT_EQ(back.colors, mesh.colors) << name;
  }
}

TEST(MeshFiles, ATextureComesBackTheRightWayUp) {
  const ScratchFolder folder;
  Mesh mesh = facing_rectangle(-1, -1, 1, 1, 1);
  mesh.uvs = {{{{0, 0}, {0, 1}, {1, 1}}}, {{{0, 0}, {1, 1}, {1, 0}}}};
  auto texture = std::make_shared<ColorImage>(32, 32);
  paste(ColorImage(16, 16, {250, 0, 0}), 0, 0, *texture);
  mesh.materials = {{"atlas", {255, 255, 255}, texture}};
  for (const char* name : {"un été #1.obj", "un été #1.glb"}) {
    write_mesh(folder / name, mesh);
    const ColorImage picture = draw_picture(read_mesh(folder / name), {Lens::pinhole(8, 8, 4)});
    EXPECT_NEAR(picture(1, 1)[0], 250, 3) << name;
    EXPECT_LT(picture(1, 6)[0] + picture(6, 1)[0], 6) << name;
  }
}

TEST(MeshFiles, FramesKeepTheirNumbersInOneGlbOrInNumberedFiles) {
  const ScratchFolder folder;
  for (const char* name : {"all.glb", "each/m_%06d.ply"}) {
    MeshSequenceWriter writer(folder / name, 3);
    for (const int number : {1, 2, 7}) {
      writer.add_frame(facing_rectangle(0, 0, 1, 1, static_cast<float>(number)), number,
                       std::int64_t{1000} * number);
    }
    writer.commit();
    const MeshSequence sequence(folder / name);
    std::vector<std::string> warnings;
    EXPECT_EQ(sequence.frame_numbers().size(), 3U);
    EXPECT_EQ(sequence.read(7, warnings).positions[0].z(), 7);
  }
  EXPECT_THAT(refusal_of([&] { const MeshSequenceWriter writer(folder / "one.ply", 3); }),
              mentions("%06d"));
}

TEST(MeshFiles, EveryTruncationOfAPlyIsRefused) {
  const ScratchFolder folder;
  write_mesh(folder / "whole.ply", facing_rectangle(0, 0, 1, 1, 1));
  const std::string bytes = slurp(folder / "whole.ply");
  for (std::size_t size = 0; size < bytes.size(); size += 3) {
    spill(folder / "cut.ply", bytes.substr(0, size));
    ASSERT_THAT(refusal_of([&] { read_mesh(folder / "cut.ply"); }), mentions("cut.ply", "cut off"));
  }
}

TEST(OutputFile, LeavesTheEarlierFileUntilCommitted) {
  const ScratchFolder folder;
  spill(folder / "a", "earlier");
  OutputFile(folder / "a").write("abandoned");
  EXPECT_EQ(slurp(folder / "a"), "earlier");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);

  std::string body;
  for (int i = 0; i < 400'000; ++i) body += std::to_string(i);
  OutputFile file(folder / "a");
  file.write(body);
  file.prepend("head");
  file.commit();
  EXPECT_TRUE(slurp(folder / "a") == "head" + body);
}

TEST(OutputFile, AFullDiskIsNamed) {
  EXPECT_THAT(refusal_of([] { write_file("/dev/full", "x"); }),
              mentions("/dev/full", "disk is full"));
}

}  // namespace
}  // namespace telemesh
