#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>

#include "support/face_trials.h"
#include "support/test_files.h"
#include "telemesh/animation/drawable_model.h"
#include "telemesh/core/input_error.h"
#include "telemesh/face/face_graft.h"
#include "telemesh/face/face_search.h"
#include "telemesh/face/greedy_projection.h"
#include "telemesh/geometry/shading.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/pipelines/scan_face.h"

namespace telemesh {
namespace {

using testing::HasSubstr;

FaceScan scan_of(const Camera& camera, std::span<const CameraFrame> frames,
                 const FaceScanOptions& options = {}) {
  Progress silent;
  return scan_face(camera, frames, options, serial_executor(), silent);
}

std::string refusal_of_scan(const FilmedBust& filmed, const FaceScanOptions& options = {}) {
  try {
    scan_of(filmed.camera, filmed.frames, options);
  } catch (const InputError& error) {
    return error.what();
  }
  return "a scan";
}

/// One piece with one rim has an Euler characteristic of 1.
void expect_disc(const Mesh& mesh) {
  const Topology topology = analyze_topology(mesh);
  EXPECT_EQ(topology.components, 1);
  const std::size_t edges = (3 * mesh.triangles.size() + topology.unpaired_edges) / 2;
  EXPECT_EQ(mesh.positions.size() + mesh.triangles.size(), edges + 1);
}

constexpr float kRadiansADegree = std::numbers::pi_v<float> / 180;

TEST(FaceScan, FollowsATurningHeadAndComesOutUprightAtTrueScale) {
  const Mesh bust = builtin_bust();
  for (const bool with_color : {true, false}) {
    const FilmedBust filmed(bust, {.frame_count = 5, .with_color = with_color}, serial_executor());
    const FaceScan scan = scan_of(filmed.camera, filmed.frames);
    expect_disc(scan.mesh);
    EXPECT_EQ(scan.mesh.has_appearance(), with_color);
    EXPECT_LT(error_to_bust(scan, filmed, bust), 0.0015);
    for (std::size_t n = 0; n < filmed.frames.size(); ++n) {
      const Eigen::Isometry3f bust_from_face =
          filmed.camera_from_bust[n].inverse() * scan.poses[n].value();
      EXPECT_GT(bust_from_face.linear()(0, 0), std::cos(2.5F * kRadiansADegree)) << n;
      EXPECT_GT(bust_from_face.linear()(2, 2), std::cos(10 * kRadiansADegree)) << n;
      // He was modelled with the tip of his nose here.
      EXPECT_LT(
          (bust_from_face * scan.landmarks.nose_tip - Eigen::Vector3f(0, -0.016F, 0.117F)).norm(),
          0.006)
          << n;
    }
  }
}

TEST(FaceScan, TheTextureComesFromTheSharpFrames) {
  FilmedBust filmed(builtin_bust(), {.frame_count = 4, .from_yaw_deg = 0, .to_yaw_deg = 0},
                    serial_executor());
  const ColorImage sharp = *scan_of(filmed.camera, filmed.frames).mesh.materials[0].texture;
  const auto difference = [&] {
    const ColorImage other = *scan_of(filmed.camera, filmed.frames).mesh.materials[0].texture;
    double sum = 0;
    for (int y = 180; y < 330; ++y) {
      for (int x = 180; x < 330; ++x)
        sum += (to_vector(other(x, y)) - to_vector(sharp(x, y))).squaredNorm();
    }
    return std::sqrt(sum);
  };
  const auto smear = [](ColorImage& image) {
    for (std::size_t p = 0; p + 12 < image.pixels().size(); ++p) {
      Eigen::Vector3f sum = Eigen::Vector3f::Zero();
      for (const Rgb& color : image.pixels().subspan(p, 12)) sum += to_vector(color) / 12;
      image.pixels()[p] = to_rgb(sum);
    }
  };
  for (std::size_t n = 1; n < 4; ++n) smear(filmed.frames[n].color);
  const double with_one_sharp = difference();
  smear(filmed.frames[0].color);
  EXPECT_LT(with_one_sharp, 0.3 * difference());
}

TEST(FaceScan, HolesInTheDepthAreFilledAndGreedyProjectionLeavesNone) {
  const Mesh bust = builtin_bust();
  FilmedBust filmed(bust, {.frame_count = 2, .from_yaw_deg = 0, .to_yaw_deg = 0},
                    serial_executor());
  for (CameraFrame& frame : filmed.frames) {
    for (int n = 0; n < 144; ++n) frame.depth(334 + n % 12, 250 + n / 12) = 0;
  }
  const FaceScan scan = scan_of(filmed.camera, filmed.frames, {.is_greedy = true});
  expect_disc(scan.mesh);
  EXPECT_LT(error_to_bust(scan, filmed, bust), 0.0015);
  EXPECT_NEAR(surface_area(scan.mesh) / surface_area(scan_of(filmed.camera, filmed.frames).mesh), 1,
              0.02);
}

TEST(GreedyProjection, ClosesASphere) {
  Mesh sphere;
  for (int n = 0; n < 2000; ++n) {
    const float z = 1 - (2 * static_cast<float>(n) + 1) / 2000;
    const Eigen::Vector2f around =
        std::sqrt(1 - z * z) * heading_of(0.381966F * static_cast<float>(n));
    sphere.positions.emplace_back(around.x(), around.y(), z);
  }
  sphere.triangles = triangulate_greedily(sphere.positions, sphere.positions);
  EXPECT_TRUE(analyze_topology(sphere).is_closed_manifold());
  EXPECT_NEAR(enclosed_volume(sphere), 4 * std::numbers::pi / 3, 0.03);
}

TEST(FaceScan, SaysWhatToDoInFrontOfTheCamera) {
  const Mesh bust = builtin_bust();
  const auto refusal = [&](float distance_m, float yaw_deg) {
    return refusal_of_scan({bust, {1, distance_m, yaw_deg, yaw_deg}, serial_executor()});
  };
  EXPECT_THAT(refusal(2.6F, 0), HasSubstr("Come closer"));
  for (const float yaw_deg : {-90.0F, -70.0F, 70.0F, 90.0F, 180.0F})
    EXPECT_THAT(refusal(0.8F, yaw_deg), HasSubstr("Look straight into the camera")) << yaw_deg;
  Mesh sunk = bust;
  for (Eigen::Vector3f& point : sunk.positions) point.y() -= 1;
  EXPECT_THAT(refusal_of_scan({sunk, {.frame_count = 1}, serial_executor()}),
              HasSubstr("keep your whole head in the picture"));
}

TEST(FaceScan, OfTwoFacesTheNearerIsTakenUnlessToldOtherwise) {
  Mesh pair;
  for (const Eigen::Vector3f& place : {Eigen::Vector3f(-0.25F, 0, -0.3F), {0.2F, 0, 0}}) {
    Mesh bust = builtin_bust();
    for (Eigen::Vector3f& point : bust.positions) point += place;
    append(bust, pair);
  }
  const FilmedBust filmed(pair, {2, 0.8F, 0, 0}, serial_executor());
  for (const auto& [face, x] : {std::pair(0U, 0.2), {1U, -0.25}}) {
    const FaceScan scan = scan_of(filmed.camera, filmed.frames, {.face = face});
    EXPECT_EQ(scan.face_count, 2);
    EXPECT_NEAR(scan.poses[0].value().translation().x(), x, 0.01);
  }
  EXPECT_THAT(refusal_of_scan(filmed, {.face = 2}), HasSubstr("sees only 2"));
}

TEST(FaceScan, ACameraWithoutAPoseMayLieOnItsSide) {
  Mesh bust = builtin_bust();
  for (Eigen::Vector3f& point : bust.positions) point = {-point.y(), point.x(), point.z()};
  FilmedBust filmed(bust, {1, 0.8F, 0, 0}, serial_executor());
  filmed.camera.world_from_depth.reset();
  EXPECT_LT(scan_of(filmed.camera, filmed.frames).poses[0].value().linear()(0, 1), -0.95);
}

TEST(FaceScan, AScannedHeadIsMetWithinOneAndAHalfMillimetres) {
  SKIP_WITHOUT_REAL_DATA();
  const Mesh bust = scanned_bust(real_data());
  const FilmedBust turning(bust, {}, serial_executor());
  const FaceScan scan = scan_of(turning.camera, turning.frames);
  EXPECT_LT(error_to_bust(scan, turning, bust), 0.0015);
  // The turn adds the cheeks.
  const FilmedBust still(bust, {3, 0.8F, 0, 0}, serial_executor());
  EXPECT_GT(surface_area(scan.mesh), 1.05 * surface_area(scan_of(still.camera, still.frames).mesh));
}

TEST(FaceScan, FindsSmallHeadsAndLargeOnes) {
  SKIP_WITHOUT_REAL_DATA();
  for (const float unit_m : {0.043F, 0.048F, 0.058F}) {
    const Mesh bust = scanned_bust(real_data(), unit_m);
    const FilmedBust filmed(bust, {.frame_count = 3}, serial_executor());
    EXPECT_LT(error_to_bust(scan_of(filmed.camera, filmed.frames), filmed, bust), 0.0015) << unit_m;
  }
}

TEST(FaceScan, RealTakesGiveWholeFacesThatAreNearerToTheReferenceThanARawFrame) {
  SKIP_WITHOUT_REAL_DATA();
  for (const std::string name : {"biwi-face", "ddrnet-torso"}) {
    auto [camera, frames] = frames_of_take(real_data("takes/" + name));
    const FaceScan scan = scan_of(camera, frames);
    expect_disc(scan.mesh);
    const Eigen::Vector3f size = bounding_box(scan.mesh.positions).sizes();
    EXPECT_NEAR(size.x(), 0.14, 0.025) << name;
    EXPECT_NEAR(size.y(), 0.18, 0.03) << name;
    EXPECT_LT(size.z(), 0.11) << name;
    if (name == "ddrnet-torso") {
      const ReferenceErrors errors(scan, camera, frames, real_data("takes/" + name));
      EXPECT_LT(errors.scan_m, errors.raw_m);
    }
    for (CameraFrame& frame : frames) frame.color = {};
    const FaceScan bare = scan_of(camera, frames);
    EXPECT_EQ(bare.face_count, 1) << name;
    EXPECT_LT((bare.poses[0].value().translation() - scan.poses[0].value().translation()).norm(),
              0.01)
        << name;
  }
}

TEST(FaceSearch, FindsEachRealPersonsFaceAndNeverTheirClothes) {
  SKIP_WITHOUT_REAL_DATA();
  for (const std::string name : {"sailor-hoodie", "sailor-kick", "sailor-plaid"}) {
    const TakeSource take(open_take(real_data("takes/" + name)));
    FrameGroup group;
    take.read(take.frame_numbers()[0], group);
    std::vector<Eigen::Vector3f> noses;
    for (std::size_t k = 0; k < group.views.size(); ++k) {
      const Camera& camera = take.cameras()[k];
      for (const Eigen::Isometry3f& face : search_faces(camera, group.views[k]).faces)
        noses.emplace_back(camera.world_from_depth->cast<float>() * face * ordinary_nose_tip());
    }
    // Each has one nose, wherever it is seen from.
    ASSERT_FALSE(noses.empty()) << name;
    EXPECT_LT(bounding_box(noses).diagonal().norm(), 0.03) << name;
  }
}

/// Along the edges that the face shares with the head.
struct SeamFigures {
  /// Edges of the face with no triangle on their other side.
  int open_edges = 0;
  int shared_edges = 0;
  double mean_bend_deg = 0;
  double mean_color_step = 0;
};

SeamFigures seam_of(const Model& grafted) {
  Model split = grafted;
  split_seams(split);
  std::vector<std::string> warnings;
  const Mesh look = mesh_of(split, warnings);
  const auto is_face = [&](std::uint32_t t) { return look.material_of(t)->name == "face"; };
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::pair<std::uint32_t, int>> owners;
  for (std::uint32_t t = 0; t < grafted.triangles.size(); ++t) {
    for (int c = 0; c < 3; ++c)
      owners[{grafted.triangles[t][c], grafted.triangles[t][(c + 1) % 3]}] = {t, c};
  }
  const auto color_at = [&](std::pair<std::uint32_t, int> side) {
    return surface_color(look,
                         {1, side.first, side.second == 2 ? 0 : 0.5F, side.second == 0 ? 0 : 0.5F});
  };
  SeamFigures seam;
  double length = 0;
  for (const auto& [edge, side] : owners) {
    if (!is_face(side.first)) continue;
    const auto twin = owners.find({edge.second, edge.first});
    seam.open_edges += static_cast<int>(twin == owners.end());
    if (twin == owners.end() || is_face(twin->second.first)) continue;
    ++seam.shared_edges;
    const float own = (grafted.positions[edge.first] - grafted.positions[edge.second]).norm();
    const float cosine =
        look.area_normal(look.triangles[side.first])
            .normalized()
            .dot(look.area_normal(look.triangles[twin->second.first]).normalized());
    length += own;
    seam.mean_bend_deg += own * std::acos(std::clamp(cosine, -1.0F, 1.0F)) / kRadiansADegree;
    seam.mean_color_step += own * (color_at(side) - color_at(twin->second)).cwiseAbs().maxCoeff();
  }
  seam.mean_bend_deg /= length;
  seam.mean_color_step /= length;
  return seam;
}

void expect_good_graft(const FaceScan& scan, const std::filesystem::path& path) {
  SCOPED_TRACE(path);
  std::vector<std::string> warnings;
  const Model wearer = read_face_wearer(path, {}, warnings);
  const GraftedFace grafted = graft_face(scan, wearer, mesh_of(wearer, warnings));
  ASSERT_FALSE(find_fault(grafted.character));
  const SeamFigures seam = seam_of(grafted.character);
  EXPECT_EQ(seam.open_edges, 0);
  EXPECT_GT(seam.shared_edges, 40);
  EXPECT_LT(seam.mean_bend_deg, 12);
  EXPECT_LT(seam.mean_color_step, 5);

  // Nothing old is left before or behind the eyes and the mouth.
  Mesh mesh = mesh_of(grafted.character, warnings);
  for (Eigen::Vector3f& point : mesh.positions) point = grafted.world_from_face.inverse() * point;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const Eigen::Vector3f& point = mesh.positions[mesh.triangles[t][0]];
    if (point.norm() < 0.13F && chart_place(point).norm() < 0.55F && point.y() < 0.025F) {
      ASSERT_EQ(mesh.material_of(t)->name, "face") << point.transpose();
    }
  }

