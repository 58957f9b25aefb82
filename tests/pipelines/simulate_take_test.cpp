#include "telemesh/pipelines/simulate_take.h"

#include <algorithm>
#include <map>

#include <gmock/gmock.h>

#include "support/test_files.h"
#include "support/tiny_character.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/skeleton_table.h"
#include "telemesh/io/take.h"
#include "telemesh/pipelines/describe.h"
#include "telemesh/pipelines/simulation_documents.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh {
namespace {

SimulateJob small_simulation(const std::filesystem::path& output, int frames) {
  SimulateJob job = {.output = output, .frames = FrameRanges::between(0, frames)};
  job.studio.camera_count = 2;
  job.studio.sensor.depth = job.studio.sensor.depth.scaled(0.25);
  job.studio.sensor.color = job.studio.sensor.color.scaled(0.1);
  return job;
}

SimulateJob rough_simulation(const std::filesystem::path& output) {
  SimulateJob job = small_simulation(output, 8);
  job.studio.flaws = {0.25, 40, 100, 0.4, 1, 5};
  job.with_audio = job.with_keypoints = true;
  return job;
}

SimulateReport simulate_quietly(const SimulateJob& job, Executor& executor = serial_executor()) {
  Progress progress;
  return simulate_take(job, executor, progress);
}

std::string description_of(const std::filesystem::path& path) {
  Progress progress;
  return describe(path, serial_executor(), progress).json;
}

std::map<std::string, std::string> simulated_files(const SimulateJob& job, Executor& executor) {
  simulate_quietly(job, executor);
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(job.output)) {
    if (entry.is_regular_file()) files[relative(entry.path(), job.output)] = slurp(entry.path());
  }
  return files;
}

TEST(SimulateTake, SeedAloneDecidesTheBytes) {
  const ScratchFolder folder;
  ThreadPool pool(3);
  const auto serial = simulated_files(rough_simulation(folder / "a"), serial_executor());
  EXPECT_TRUE(serial == simulated_files(rough_simulation(folder / "b"), pool));
  SimulateJob other = rough_simulation(folder / "c");
  other.studio.seed = 1;
  const auto reseeded = simulated_files(other, pool);
  for (const char* name : {"rig.json", "cam0/audio.wav", "cam1/background.png"}) {
    EXPECT_TRUE(serial.at(name) != reseeded.at(name)) << name;
  }
}

TEST(SimulateTake, FlawsShowInTheTakeAndTheirTruthBesideIt) {
  const ScratchFolder folder;
  const SimulateReport report = simulate_quietly(rough_simulation(folder / "take"));
  const Camera camera = open_take(folder / "take").rig.cameras[1];
  const Camera truth = read_rig(folder / "take/truth/rig.json").cameras[1];
  EXPECT_NEAR((camera.depth_viewpoint().center() - truth.depth_viewpoint().center()).norm(), 0.005,
              1e-5);
  EXPECT_EQ(camera.clock_offset_us, 0);
  EXPECT_EQ(truth.clock_offset_us, report.cameras[1].flaws.clock.offset_us);

  const CameraFolder files(folder / "take", camera);
  const std::vector<int>& dropped = report.cameras[1].dropped_frames;
  EXPECT_FALSE(dropped.empty());
  for (int number = 0; number < 8; ++number) {
    const bool is_dropped = std::ranges::count(dropped, number) > 0;
    EXPECT_EQ(files.dropped(number), is_dropped);
    EXPECT_NE(files.color_files().contains(number), is_dropped);
    EXPECT_NE(
        exists(folder / fmt::format("take/keypoints/cam1/cam1_{:012}_keypoints.json", number)),
        is_dropped);
    EXPECT_TRUE(exists(folder / fmt::format("take/truth/mesh/{:06}.ply", number)));
  }
  // A frame lasts 1600 samples of two bytes.
  EXPECT_EQ(file_size(folder / "take/cam1/audio.wav"), 44 + 3200 * (8 - files.frame_numbers()[0]));
}

TEST(SimulateTake, TrueJointsOfEachPersonLieInTheSilhouette) {
  const ScratchFolder folder;
  SimulateJob job = small_simulation(folder / "take", 1);
  job.roles.resize(2);
  job.studio.sensor.depth = sensor_named("kinect2").depth;
  simulate_quietly(job);
  const Camera camera = open_take(job.output).rig.cameras[0];
  CameraFrame frame;
  CameraFolder(job.output, camera).read(0, frame);
  const std::vector<SkeletonRow> rows = read_skeleton_table(job.output / "truth/skeleton.csv");
  EXPECT_EQ(rows.size(), 40);
  for (const SkeletonRow& row : rows) {
    EXPECT_EQ(row.person, row.position.x() > 0 ? 1 : 0);
    const Eigen::Vector3f pixel = Projector(camera.depth_viewpoint())
                                      .project_inside(row.position)
                                      .value_or(Eigen::Vector3f::Zero());
    EXPECT_TRUE(is_masked(frame.mask(round_to_int(pixel.x()), round_to_int(pixel.y()))))
        << row.joint;
  }
  EXPECT_THAT(description_of(job.output / "truth/skeleton.csv"),
              testing::HasSubstr("\"people\": 2"));
}

TEST(SimulateTake, WholeAnimationIsFilmedUnlessARangeEndsElsewhere) {
  const ScratchFolder folder;
  spill(folder / "tiny.glb", TinyCharacter().glb());
  EXPECT_THAT(description_of(folder / "tiny.glb"), testing::HasSubstr("\"name\": \"rise\""));
  SimulateJob job = small_simulation(folder / "take", 1);
  job.roles = {{folder / "tiny.glb"}};
  job.overwrite = true;
  job.frames = *FrameRanges::parse("28:");
  EXPECT_THAT(simulate_quietly(job).frames, testing::ElementsAre(28, 29));
  job.frames = FrameRanges::between(99, 101);
  EXPECT_THAT(simulate_quietly(job).frames, testing::ElementsAre(99, 100));
  job.roles[0].animation = "fall";
  EXPECT_THAT([&] { simulate_quietly(job); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("Choose one of rise.")));
}

TEST(SimulateTake, ShortMotionIsNamedAndNothingIsWritten) {
  const ScratchFolder folder;
  spill(
      folder / "short.bvh",
      "HIERARCHY ROOT a { OFFSET 0 0 0 CHANNELS 1 Xposition } MOTION Frames: 5 Frame Time: 1 7 8");
  SimulateJob job = small_simulation(folder / "take", 1);
  job.roles[0].motion = folder / "short.bvh";
  EXPECT_THAT([&] { simulate_quietly(job); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr(
                  "short.bvh: the file declares 5 frames of 1 channel, but holds 2")));
  EXPECT_FALSE(exists(job.output));
}

TEST(SimulateTake, TruthDocumentIsTheGoldenFile) {
  SimulateReport report;
  report.studio.seed = 7;
  report.cameras = {{"cam0", {0.75F, {-1500, 20.5}}, {4}}};
  EXPECT_EQ(format_simulation_truth(report), slurp(golden_file("simulation.json")));
}

}  // namespace
}  // namespace telemesh
