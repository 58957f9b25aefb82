#include "telemesh/reconstruction/reconstructor.h"

#include "telemesh/core/input_error.h"
#include "telemesh/geometry/crumbs.h"
#include "telemesh/geometry/marching_cubes.h"
#include "telemesh/reconstruction/carving.h"
#include "telemesh/reconstruction/field_kernels.h"
#include "telemesh/reconstruction/fourier_field.h"
#include "telemesh/reconstruction/grid_placement.h"
#include "telemesh/reconstruction/hidden_side.h"
#include "telemesh/reconstruction/oriented_points.h"

namespace telemesh {
namespace {

constexpr float kConfidenceOfGuess = 0.3F;

/// The half-spaces that the solid stays in.
std::vector<Plane> limits_of(const Stage& stage, const ReconstructionOptions& options) {
  std::vector<Plane> limits;
  if (stage.floor && options.method == Method::kRefined) limits.push_back(stage.floor->plane);
  for (int axis = 0; options.bounds && axis < 3; ++axis) {
    limits.emplace_back(Eigen::Vector3f::Unit(axis), options.bounds->min());
    limits.emplace_back(-Eigen::Vector3f::Unit(axis), options.bounds->max());
  }
  return limits;
}

}  // namespace

class Reconstructor::Steps {
 public:
  Steps(std::span<const Camera> cameras, const Survey& survey, const ReconstructionOptions& options,
        Executor& executor)
      : cameras_(cameras.begin(), cameras.end()),
        options_(options),
        voxel_size_m_(survey.voxel_size_m),
        is_one_sided_(is_one_sided(cameras)),
        limits_(limits_of(survey.stage, options)),
        executor_(&executor),
        foreground_(cameras, survey.stage, options.bounds),
        samplers_(cameras.size()),
        hidden_sides_(cameras.size()),
        point_sets_(cameras.size()),
        fourier_(options.method) {
    for (std::size_t k = 0; k < cameras.size(); ++k) {
      views_.emplace_back(cameras[k], survey.merge_sides[k]);
    }
    result_.masks.resize(cameras.size());
  }

  const Reconstruction& run(std::span<const CameraFrame> frames) {
    result_.stages.clear();
    StageClock clock(result_.stages);
    check_views(cameras_, frames);
    find_foreground(frames);
    clock.finish("foreground");
    if (foreground_.box().isEmpty()) return nothing();
    sample_points(frames);
    clock.finish("points");
    const FieldScale scale = fourier_.compute(point_sets_, place(), *executor_, clock, field_);
    carve(scale);
    clock.finish("carving");
    find_surface(scale.level);
    clock.finish("signs");
    marching_cubes_.triangulate(result_.surface, *executor_, result_.mesh);
    clock.finish("marching_cubes");
    return result_;
  }

 private:
  const Reconstruction& nothing() {
    result_.mesh.positions.clear();
    result_.mesh.triangles.clear();
    result_.surface.signs.reset({});
    result_.surface.crossings.clear();
    result_.is_clipped = false;
    return result_;
  }

  void find_foreground(std::span<const CameraFrame> frames) {
    foreground_.find(frames, *executor_);
    for (std::size_t k = 0; k < frames.size(); ++k) result_.masks[k] = &foreground_.mask(k);
  }

  void sample_points(std::span<const CameraFrame> frames) {
    executor_->for_each(frames.size(), [&](std::size_t k) {
      // A lone camera has no other evidence of where the performer ends.
      views_[k].assign(frames[k].depth, foreground_.mask(k),
                       is_one_sided_ || !frames[k].mask.empty());
      samplers_[k].sample(views_[k], foreground_);
      if (is_one_sided_) {
        samplers_[k].add_hidden_side(views_[k], hidden_sides_[k].guess(views_[k]),
                                     kConfidenceOfGuess);
      }
      point_sets_[k] = {samplers_[k].points(), samplers_[k].measured_count()};
    });
  }

  Grid place() {
    const Eigen::AlignedBox3f box = with_hidden_side(foreground_.box(), cameras_);
    Grid grid = place_grid(box, voxel_size_m_, options_.resolution);
    result_.is_clipped = (grid.coordinates(box.min()).array() < 0).any();
    return grid;
  }

  void carve(FieldScale scale) {
    const bool uses_views =
        (options_.method == Method::kRefined && (1) > 0) || is_one_sided_;
    const CarvingOptions options{.silhouette_margin_m = (1) * 0.001F,
                                 .depth_margin_m = (10) * 0.001F,
                                 .ends_at_frames = cameras_.size() == 1};
    carver_.carve(uses_views ? views_ : std::span<const DepthView>(), limits_, options, scale,
                  *executor_, field_);
  }

  void find_surface(float level) {
    const Grid& grid = field_.grid();
    Signs& signs = result_.surface.signs;
    signs.reset(grid);
    executor_->for_each_range(grid.size.y(), 8, [&](std::size_t begin, std::size_t end) {
      for (auto y = static_cast<int>(begin); y < static_cast<int>(end); ++y) {
        for (int z = 0; z < grid.size.z(); ++z) {
          mark_above(field_.row(y, z), grid.size.x(), level, signs.row(y, z));
        }
      }
    });
    signs.clear_border();
    crumb_sweeper_.sweep(signs, options_.smallest_piece_m3);
    crossing_finder_.find(field_.values(), level, *executor_, result_.surface);
  }

  std::vector<Camera> cameras_;
  ReconstructionOptions options_;
  Eigen::Vector3f voxel_size_m_;
  bool is_one_sided_;
  std::vector<Plane> limits_;
  Executor* executor_;

  Foreground foreground_;
  std::vector<DepthView> views_;
  std::vector<PointSampler> samplers_;
  std::vector<HiddenSide> hidden_sides_;
  std::vector<PointSet> point_sets_;
  FourierField fourier_;
  Field field_;
  Carver carver_;
  CrumbSweeper crumb_sweeper_;
  CrossingFinder crossing_finder_;
  MarchingCubes marching_cubes_;
  Reconstruction result_;
};

Reconstructor::Reconstructor(std::span<const Camera> cameras, const Survey& survey,
                             const ReconstructionOptions& options, Executor& executor) {
  options.validate();
  if (survey.merge_sides.size() != cameras.size() || !(survey.voxel_size_m.minCoeff() > 0)) {
    throw InputError("The survey is not of these cameras. Make one with survey_take().");
  }
  steps_ = std::make_unique<Steps>(cameras, survey, options, executor);
}

Reconstructor::Reconstructor(Reconstructor&&) noexcept = default;
Reconstructor& Reconstructor::operator=(Reconstructor&&) noexcept = default;
Reconstructor::~Reconstructor() = default;

const Reconstruction& Reconstructor::reconstruct(std::span<const CameraFrame> views) {
  return steps_->run(views);
}

}  // namespace telemesh
