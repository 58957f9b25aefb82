#include "program.h"
#include "telemesh/io/camera_recorder.h"
#include "telemesh/io/folder_lock.h"
#include "telemesh/io/open_footage.h"
#include "telemesh/io/take.h"

namespace telemesh {
namespace {

/// Also has "shoot", a master's folder with the takes "dance" and, two minutes later, "bow". Their
/// one camera has a frame every 0.5 s up to 4.5 s.
class ShootFolder : public Program {
 protected:
  /// As in the golden take.json, which stops 2.5 s later.
  static constexpr std::int64_t kDanceStartUs = 1'798'200'000'000'000;

  void SetUp() override {
    Program::SetUp();
    record("shoot/dance/left.mkv", "dance-0a1b2c3d", kDanceStartUs);
    record("shoot/bow/right.mkv", "bow-1", kDanceStartUs + 120'000'000);
    spill(folder / "shoot/dance/take.json", slurp(golden_file("shoot-v1/dance/take.json")));
    spill(folder / "shoot/bow/take.json", "{}");
    spill(folder / "shoot/rig.json", slurp(folder / "take/rig.json"));
  }

  void record(std::string_view file, const std::string& id, std::int64_t start_us) const {
    const Take take = open_take(folder / "take");
    CameraFrame frame;
    CameraFolder(take.folder, take.rig.cameras[0]).read(1, frame);
    PackedFrame packed = pack_frame(frame);
    CameraRecorder recorder(folder / file, {take.rig.cameras[0], "test", id, start_us});
    for (; packed.timestamp_us < 5'000'000; packed.timestamp_us += 500'000) {
      packed.timestamp_us -= packed.timestamp_us % 500'000;
      recorder.add(packed);
    }
    recorder.finish();
  }

  [[nodiscard]] Footage opened(std::string_view path) const {
    return open_footage(folder / path).at(0);
  }
};

TEST_F(ShootFolder, NoCommandReplacesItOrARecording) {
  spill(folder / "shoot/dance/rig.json", slurp(folder / "take/rig.json"));
  for (const std::string output : {"shoot", "shoot/dance"}) {
    for (const std::string command : {"import take", "simulate --frames 0"}) {
      EXPECT_NE(run(fmt::format("$T {} -o {} --overwrite", command, output)), 0);
      EXPECT_THAT(err, mentions(output, "replaced"));
    }
  }
  EXPECT_TRUE(std::filesystem::exists(folder / "shoot/dance/left.mkv"));
}

TEST_F(ShootFolder, ATakeThatHoldsMoreThanItselfIsNotReplaced) {
  const auto replace = [&] { const TakeWriter writer(folder / "take", {}, true); };
  spill(folder / "take/truth/rig.json", "");
  for (const char* file :
       {"raw/deep/A.MKV", "b.bag", "room.tmv", "other/rig.json", "begun/take.json"}) {
    spill(folder / "take" / file, "");
    EXPECT_THAT(refusal_of(replace), mentions(file, "not replaced"));
    std::filesystem::remove(folder / "take" / file);
  }
  EXPECT_EQ(refusal_of(replace), "accepted");
}

TEST_F(ShootFolder, ALockedFolderIsNotReplacedEvenIfItIsLockedLate) {
  for (const auto& [output, locked] :
       {std::pair{"take", "take"}, {"take", "take/inner"}, {"new", "new"}}) {
    TakeWriter writer(folder / output, {}, true);
    const FolderLock lock(folder / locked);
    EXPECT_THAT(refusal_of([&] { writer.commit(); }), mentions("in use"));
  }
}

TEST_F(ShootFolder, ASourceThatLinksIntoTheOutputIsNotRemoved) {
  EXPECT_NE(run("mkdir linked && ln -s ../take/cam0/depth linked/depth && "
                "$T import linked --intrinsics 100,100,50,50 -o take --overwrite"),
            0);
  EXPECT_THAT(err, mentions("would remove the source"));
}

TEST_F(ShootFolder, ATakeEndsAtItsStop) {
  for (const char* path : {"shoot/dance", "shoot/dance/left.mkv"}) {
    EXPECT_EQ(opened(path).depth_times_us.back(), 2'500'000);
    EXPECT_EQ(opened(path).color_times_us.back(), 2'500'000);
  }
  record("shoot/dance/stray.mkv", "another", kDanceStartUs);
  EXPECT_EQ(opened("shoot/dance/stray.mkv").depth_times_us.back(), 4'500'000);

  spill(folder / "shoot/dance/take.json", "{");
  EXPECT_EQ(opened("shoot/dance").depth_times_us.back(), 4'500'000);
  EXPECT_THAT(opened("shoot/dance").warnings, testing::ElementsAre(mentions("take.json", "stop")));
}

TEST_F(ShootFolder, RecordingsOfDifferentTakesArePlacedByTheirUnixTimes) {
  EXPECT_NE(run("$T import shoot/bow/right.mkv shoot/dance/left.mkv -o both"), 0);
  EXPECT_THAT(err, mentions("do not overlap", "left.mkv ends 117.500 s before"));
  EXPECT_EQ(run("$T import shoot/bow shoot/dance --sync start -o both"), 0) << err;

  record("later.mkv", "another", kDanceStartUs + 1'000'000);
  ASSERT_EQ(run("$T import shoot/dance later.mkv -o overlap --report r.json"), 0) << err;
  EXPECT_EQ(json("r.json")["cameras"][1]["clock_offset_us"], 1'000'000);
  EXPECT_EQ(json("r.json")["frames"], 4);
}

TEST_F(ShootFolder, EveryCommandNamesItsTakesWithARigOrWithout) {
  for (const bool has_rig : {true, false}) {
    if (!has_rig) std::filesystem::remove(folder / "shoot/rig.json");
    ASSERT_EQ(run("$T info shoot --json >info.json"), 0) << err;
    EXPECT_EQ(json("info.json")["kind"], "shoot");
    EXPECT_EQ(json("info.json")["takes"], nlohmann::json::array({"bow", "dance"}));
    for (const std::string command :
         {"reconstruct shoot -o a.glb", "render shoot -o a.png", "evaluate shoot",
          "import shoot -o a", "convert shoot -o a.ply",
          "calibrate shoot --from person -o a.json"}) {
      EXPECT_NE(run("$T " + command), 0);
      EXPECT_THAT(err, mentions("is a shoot", "bow, dance")) << command;
    }
  }
}

}  // namespace
}  // namespace telemesh
