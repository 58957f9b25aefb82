#include "telemesh/pipelines/joint_angles.h"

#include "support/refusal.h"
#include "support/test_files.h"

namespace telemesh {
namespace {

TEST(JointAngles, TheTableHasABentKneeAndNoAngleWithoutAWrist) {
  TrackedBody body;
  body.person = 2;
  body.pose.rotations[index_of(Bone::kLeftShin)] = Eigen::Quaternionf(1, 1, 0, 0).normalized();
  body.points = table_points({}, bone_frames({}, body.pose));
  body.confidence.fill(1);
  body.confidence[index_of(BodyPoint::kRightWrist)] = 0;
  const std::vector<TrackedFrame> frames = {{7, 1'000'000, {body}}, {8, 1'040'000, {body}}};
  const ScratchFolder folder;
  write_joint_angles(folder / "a.csv", frames);
  EXPECT_EQ(slurp(folder / "a.csv"),
            "frame,time_s,person,left_knee_deg,right_knee_deg,left_elbow_deg,"
            "right_elbow_deg\n"
            "7,0.0000,2,90.0,0.0,0.0,\n8,0.0400,2,90.0,0.0,0.0,\n");
  write_joint_angles(folder / "a.svg", frames);
  EXPECT_THAT(slurp(folder / "a.svg"), mentions("Knee flexion (degrees), person 2", "</svg>"));
}

}  // namespace

}  // namespace telemesh