  // The nose goes wherever the head bone does.
  const Character character = character_of(grafted.character, warnings);
  const std::size_t head = character.skeleton.find(grafted.head_joint).value();
  Pose pose = character.skeleton.rest_pose();
  const Eigen::Affine3f before = forward_kinematics(character.skeleton, pose)[head];
  for (Transform& joint : pose)
    joint.rotation *= Eigen::Quaternionf(Eigen::AngleAxisf(0.3F, Eigen::Vector3f(0.6F, 0.8F, 0)));
  const Eigen::Vector3f nose = forward_kinematics(character.skeleton, pose)[head] *
                               before.inverse() * grafted.world_from_face * scan.landmarks.nose_tip;
  EXPECT_LT(TriangleIndex(posed_mesh(character, pose)).distance(nose), 0.001);
}

TEST(FaceGraft, JoinsTheBuiltInHeadWithoutAGapOrAStep) {
  const FilmedBust filmed(builtin_bust(), {.frame_count = 3}, serial_executor());
  expect_good_graft(scan_of(filmed.camera, filmed.frames), {});
}

TEST(FaceGraft, RealFacesJoinRealCharacters) {
  SKIP_WITHOUT_REAL_DATA();
  for (const char* take : {"takes/biwi-face", "takes/ddrnet-torso"}) {
    const auto [camera, frames] = frames_of_take(real_data(take));
    const FaceScan scan = scan_of(camera, frames);
    for (const char* name : {"characters/valid-man.glb", "characters/Sintel.glb"})
      expect_good_graft(scan, real_data(name));
  }
}

}  // namespace
}  // namespace telemesh
