#include "telemesh/io/openpose_writer.h"

#include "support/test_files.h"

namespace telemesh {
namespace {

TEST(OpenposeWriter, GoldenFileIsWritten) {
  const std::vector<std::vector<Eigen::Vector3f>> people = {{{960.5F, 200.25F, 0.75F}, {0, 0, 0}}};
  EXPECT_EQ(format_openpose(people), slurp(golden_file("keypoints.json")));
  EXPECT_EQ(format_openpose({}), "{\"version\":1.3,\"people\":[]}\n");
}

}  // namespace
}  // namespace telemesh
