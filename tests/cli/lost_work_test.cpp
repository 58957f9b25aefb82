#include <gmock/gmock.h>

#include "program.h"
#include "support/made_walk.h"

namespace telemesh {
namespace {

struct Writer {
  const char* line;
  const char* output;

  friend std::ostream& operator<<(std::ostream& stream, const Writer& writer) {
    return stream << writer.line << " to " << writer.output;
  }
};

class LostWork : public Program, public testing::WithParamInterface<Writer> {};

// A limit on a file's size stops a writer in the middle of its output: by a signal that kills it,
// or with that ignored, by the error of a full disk.
TEST_P(LostWork, AnEarlierOutputOutlivesAKillAndAFullDisk) {
  const auto [line, output] = GetParam();
  spill(folder / "walk.bvh", MadeWalk().bvh());
  const std::string command = fmt::format("$T {} -q -o {}", line, output);
  ASSERT_EQ(
      run(fmt::format("cp '{}'/ball-v1.tmv '{}'/bar-v1.tmv . && $T loop walk.bvh -o doll.glb && {}",
                      golden_file("").string(), golden_file("").string(), command)),
      0)
      << err;
  const std::string before = slurp(folder / output);
  ASSERT_GT(before.size(), 512);

  EXPECT_EQ(run("trap '' XFSZ; ulimit -f 1; " + command), 1);
  EXPECT_THAT(err, testing::HasSubstr("File too large"));
  EXPECT_FALSE(has_partial_files());
  EXPECT_TRUE(slurp(folder / output) == before);

  EXPECT_NE(run("ulimit -c 0; ulimit -f 1; " + command), 0);
  EXPECT_TRUE(slurp(folder / output) == before);
}

INSTANTIATE_TEST_SUITE_P(
    Commands, LostWork,
    testing::Values(
        Writer{"reconstruct take -r 5", "a.glb"}, Writer{"reconstruct take -r 5", "a.tmv"},
        Writer{"reconstruct take -r 5 --frames 1", "a.obj"},
        Writer{"convert ball-v1.tmv", "a.html"}, Writer{"convert ball-v1.tmv", "a.usdz"},
        Writer{"convert bar-v1.tmv", "a.glb"}, Writer{"convert walk.bvh", "a.trc"},
        Writer{"convert take --overwrite", "a.json"}, Writer{"render doll.glb", "a.png"},
        Writer{"render doll.glb --size 64x64", "a.mp4"},
        Writer{"evaluate take -r 5 --held-out cam1", "a.html"},
        Writer{"retarget walk.bvh doll.glb", "a.glb"},
        Writer{"spectral doll.glb --harmonics 10", "a.tmv"},
        Writer{"distance doll.glb doll.glb", "a.ply"}, Writer{"match walk.bvh", "a.json"},
        Writer{"loop walk.bvh", "a.bvh"}, Writer{"graph walk.bvh", "a.tmv"}));

}  // namespace
}  // namespace telemesh
