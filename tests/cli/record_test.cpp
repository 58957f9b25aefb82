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
  /// To a process that is cramped, the disk is full once a file has 4 kB.
  static ChildProcess start(std::vector<std::string> arguments, bool is_cramped) {
    if (is_cramped)
      arguments.insert(arguments.begin(),
                       {"sh", "-c", "trap '' XFSZ; ulimit -f 8; exec \"$@\"", "-"});
    return ChildProcess(std::move(arguments));
  }

  ChildProcess master(std::vector<std::string> arguments, bool is_cramped = false) {
    arguments.insert(arguments.begin(),
                     {TELEMESH_PROGRAM, "record", "-o", (folder / "shoot").string(), "--port", "0",
                      "--send-token", "work"});
    return start(std::move(arguments), is_cramped);
  }

  ChildProcess node(const ChildProcess& master, bool is_cramped = false) {
    const std::string link = master.line_after("operate: ");
    return start(
        {TELEMESH_PROGRAM, "node", link.substr(0, link.rfind('/')), "--token", "work", "--source",
         (folder / "take").string(), "--camera", "cam0", "--folder", (folder / "node").string()},
        is_cramped);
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

TEST_F(Record, AMasterThatDiesOnAFullDiskLeavesItsTakeToTheNext) {
  {
    const ChildProcess cramped =
        master({"--take", "one", "--cameras", "1", "--seconds", "1"}, true);
    const ChildProcess camera = node(cramped);
    // It waits for room, and is killed meanwhile.
    EXPECT_NO_THROW(std::ignore = cramped.line_after("File too large"));
  }
  ChildProcess next = master({"--gather"});
  const ChildProcess camera = node(next);
  EXPECT_EQ(next.wait(), 0) << next.errors();
  EXPECT_EQ(run("cd shoot/one && sha256sum -c SHA256SUMS && $T info ."), 0) << err;
}

TEST_F(Record, ANodesFullDiskFailsItsTakeAndSparesTheOneBefore) {
  for (const bool is_cramped : {false, true}) {
    ChildProcess recording =
        master({"--take", is_cramped ? "two" : "one", "--cameras", "1", "--seconds", "2"});
    const ChildProcess camera = node(recording, is_cramped);
    EXPECT_EQ(recording.wait(), is_cramped ? 1 : 0) << recording.errors();
    EXPECT_EQ(run("cd shoot/one && sha256sum -c SHA256SUMS"), 0) << err;
  }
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
