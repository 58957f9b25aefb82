#include "telemesh/io/output_batch.h"

#include "support/test_files.h"
#include "telemesh/io/files.h"
#include "telemesh/io/output_file.h"
#include "telemesh/io/scratch_file.h"

namespace telemesh {
namespace {

TEST(OutputBatch, HoldsOutputsBackUntilItsCommit) {
  const ScratchFolder folder;
  write_file(folder / "a.txt", "earlier");
  {
    const OutputBatch abandoned;
    write_file(folder / "a.txt", "lost");
  }
  EXPECT_EQ(read_text_file(folder / "a.txt"), "earlier");

  OutputBatch batch;
  write_file(folder / "a.txt", "later");
  EXPECT_EQ(read_text_file(folder / "a.txt"), "earlier");
  EXPECT_EQ(read_text_file(batch.draft_of(folder / "a.txt")), "later");
  batch.commit();
  EXPECT_EQ(read_text_file(folder / "a.txt"), "later");
}

TEST(OutputBatch, DoesNotHoldWhatIsNoOutput) {
  const ScratchFolder folder;
  const OutputBatch batch;
  const ScratchFile scratch(folder / "a.txt", ".txt");
  write_file(scratch.path(), "scratch");
  EXPECT_EQ(read_text_file(scratch.path()), "scratch");

  OutputFile cache(folder / "cache.txt");
  cache.write("kept");
  cache.commit_now();
  EXPECT_EQ(read_text_file(folder / "cache.txt"), "kept");
}

}  // namespace
}  // namespace telemesh
