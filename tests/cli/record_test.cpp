#include <gmock/gmock.h>

#include <csignal>
#include <thread>

#include "program.h"
#include "support/child_process.h"
#include "support/refusal.h"

namespace telemesh {
namespace {

class Record : public Program {
 protected:
  ChildProcess master(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(),
                     {TELEMESH_PROGRAM, "record", "-o", (folder / "shoot").string(), "--port", "0",
                      "--send-token", "work"});
    return ChildProcess(std::move(arguments));
  }

  ChildProcess node(const ChildProcess& master) {
    const std::string link = master.line_after("operate: ");
    return ChildProcess({TELEMESH_PROGRAM, "node", link.substr(0, link.rfind('/')), "--token",
                         "work", "--source", (folder / "take").string(), "--camera", "cam0",
                         "--folder", (folder / "node").string()});
  }
};

TEST_F(Record, AMasterThatStallsCostsATakeNothing) {
  ChildProcess recording = master({"--take", "one", "--cameras", "1", "--seconds", "10"});
  const ChildProcess camera = node(recording);
  ASSERT_THAT(camera.line_after("Recording "), mentions("cam0.mkv"));
  recording.signal(SIGSTOP);
  // Long enough for more texts to pile up than a server takes at once.
  std::this_thread::sleep_for(std::chrono::seconds(9));
  recording.signal(SIGCONT);
  EXPECT_EQ(recording.wait(), 0) << recording.errors();
  EXPECT_THAT(recording.errors(), testing::Not(mentions("dropped")));
  EXPECT_EQ(run("cd shoot/one && sha256sum -c SHA256SUMS && $T info ."), 0) << err;
}

TEST_F(Record, RefusesWhatItCannotDoBeforeItListens) {
  EXPECT_EQ(run("$T record -o shoot --take one"), 2);
  EXPECT_THAT(err, mentions("--cameras"));
  EXPECT_EQ(run("$T record -o . --take take --cameras 1"), 1);
  EXPECT_THAT(err, mentions("exists already"));
  EXPECT_EQ(run("$T node ws://127.0.0.1:1 --source take"), 1);
  EXPECT_THAT(err, mentions("cam0, cam1", "--camera"));
}

}  // namespace

}  // namespace telemesh
