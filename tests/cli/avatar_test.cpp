#include "program.h"
#include "support/child_process.h"
#include "support/nats_cluster.h"
#include "support/swinging_body.h"
#include "telemesh/animation/mannequin.h"
#include "telemesh/animation/tracked_motion.h"
#include "telemesh/formats/bvh_writer.h"
#include "telemesh/formats/gltf_writer.h"
#include "telemesh/io/recording.h"

namespace telemesh {
namespace {

/// A folder with "hero.glb", the golden avatar's character, and "swing.bvh", a second and a half of
/// motion.
class Avatars : public Program {
 protected:
  void SetUp() override {
    std::filesystem::copy_file(golden_file("avatar-v1.tmv"), folder / "pair.tmv");
    const Recording pair(folder / "pair.tmv");
    spill(folder / "hero.glb", pair.read_asset(pair.performers()[0].card.avatar).bytes);
    std::vector<TrackedFrame> frames;
    for (int frame = 0; frame < 45; ++frame)
      frames.push_back({frame, swinging_time_us(frame), {swinging_body(frame)}});
    spill(folder / "swing.bvh", encode_bvh(body_motion(frames, 0)));
  }

  std::unique_ptr<ChildProcess> start(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"env", "-C", folder.path(), TELEMESH_PROGRAM});
    return std::make_unique<ChildProcess>(std::move(arguments));
  }

  static std::string url_of(const ChildProcess& server) {
    return "http" + server.line_after("http");
  }

  nlohmann::json performer_in(const std::string& name) {
    EXPECT_EQ(run("$T info " + name + " --json >info.json"), 0) << err;
    return json("info.json")["performers"][0];
  }
};

TEST_F(Avatars, TheCharacterIsSentOnceAndThenUnder20KilobitsASecond) {
  const auto server = start({"serve", "--port", "0"});
  const auto receiver = start({"receive", url_of(*server), "-o", "got.tmv"});
  static_cast<void>(receiver->line_after("Recording"));
  ASSERT_EQ(run("$T send swing.bvh " + url_of(*server) +
                " --mode avatar --avatar hero.glb --report sent.json && sha256sum hero.glb"),
            0)
      << err;
  const std::string sum = out.substr(out.find("  hero.glb") - 64, 64);
  ASSERT_EQ(receiver->wait(), 0) << receiver->errors();
  const nlohmann::json got = performer_in("got.tmv");
  EXPECT_EQ(got["avatar_sha256"], sum);
  EXPECT_EQ(got["frames"], 45);
  EXPECT_LT(got["skeleton_bit_rate"], 20'000);
  const std::size_t headers = (45 + 10) * MessageHeader::kSize;
  EXPECT_LT(json("sent.json")["bytes"],
            slurp(folder / "hero.glb").size() + headers + 20'000 / 8 * 45 / 30);
}

TEST_F(Avatars, UntilSomeoneNeedsTheGlbOnlyTheFarSmallerModelIsSent) {
  const auto server = start({"serve", "--port", "0"});
  ASSERT_EQ(run("$T send pair.tmv " + url_of(*server) + " --frames 0:2 --report sent.json"), 0)
      << err;
  EXPECT_GT(json("sent.json")["bytes"], performer_in("pair.tmv")["avatar_vertices"]);
  EXPECT_LT(json("sent.json")["bytes"], slurp(folder / "hero.glb").size() / 4);
}

TEST_F(Avatars, ATakesPerformerIsTrackedIntoAFileAndLiveIntoAnAvatarWithNoMesh) {
  ASSERT_EQ(run("$T simulate -o take --sensor kinect1 --frames 0:3 && $T reconstruct take -r 6 "
                "--skeleton -o a.tmv && "
                "$T convert a.tmv --frames 1:3 -o cut.tmv"),
            0)
      << err;
  const nlohmann::json cut = performer_in("cut.tmv");
  EXPECT_EQ(cut["track"], "mesh");
  EXPECT_EQ(cut["skeleton_frames"], 2);
  for (const char* input : {"take", "a.tmv"}) {
    const auto server = start({"serve", input, "--port", "0", "--avatar", "hero.glb"});
    ASSERT_EQ(run("$T receive " + url_of(*server) + " --track mesh-light --frames 0:5 -o got.tmv"),
              0)
        << err;
    const nlohmann::json got = performer_in("got.tmv");
    EXPECT_EQ(got["people"], 1);
    EXPECT_EQ(got["track"], "skeleton");
  }
}

TEST_F(Avatars, ALateViewerAtAnotherServerGetsTheCharacter) {
  const NatsCluster nats(1);
  const auto origin = start({"serve", "--port", "0", "--nats", nats.url(0)});
  const auto edge = start({"serve", "--port", "0", "--nats", nats.url(0)});
  const auto sender = start({"send", "pair.tmv", url_of(*origin), "--loop"});
  for (const ChildProcess* server : {origin.get(), edge.get()}) {
    ASSERT_EQ(run("$T receive " + url_of(*server) + " --frames 0:3 -o got.tmv"), 0) << err;
    EXPECT_EQ(performer_in("got.tmv")["avatar_bytes"], slurp(folder / "hero.glb").size());
  }
}

TEST_F(Avatars, AFileIsCutRenderedAndTurnedIntoAMeshForEachPerson) {
  ASSERT_EQ(run("$T convert pair.tmv --frames 9:20 -o cut.tmv && $T render cut.tmv -o cut.png && "
                "$T convert cut.tmv --frames 9:11 -o cut_%06d.ply && $T convert pair.tmv --frames "
                "10 -o whole.ply && "
                "cmp whole.ply cut_000010.ply"),
            0)
      << err;
  const nlohmann::json cut = performer_in("cut.tmv");
  EXPECT_EQ(cut["people"], 2);
  EXPECT_EQ(cut["frames"], 11);
  EXPECT_GT(slurp(folder / "cut_000010.ply").size(),
            1.9 * static_cast<double>(slurp(folder / "cut_000009.ply").size()));
}

TEST_F(Avatars, WhatCannotTravelThatWayIsRefusedBeforeAnythingIsSent) {
  const Skeleton stick =
      *Skeleton::create({{"root", std::nullopt, {}}, {"tip", 0, {.translation = {0, 1, 0}}}});
  spill(folder / "stick.glb",
        *encode_figures(std::array{NamedFigure{"stick", make_mannequin(stick, std::nullopt)}}, ""));
  std::filesystem::copy_file(golden_file("ball-v1.tmv"), folder / "ball.tmv");
  const auto server = start({"serve", "--port", "0"});
  for (const auto& [words, status, reason] : std::vector<std::tuple<std::string, int, std::string>>{
           {"swing.bvh --avatar stick.glb", 1, "humanoid"},
           {"swing.bvh", 1, "--avatar"},
           {"ball.tmv --avatar hero.glb", 1, "--skeleton"},
           {"ball.tmv --mode avatar", 1, "no character"},
           {"pair.tmv --mode mesh", 1, "no meshes"},
           {"pair.tmv --mode mesh --avatar hero.glb", 2, "--avatar"}}) {
    EXPECT_EQ(run("$T send " + words + " " + url_of(*server)), status) << words;
    EXPECT_THAT(err, mentions(reason));
  }
  EXPECT_THAT(server->errors(), testing::Not(mentions("joined")));
}

}  // namespace

}  // namespace telemesh
