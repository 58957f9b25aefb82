#include "program.h"
#include "support/child_process.h"
#include "telemesh/io/camera_recorder.h"
#include "telemesh/io/output_file.h"
#include "telemesh/io/take.h"

namespace telemesh {
namespace {

/// Also has "shoot": what nodes would have recorded of a take, as a master gathers it.
class GatheredTake : public Program {
 protected:
  /// `numbers_of(k)` gives the frames that camera k keeps, by their place in the take. The take
  /// repeats.
  void gather(std::string_view name,
              const std::function<std::vector<int>(std::size_t)>& numbers_of) const {
    const Take take = open_take(folder / name);
    for (std::size_t k = 0; k < take.rig.cameras.size(); ++k) {
      Camera camera = take.rig.cameras[k];
      camera.world_from_depth.reset();
      const CameraFolder images(take.folder, camera);
      const std::string stem = (folder / "shoot" / camera.name).string();
      CameraRecorder recorder(stem + ".mkv", {camera, "test", "take-1"});
      for (const int number : numbers_of(k)) {
        CameraFrame frame;
        images.read(images.frame_numbers()[number % images.frame_numbers().size()], frame);
        frame.timestamp_us = default_timestamp_us(number) + 500 * static_cast<int>(k);
        recorder.add(pack_frame(frame));
      }
      recorder.finish();
      if (images.has_background())
        write_file(stem + ".background.png", encode_png(images.read_background()));
    }
    write_file(folder / "shoot/rig.json", format_rig(take.rig));
    for (const char* other : {"take.json", "SHA256SUMS", ".cam0.mkv.partial"})
      spill(folder / "shoot" / other, "{}");
  }

  static std::vector<int> first_three(std::size_t /*camera*/) { return {0, 1, 2}; }
};

TEST_F(GatheredTake, EveryCommandOpensItOrOneOfItsFiles) {
  gather("take", first_three);
  for (const std::string input : {"shoot", "shoot/cam1.mkv"}) {
    for (const char* command :
         {"info {}", "reconstruct {} -r 5 -o a.glb", "render {} --frames 0 -o a.png",
          "evaluate {} -r 5 --frames 0", "convert {} --frames 0 -o a.ply",
          "convert {} -o a.json --overwrite", "import {} -o imported --overwrite",
          "demo {} -r 5 --frames 0 -o shown"}) {
      const std::string line = fmt::format(fmt::runtime(command), input);
      EXPECT_EQ(run("$T " + line), 0) << line << err;
      EXPECT_THAT(out + err, testing::Not(mentions("warning"))) << line;
    }
  }
}

TEST_F(GatheredTake, IsServedAndSent) {
  gather("take", first_three);
  ChildProcess server({"env", "-C", folder.path(), "XDG_STATE_HOME=" + folder.path().string(),
                       TELEMESH_PROGRAM, "serve", "--port", "0", "-r", "5", "shoot"});
  const std::string url = "http" + server.line_after("http");
  EXPECT_EQ(run("$T receive " + url + " --frames 0 -o got.ply"), 0) << err;
  EXPECT_EQ(run("$T send shoot/cam1.mkv " + url + " -r 5"), 0) << err;
}

TEST_F(GatheredTake, ScoresAsTheTakeThatItWasMadeFrom) {
  gather("take", first_three);
  ASSERT_EQ(run("for t in take shoot; do $T evaluate $t -r 5 --held-out cam1 -o $t.json; done"), 0)
      << err;
  EXPECT_EQ(json("shoot.json")["vre"].get<double>(), json("take.json")["vre"].get<double>());
}

TEST_F(GatheredTake, KeepsEveryInstantThoughNodesWereKilled) {
  const std::vector<std::vector<int>> kept = {
      {0, 1, 2, 8, 9}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, {0, 1, 2}, {7, 8, 9}, {}};
  gather("take", [&](std::size_t k) { return kept[k]; });
  ASSERT_EQ(run("$T import shoot -o imported && $T info imported --json >info.json"), 0) << err;
  EXPECT_THAT(err, mentions("4.mkv", "left out"));
  EXPECT_EQ(json("info.json")["frames"], 10);
  for (std::size_t k = 0; k < 4; ++k)
    EXPECT_EQ(json("info.json")["cameras"][k]["depth_frames"], kept[k].size());
  ASSERT_EQ(run("$T reconstruct shoot -r 5 -o a.tmv && $T info a.tmv --json >a.json"), 0) << err;
  EXPECT_EQ(json("a.json")["performers"][0]["frames"], 10);
}

TEST_F(GatheredTake, IsCalibratedInPlace) {
  ASSERT_EQ(run("$T simulate -o dance --no-color --frames 0:3 --fps 1"), 0) << err;
  gather("dance", first_three);
  const nlohmann::json truth = json("shoot/rig.json");
  nlohmann::json rig = truth;
  rig["studio"] = "attic";
  rig["cameras"][1]["world_from_depth"][1][3] = 1.28;
  rig["cameras"].push_back(rig["cameras"][0]);
  rig["cameras"].back()["name"] = "absent";
  spill(folder / "shoot/rig.json", rig.dump());
  EXPECT_EQ(run("$T info shoot"), 0);
  EXPECT_THAT(out, mentions("warning: cam1 disagrees"));

  ASSERT_EQ(run("$T calibrate shoot --from person -o shoot/rig.json --overwrite"), 0) << err;
  const nlohmann::json repaired = json("shoot/rig.json");
  EXPECT_EQ(repaired["studio"], "attic");
  EXPECT_EQ(repaired["cameras"].back()["name"], "absent");
  EXPECT_NEAR(repaired["cameras"][1]["world_from_depth"][1][3].get<double>(),
              truth["cameras"][1]["world_from_depth"][1][3].get<double>(), 0.01);
}

}  // namespace

}  // namespace telemesh
