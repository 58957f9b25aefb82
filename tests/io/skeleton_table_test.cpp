#include "telemesh/io/skeleton_table.h"

#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

TEST(SkeletonTable, GoldenFileIsWrittenAndRead) {
  const std::vector<SkeletonRow> rows = {
      {0, "head", {0, 1.625F, -0.25F}}, {3, "left_knee", {0.125F, 0.5F, 0.0625F}, 1, 100000, 0.5F}};
  EXPECT_EQ(format_skeleton_table(rows), slurp(golden_file("skeleton.csv")));
  EXPECT_EQ(read_skeleton_table(golden_file("skeleton.csv")), rows);
}

TEST(SkeletonTable, ReaderGoesByTheHeaderAndNeedsOnlyFiveColumns) {
  const ScratchFolder folder;
  spill(folder / "a.csv",
        "Joint;Z;Y;X;Frame\r\nHead;3;2;0,5;30\r\nSpine;;;;30\r\nSpine;NaN;NaN;nan;31\r\n");
  const std::vector<SkeletonRow> rows = {{30, "head", {0.5F, 2, 3}, 0, 1000000}};
  EXPECT_EQ(read_skeleton_table(folder / "a.csv"), rows);
  spill(folder / "a.csv", "frame,joint,x,y,z\n0.5,head,0,0,0\n");
  EXPECT_THROW(read_skeleton_table(folder / "a.csv"), InputError);
}

TEST(SkeletonTable, ALaterHeaderWithMoreColumnsIsRefused) {
  const ScratchFolder folder;
  spill(folder / "a.csv",
        "frame,joint,x,y,z,\n0,head,0,0,0\nframe,joint,x,y,z,person\n1,head,0,0,0,1\n");
  EXPECT_THAT(refusal_of([&] { read_skeleton_table(folder / "a.csv"); }),
              mentions("different columns"));
}

}  // namespace
}  // namespace telemesh
