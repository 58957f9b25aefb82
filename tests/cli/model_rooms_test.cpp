#include "program.h"
#include "support/child_process.h"
#include "support/nats_cluster.h"
#include "support/painted_square.h"
#include "telemesh/broadcast/model_recorder.h"
#include "telemesh/pipelines/recording_meshes.h"

namespace telemesh {

namespace {

/// A folder with "prop.obj", a triangle, and "slide.tmv", three squares that share an image.
class ModelRooms : public Program {
 protected:
  void SetUp() override {
    spill(folder / "prop.obj", "v 0 0 0\nv 2 0 0\nv 0 1 0\nf 1 2 3\n");
    ModelRecorder recorder(folder / "slide.tmv", {}, "Slide");
    for (int k = 0; k < 3; ++k)
      recorder.add_frame(painted_square(static_cast<float>(k), {9, 9, 200}), k,
                         33'333 * std::int64_t{k});
    recorder.commit();
  }

  std::unique_ptr<ChildProcess> start(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"env", "-C", folder.path(), TELEMESH_PROGRAM});
    return std::make_unique<ChildProcess>(std::move(arguments));
  }

  static std::string url_of(const ChildProcess& server) {
    return "http" + server.line_after("http");
  }

  /// The first of so many frames from the room.
  Model receive(const ChildProcess& server, int frames) {
    EXPECT_EQ(run(fmt::format(
                  "$T receive {} --frames 0:{} -o got.tmv && $T info got.tmv --json >info.json",
                  url_of(server), frames)),
              0)
        << err;
    EXPECT_EQ(json("info.json")["performers"][0]["frames"], frames);
    return RecordingMeshes(folder / "got.tmv", {}, serial_executor()).read_model(0);
  }
};

TEST_F(ModelRooms, AMeshFileStandsInARoomForEachWhoComes) {
  const auto server = start({"serve", "prop.obj", "--port", "0"});
  for (int visit = 0; visit < 2; ++visit) {
    EXPECT_NEAR(bounding_box(receive(*server, 1).positions).max().x(), 2, 1e-3);
    EXPECT_EQ(json("info.json")["performers"][0]["name"], "prop");
  }
}

TEST_F(ModelRooms, AStillAndASequencesImageReachALateViewerAtAnotherServer) {
  const NatsCluster nats(1);
  const auto origin = start({"serve", "--port", "0", "--nats", nats.url(0)});
  const auto edge = start({"serve", "--port", "0", "--nats", nats.url(0)});
  auto sender = start({"send", "prop.obj", url_of(*origin)});
  EXPECT_EQ(receive(*origin, 1).triangles.size(), 1);
  EXPECT_EQ(receive(*edge, 1).triangles.size(), 1);
  sender->signal(SIGINT);
  EXPECT_EQ(sender->wait(), 0);

  const auto second_edge = start({"serve", "--port", "0", "--nats", nats.url(0)});
  sender = start({"send", "slide.tmv", url_of(*origin), "--loop"});
  for (const ChildProcess* server : {origin.get(), second_edge.get()})
    EXPECT_EQ(receive(*server, 4).images, painted_square(0, {9, 9, 200}).images);
}

TEST_F(ModelRooms, ABadMeshAndAnAvatarForAMeshAreRefusedByName) {
  spill(folder / "bad.obj", "v 0 0 0\nf 1 2 3\n");
  EXPECT_EQ(run("$T serve bad.obj --port 0"), 1);
  EXPECT_THAT(err, mentions("bad.obj"));
  EXPECT_EQ(run("$T serve prop.obj --port 0 --mode avatar"), 1);
  EXPECT_THAT(err, mentions("prop.obj", "no character"));
}

}  // namespace

}  // namespace telemesh
