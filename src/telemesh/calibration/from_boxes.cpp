#include "telemesh/calibration/from_boxes.h"

#include "telemesh/calibration/box_markers.h"
#include "telemesh/calibration/pose_choice.h"
#include "telemesh/calibration/still_frames.h"
#include "telemesh/calibration/structure_search.h"
#include "telemesh/core/input_error.h"
#include "telemesh/vision/box_structure.h"

namespace telemesh {
namespace {

/// What the cameras see of a structure, each by itself.
struct StructureSightings {
  std::vector<CameraFrame> frames;
  std::vector<DepthScan> scans;
  std::vector<std::vector<FlatPatch>> patches;
  std::vector<std::vector<StructureFit>> fits;
};

StructureSightings scan_still_stage(const FrameSource& source, Executor& executor,
                                    Progress& progress) {
  StructureSightings seen = {still_frames(source, executor, progress), {}, {}, {}};
  seen.scans.resize(seen.frames.size());
  seen.patches.resize(seen.frames.size());
  seen.fits.resize(seen.frames.size());
  executor.for_each(seen.frames.size(), [&](std::size_t c) {
    seen.scans[c] = scan_depth(source.cameras()[c], seen.frames[c].depth);
    seen.patches[c] = find_flat_patches(seen.scans[c]);
  });
  return seen;
}

template <typename Predicate>
std::vector<std::string> cameras_that(const FrameSource& source, Predicate holds) {
  std::vector<std::string> names;
  for (std::size_t c = 0; c < source.cameras().size(); ++c) {
    if (holds(c)) names.push_back(source.cameras()[c].name);
  }
  return names;
}

void require_structure_seen(const FrameSource& source, const StructureSightings& seen,
                            std::string_view advice) {
  const auto blind = cameras_that(source, [&](std::size_t c) { return seen.fits[c].empty(); });
  if (blind.size() == seen.fits.size()) {
    throw InputError("{}: no camera sees the structure.\n{}", source.name(), advice);
  }
  if (!blind.empty()) {
    throw InputError(
        "{}: the structure is not seen by {}.\nStand it where every camera sees most of it and "
        "some floor, turned so that each sees two of its sides. {}",
        source.name(), fmt::join(blind, ", "), advice);
  }
}

/// All near the structure that is not floor, whether or not it fits the structure's faces.
MaskImage mask_around_structure(const StructureSearch& search, const DepthScan& scan,
                                std::span<const FlatPatch> patches,
                                const Eigen::Isometry3f& structure_from_camera) {
  const Eigen::AlignedBox3f bounds = bounding_box(search.structure().positions);
  MaskImage mask(scan.lens.width, scan.lens.height);
  for (std::size_t i = 0; i < mask.pixels().size(); ++i) {
    const Eigen::Vector3f& point = scan.points.pixels()[i];
    if (point.z() == 0 || bounds.exteriorDistance(structure_from_camera * point) > 0.05F) continue;
    const auto is_on = [&](const FlatPatch& patch) {
      return search.is_of_room(patch) && patch.plane.absDistance(point) < 0.04F;
    };
    if (std::ranges::none_of(patches, is_on)) mask.pixels()[i] = 255;
  }
  return mask;
}

/// Cameras that share no face are still held together by the structure's known shape: each says
/// where the corners of its bounding box are.
std::vector<PointTie> ties_through_structure(const Mesh& structure,
                                             std::span<const Camera> cameras) {
  const Eigen::AlignedBox3d bounds = bounding_box(structure.positions).cast<double>();
  // Boxes are stacked by hand, so shared surfaces have the last word where there are any.
  constexpr double kSigmaM = 0.007;
  std::vector<PointTie> ties;
  for (int k = 0; k < 8; ++k) {
    const Eigen::Vector3d corner = bounds.corner(static_cast<Eigen::AlignedBox3d::CornerType>(k));
    for (std::size_t a = 0; a < cameras.size(); ++a) {
      for (std::size_t b = a + 1; b < cameras.size(); ++b) {
        ties.push_back(
            {{a, b},
             {cameras[a].depth_from_world() * corner, cameras[b].depth_from_world() * corner},
             kSigmaM});
      }
    }
  }
  return ties;
}

/// In the structure's own frame.
FirstGuess place_cameras(const FrameSource& source, const StructureSearch& search,
                         StructureSightings& seen) {
  const auto poses = choose_poses(seen.scans, seen.fits);
  const auto unsure = cameras_that(source, [&](std::size_t c) { return !poses[c]; });
  if (!unsure.empty()) {
    throw InputError(
        "{}: to {}, the structure looks the same from several sides, and so does the room.\nUse a "
        "structure that is not symmetric, or put something large beside it.",
        source.name(), fmt::join(unsure, ", "));
  }
  FirstGuess guess;
  guess.cameras.assign(source.cameras().begin(), source.cameras().end());
  for (std::size_t c = 0; c < poses.size(); ++c) {
    const Eigen::Isometry3d structure_from_camera = poses[c]->inverse();
    guess.cameras[c].world_from_depth = structure_from_camera;
    seen.frames[c].color = {};
    seen.frames[c].mask = mask_around_structure(search, seen.scans[c], seen.patches[c],
                                                structure_from_camera.cast<float>());
  }
  guess.ties = ties_through_structure(search.structure(), guess.cameras);
  guess.instants.push_back(std::move(seen.frames));
  return guess;
}

/// Turns the world so that the largest patch of room that the structure rests on is the floor.
void stand_on_floor(const StructureSearch& search, const StructureSightings& seen,
                    FirstGuess& guess) {
  const Mesh& structure = search.structure();
  const Eigen::Vector3f center = bounding_box(structure.positions).center();
  std::size_t largest = 0;
  Eigen::Isometry3f world_from_structure = Eigen::Isometry3f::Identity();
  for (std::size_t c = 0; c < guess.cameras.size(); ++c) {
    const Eigen::Isometry3f camera_from_structure =
        guess.cameras[c].depth_from_world().cast<float>();
    for (const FlatPatch& patch : seen.patches[c]) {
      if (!search.is_of_room(patch) || patch.pixels.size() <= largest) continue;
      const auto height_of = [&](const Eigen::Vector3f& point) {
        return patch.plane.signedDistance(camera_from_structure * point);
      };
      if (std::abs(height_of(std::ranges::min(structure.positions, {}, height_of))) > 0.1F)
        continue;
      largest = patch.pixels.size();
      const Eigen::Vector3f up = camera_from_structure.linear().transpose() * patch.plane.normal();
      const Eigen::Vector3f ahead = up.unitOrthogonal();
      world_from_structure.linear() << up.cross(ahead).transpose(), up.transpose(),
          ahead.transpose();
      world_from_structure.translation() =
          world_from_structure.linear() * (height_of(center) * up - center);
      guess.world = GuessedWorld::kUpright;
    }
  }
  for (Camera& camera : guess.cameras) {
    camera.world_from_depth = world_from_structure.cast<double>() * *camera.world_from_depth;
  }
}

void scale_structure_to_metres(Mesh& structure, Progress& progress) {
  remove_unused_vertices(structure);
  const Eigen::Vector3f size = bounding_box(structure.positions).sizes();
  const float scale = std::pow(10.0F, std::floor(std::log10(3 / size.maxCoeff())));
  if (structure.triangles.empty() || !std::isnormal(scale)) {
    throw InputError("The structure's mesh has no surface. Export it with its faces.");
  }
  for (Eigen::Vector3f& position : structure.positions) position *= scale;
  if (scale == 1) return;
  progress.note(fmt::format("The structure is scaled by {:g}, to {:.2f} x {:.2f} x {:.2f} m.",
                            scale, scale * size.x(), scale * size.y(), scale * size.z()));
}

}  // namespace

FirstGuess guess_from_boxes(const FrameSource& source, Executor& executor, Progress& progress) {
  const StructureSearch search(box_structure_mesh());
  StructureSightings seen = scan_still_stage(source, executor, progress);
  std::vector<std::size_t> marker_counts(seen.frames.size());
  executor.for_each(seen.frames.size(), [&](std::size_t c) {
    const DepthScan& scan = seen.scans[c];
    if (const auto markers =
            locate_by_markers(source.cameras()[c], seen.frames[c].color, scan, seen.patches[c])) {
      const StructureFit fit = settle_structure(search.structure(), scan,
                                                markers->camera_from_structure, markers->corners);
      if (fit.is_convincing()) {
        seen.fits[c] = {fit};
        marker_counts[c] = markers->corners.size() / 4;
        return;
      }
    }
    seen.fits[c] = search.find(scan, seen.patches[c]);
  });
  require_structure_seen(
      source, seen,
      "Do the boxes stand as `telemesh calibrate --from boxes --sheets "
      "boxes.pdf` draws them? For other boxes, give their mesh with --structure.");
  for (std::size_t c = 0; c < marker_counts.size(); ++c) {
    const std::string& name = source.cameras()[c].name;
    if (marker_counts[c] > 0) {
      progress.note(fmt::format("{} is found by {} of the markers.", name, marker_counts[c]));
    } else {
      progress.warn(name + " reads no marker that fits the boxes, and is found from depth alone.");
    }
  }
  FirstGuess guess = place_cameras(source, search, seen);
  guess.world = GuessedWorld::kUpright;
  return guess;
}

FirstGuess guess_from_structure(const FrameSource& source, Mesh structure, Executor& executor,
                                Progress& progress) {
  scale_structure_to_metres(structure, progress);
  const StructureSearch search(std::move(structure));
  if (!search.has_corners()) {
    throw InputError(
        "The structure's mesh has no large flat faces that meet at an angle, so it cannot be "
        "found in depth.\nUse a stack of boxes, or --from person.");
  }
  StructureSightings seen = scan_still_stage(source, executor, progress);
  executor.for_each(seen.frames.size(), [&](std::size_t c) {
    seen.fits[c] = search.find(seen.scans[c], seen.patches[c]);
  });
  require_structure_seen(source, seen,
                         "Is the mesh that of what stands on the stage, in metres, centimetres or "
                         "millimetres, and is each camera's depth_unit_m right?");
  FirstGuess guess = place_cameras(source, search, seen);
  stand_on_floor(search, seen, guess);
  return guess;
}

}  // namespace telemesh
