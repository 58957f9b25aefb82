#include "program.h"
#include "support/child_process.h"

namespace telemesh {
namespace {

class Streaming : public Program {
 protected:
  std::unique_ptr<ChildProcess> start(std::vector<std::string> arguments) {
    arguments.insert(
        arguments.begin(),
        {"env", "-C", folder.path(), "XDG_STATE_HOME=" + folder.path().string(), TELEMESH_PROGRAM});
    return std::make_unique<ChildProcess>(std::move(arguments));
  }

  /// Starts a server, and sets `url`.
  std::unique_ptr<ChildProcess> serve(std::vector<std::string> arguments = {}) {
    arguments.insert(arguments.begin(), {"serve", "--port", "0"});
    std::unique_ptr<ChildProcess> server = start(std::move(arguments));
    url = "http" + server->line_after("http");
    return server;
  }

  std::string url;
};

TEST_F(Streaming, ARecordingRepeatsByteForByteAndEveryCommandKnowsIt) {
  ASSERT_EQ(run("$T reconstruct take -r 5 -o a.tmv && $T reconstruct take -r 5 --threads 1 -o "
                "b.tmv && cmp a.tmv b.tmv && "
                "$T render a.tmv -o a.png && $T convert a.tmv -o a.glb && $T convert a.tmv -o "
                "'<a>.html' && "
                "$T convert a.tmv b.tmv -o c.tmv && $T info a.tmv --json >a.json && $T info c.tmv "
                "--json >c.json"),
            0)
      << err;
  EXPECT_EQ(json("a.json")["frames"], 3);
  EXPECT_EQ(json("a.json")["last_frame"], 4);
  EXPECT_EQ(json("c.json")["performers"].size(), 2U);
  EXPECT_THAT(slurp(folder / "<a>.html"), mentions("data-name=\"&#60;a&#62;\""));
  EXPECT_EQ(run("head -c -50 a.tmv >cut.tmv && $T info cut.tmv"), 1);
  EXPECT_THAT(err, mentions("cut.tmv", "cut off"));
  EXPECT_EQ(run("$T convert cut.tmv -o whole.tmv && $T info whole.tmv"), 0) << err;
  EXPECT_EQ(run("$T reconstruct take -r 5 --method raw -o raw.tmv"), 1);
  EXPECT_EQ(run("$T convert a.glb --codec mesh -o d.tmv"), 1);
  EXPECT_EQ(run("ls -A | grep -e partial -e '^[.]' -e raw"), 1) << out;
}

TEST_F(Streaming, WhatIsServedFromAFileIsReceivedUnchanged) {
  ASSERT_EQ(run("$T reconstruct take -r 5 -o a.tmv && $T convert a.tmv --frames 1 -o sent.ply"), 0)
      << err;
  const auto server = serve({"a.tmv"});
  ASSERT_EQ(
      run(fmt::format("$T receive {0} --frames 0 -o got.ply && cmp sent.ply got.ply && "
                      "$T receive {0} --frames 0:7 -o got.tmv && $T info got.tmv --json >got.json",
                      url)),
      0)
      << err;
  EXPECT_EQ(json("got.json")["frames"], 7);
  expect_to_outlive_failures(fmt::format("$T receive {} --frames 0:7 -o got.tmv", url), "got.tmv");
  server->signal(SIGTERM);
  EXPECT_EQ(server->wait(), 0);
}

TEST_F(Streaming, ATakeIsSentLiveOverTlsAndTokensStayOutOfTheLogs) {
  const auto server = serve({"--tls", "--tokens", "tokens.json", "--room", "Lab 1"});
  const std::string fingerprint = server->line_after("SHA-256 is ").substr(0, 64);
  const nlohmann::json tokens = json("tokens.json")["rooms"]["Lab 1"];
  const std::string view = tokens["view"];
  const std::string send = tokens["send"];
  const auto receiver =
      start({"receive", url + "#token=" + view, "--fingerprint", fingerprint, "-o", "got.tmv"});
  static_cast<void>(receiver->line_after("Recording"));
  EXPECT_EQ(run(fmt::format("$T send take {} --fingerprint {} --token {}", url, fingerprint, view)),
            1);
  EXPECT_THAT(err, testing::AllOf(mentions("not for sending"), testing::Not(mentions(view))));
  ASSERT_EQ(run(fmt::format(
                "TELEMESH_TOKEN={} $T send take {} -r 5 --mode mesh --name Ada --fingerprint {}",
                send, url, fingerprint)),
            0)
      << err;
  ASSERT_EQ(receiver->wait(), 0) << receiver->errors();
  ASSERT_EQ(run("$T info got.tmv --json >got.json"), 0);
  EXPECT_EQ(json("got.json")["performers"][0]["name"], "Ada");
  for (const std::string& token : {view, send}) {
    EXPECT_THAT(server->output() + server->errors() + receiver->errors(),
                testing::Not(mentions(token)));
  }
}

TEST_F(Streaming, AReceiverSavesOnAnInterruptAndLeavesAReadableFileWhenKilled) {
  const auto server = serve({"take", "-r", "5"});
  for (const int signal : {SIGINT, SIGKILL}) {
    const std::string name = std::to_string(signal);
    const auto receiver = start({"receive", url, "-o", name + ".tmv"});
    ASSERT_TRUE(eventually(
        [&] { return run("$T convert " + name + ".partial.tmv --frames 2 -o third.ply") == 0; }));
    receiver->signal(signal);
    EXPECT_EQ(receiver->wait(), signal == SIGINT ? 0 : 128 + SIGKILL);
  }
  EXPECT_EQ(run("$T info 2.tmv && test ! -e 2.partial.tmv && $T convert 9.partial.tmv -o saved.tmv "
                "&& $T info saved.tmv"),
            0)
      << err;
}

TEST_F(Streaming, NoMistakeOnACommandLineEchoesAToken) {
  for (const std::string line : {"send 'ws://localhost:1/#token=SECRET' localhost:1",
                                 "receive localhost:1 'ws://h/#token=SECRET&a' -o a.tmv",
                                 "send take localhost:1 --tokn SECRET", "serve --view_token=SECRET",
                                 "serve --view-token SECRET --send-token SECRET",
                                 "serve --port 0 --nats 'nats://u:SECRET,SECRET@127.0.0.1:1'"}) {
    EXPECT_NE(run("$T " + line), 0);
    EXPECT_THAT(out + err, testing::Not(mentions("SECRET"))) << line;
  }
}

TEST_F(Streaming, BadCommandLinesAndAbsentServersAreErrors) {
  serve();
  EXPECT_EQ(run(fmt::format("$T receive {} --wait 0 -o a.tmv", url)), 1);
  EXPECT_THAT(err, mentions("cannot be reached", "telemesh serve"));
  for (const std::string line : {"send take ftp://x", "serve take --demo",
                                 "send take localhost:1 --mode fax", "receive localhost:1 -o a.avi",
                                 "serve --room ''", "convert take -o a.tmv --bitrate fast"}) {
    EXPECT_EQ(run("$T " + line), 2) << line;
  }
  EXPECT_EQ(run("$T serve missing.tmv --port 0"), 1);
  EXPECT_EQ(out, "");
}

}  // namespace

}  // namespace telemesh
