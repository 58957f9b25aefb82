#include "program.h"
#include "support/child_process.h"
#include "telemesh/io/recording.h"
#include "telemesh/studio/virtual_studio.h"

namespace telemesh {

namespace {

/// A folder with "dance", a take of the built-in performer before small cameras.
class PoseStreaming : public Program {
 protected:
  static constexpr int kFrames = 10;

  void SetUp() override {
    StudioOptions options{.frame_count = kFrames};
    options.sensor.color = options.sensor.color.scaled(0.25);
    const VirtualStudio studio(options, serial_executor());
    TakeWriter writer(folder / "dance", {{studio.cameras().begin(), studio.cameras().end()}, ""});
    FrameGroup group;
    for (const int number : studio.frame_numbers()) {
      studio.read(number, group);
      for (std::size_t k = 0; k < group.views.size(); ++k)
        writer.write_frame(k, number, group.views[k]);
    }
    writer.commit();
  }

  std::unique_ptr<ChildProcess> start(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"env", "-C", folder.path(), TELEMESH_PROGRAM});
    return std::make_unique<ChildProcess>(std::move(arguments));
  }

  /// Starts a server, and sets `url`.
  std::unique_ptr<ChildProcess> serve(std::vector<std::string> arguments = {}) {
    arguments.insert(arguments.begin(), {"serve", "--port", "0"});
    std::unique_ptr<ChildProcess> server = start(std::move(arguments));
    url = "http" + server->line_after("http");
    return server;
  }

  std::ptrdiff_t frames_on(Track track, const std::string& name) {
    const Recording recording(folder / name);
    return std::ranges::count(recording.performers()[0].frames, track,
                              [](const TmvEntry& entry) { return entry.header.track; });
  }

  std::string url;
};

TEST_F(PoseStreaming, ALiveTakeGoesAsPosesWhichAreRecordedExportedAndSentOn) {
  const auto server = serve({"dance", "--mode", "pose", "--repository", "dancer"});
  ASSERT_EQ(run("$T receive " + url +
                " --frames 0:20 -o got.tmv && $T info got.tmv && $T convert got.tmv --frames 19 -o "
                "last.ply"),
            0)
      << err;
  EXPECT_EQ(frames_on(Track::kPose, "got.tmv"), 20);
  server->signal(SIGINT);
  ASSERT_EQ(server->wait(), 0);
  EXPECT_TRUE(std::filesystem::exists(folder / "dancer"));

  const auto relay = serve();
  const auto receiver = start({"receive", url, "-o", "again.tmv"});
  static_cast<void>(receiver->line_after("Recording"));
  EXPECT_EQ(run("$T send got.tmv " + url + " --mode mesh"), 1);
  EXPECT_THAT(err, mentions("got.tmv holds poses"));
  ASSERT_EQ(run("$T send got.tmv " + url), 0) << err;
  ASSERT_EQ(receiver->wait(), 0) << receiver->errors();
  EXPECT_EQ(frames_on(Track::kPose, "again.tmv"), 20);
  EXPECT_EQ(run("$T info again.tmv"), 0) << err;
}

TEST_F(PoseStreaming, AFileOfMeshesGivesEachViewerItsLevelAndACapLeavesPoses) {
  ASSERT_EQ(run("$T reconstruct dance -r 6 -o dance.tmv && echo rubbish >old"), 0) << err;
  const auto server = serve({"dance.tmv", "--repository", "old"});
  for (const auto& [mode, track] : {std::pair("mesh", Track::kMesh), {"pose", Track::kPose}}) {
    ASSERT_EQ(run(fmt::format("$T receive {} --mode {} --frames 0:12 -o got.tmv", url, mode)), 0)
        << err;
    EXPECT_EQ(frames_on(track, "got.tmv"), 12) << mode;
  }
  server->signal(SIGINT);
  ASSERT_EQ(server->wait(), 0);
  EXPECT_THAT(server->errors(), mentions("warning: old "));
  EXPECT_EQ(slurp(folder / "old"), "rubbish\n");

  const auto relay = serve();
  const auto sender = start({"send", "dance.tmv", url, "--loop", "--bitrate", "256k"});
  ASSERT_EQ(run("$T receive " + url + " --frames 0:12 -o capped.tmv"), 0) << err;
  EXPECT_EQ(frames_on(Track::kPose, "capped.tmv"), 12);
}

TEST_F(Program, PosesNeedAPersonAndARepositoryNeedsPoses) {
  const ChildProcess server({TELEMESH_PROGRAM, "serve", "--port", "0"});
  const std::string send = "$T send take http" + server.line_after("http") + " -r 5 ";
  EXPECT_EQ(run(send + "--mode pose"), 1);
  EXPECT_THAT(err, mentions("no person was found", "leave out --mode"));
  EXPECT_EQ(run(send + "--repository nowhere/people"), 1);
  EXPECT_THAT(err, mentions("nowhere/people", "folder"));
  EXPECT_EQ(run(send + "--mode mesh --repository people"), 2);
}

}  // namespace

}  // namespace telemesh
