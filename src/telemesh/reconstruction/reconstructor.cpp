#include <algorithm>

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
#include "telemesh/reconstruction/raw_mesh.h"
#include "telemesh/reconstruction/rim_points.h"
#include "telemesh/reconstruction/tsdf.h"

namespace telemesh {
namespace {

constexpr float kConfidenceOfHiddenSide = 0.3F;
// Carving only removes bulges. Where there are points, they know better than a mask or one reading.
constexpr float kSilhouetteMarginPx = 1.2F;
constexpr float kDepthMarginM = 0.025F;

void add_sides(const Eigen::AlignedBox3f& box, std::vector<Plane>& limits) {
  for (int axis = 0; axis < 3; ++axis) {
    limits.emplace_back(Eigen::Vector3f::Unit(axis), box.min());
    limits.emplace_back(-Eigen::Vector3f::Unit(axis), box.max());
  }
}

/// The half-spaces that the solid stays in.
std::vector<Plane> limits_of(const Stage& stage, const ReconstructionOptions& options) {
  std::vector<Plane> limits;
  if (stage.floor && (options.method == Method::kRefined || options.method == Method::kHull)) {
    limits.push_back(stage.floor->plane);
  }
  if (options.bounds) add_sides(*options.bounds, limits);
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
      views_.emplace_back(cameras[k], survey.cameras[k].depth);
    }
    result_.masks.resize(cameras.size());
  }

  const Reconstruction& run(std::span<const CameraFrame> frames, std::optional<int> number) {
    result_.stages.clear();
    StageClock clock(result_.stages);
    check_views(cameras_, frames);
    clear_result();
    find_foreground(frames);
    clock.finish("foreground");
    if (foreground_.box().isEmpty()) return result_;
    prepare_views(frames, number);
    clock.finish("depth_images");

    if (options_.method == Method::kRaw) {
      triangulate_views(views_, foreground_, result_.mesh);
      clock.finish("triangulation");
    } else if (options_.method == Method::kTsdf) {
      make_tsdf_mesh(clock);
    } else if (options_.method == Method::kHull) {
      make_hull_mesh(clock);
    } else {
      make_fourier_mesh(clock);
    }
    return result_;
  }

  void warm_up(const FrameGroup& group) {
    check_views(cameras_, group.views);
    find_foreground(group.views);
    if (!foreground_.box().isEmpty()) prepare_views(group.views, group.number);
  }

 private:
  void make_fourier_mesh(StageClock& clock) {
    sample_points();
    clock.finish("points");
    const FieldScale scale = fourier_.compute(point_sets_, place(), *executor_, clock, field_);
    // Seen from one side, even the paper's method needs the silhouette to stay bounded.
    const bool carves = options_.method == Method::kRefined || is_one_sided_;
    carver_.carve(carves ? views_ : std::span<const DepthView>(), limits_,
                  {.silhouette_margin_px = kSilhouetteMarginPx,
                   .depth_margin_m = kDepthMarginM,
                   .ends_at_frames = views_.size() == 1},
                  scale, *executor_, field_);
    clock.finish("carving");
    extract_mesh(scale.level, clock);
  }

  void make_hull_mesh(StageClock& clock) {
    field_.reset(place());
    std::ranges::fill(field_.values(), 2 * voxel_size_m_.maxCoeff());
    // A grid of coarse voxels reaches space that no camera sees, and so none would carve.
    hull_limits_ = limits_;
    add_sides(with_padding(performers_box(), options_.resolution), hull_limits_);
    carver_.carve(views_, hull_limits_, {}, {}, *executor_, field_);
    clock.finish("carving");
    extract_mesh(0, clock);
  }

  void make_tsdf_mesh(StageClock& clock) {
    integrate_tsdf(views_, foreground_, place(), *executor_, field_);
    clock.finish("integration");
    extract_mesh(0, clock);
    remove_unmeasured_triangles(field_, result_.surface.signs, result_.mesh);
    result_.surface.clear();
    clock.finish("marching_cubes");
  }

  void clear_result() {
    result_.mesh.positions.clear();
    result_.mesh.triangles.clear();
    result_.surface.clear();
    result_.is_clipped = false;
  }

  void find_foreground(std::span<const CameraFrame> frames) {
    foreground_.find(frames, *executor_);
    for (std::size_t k = 0; k < frames.size(); ++k) result_.masks[k] = &foreground_.mask(k);
  }

  void prepare_views(std::span<const CameraFrame> frames, std::optional<int> number) {
    const bool is_hull = options_.method == Method::kHull;
    const DepthImage no_depth;
    executor_->for_each(frames.size(), [&](std::size_t k) {
      // A mask says what is empty. Without one, a pixel with no reading may see something dark,
      // unless the outline is all the evidence there is.
      views_[k].assign(is_hull ? no_depth : frames[k].depth, foreground_.mask(k),
                       !frames[k].mask.empty() || is_one_sided_ || is_hull, number);
    });
  }

  void sample_points() {
    executor_->for_each(views_.size(), [&](std::size_t k) {
      samplers_[k].sample(views_[k], foreground_);
      if (is_one_sided_) {
        samplers_[k].add_hidden_side(views_[k], hidden_sides_[k].guess(views_[k]),
                                     kConfidenceOfHiddenSide);
      } else if (options_.method == Method::kRefined) {
        add_rim_points(views_, k, samplers_[k]);
      }
      point_sets_[k] = {samplers_[k].points(), samplers_[k].measured_count()};
    });
  }

  [[nodiscard]] Eigen::AlignedBox3f performers_box() const {
    return with_hidden_side(foreground_.box(), cameras_);
  }

  Grid place() {
    const Eigen::AlignedBox3f box = performers_box();
    Grid grid = place_grid(box, voxel_size_m_, options_.resolution);
    result_.is_clipped = (grid.coordinates(box.min()).array() < 0).any();
    return grid;
  }

  void extract_mesh(float level, StageClock& clock) {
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
    clock.finish("signs");
    crossing_finder_.find(field_.values(), level, *executor_, result_.surface);
    marching_cubes_.triangulate(result_.surface, *executor_, result_.mesh);
    clock.finish("marching_cubes");
  }

  std::vector<Camera> cameras_;
  ReconstructionOptions options_;
  Eigen::Vector3f voxel_size_m_;
  bool is_one_sided_;
  std::vector<Plane> limits_;
  std::vector<Plane> hull_limits_;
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
  if (survey.cameras.size() != cameras.size() || !(survey.voxel_size_m.minCoeff() > 0)) {
    throw InputError("The survey is not of these cameras. Make one with survey_take().");
  }
  steps_ = std::make_unique<Steps>(cameras, survey, options, executor);
}

Reconstructor::Reconstructor(Reconstructor&&) noexcept = default;
Reconstructor& Reconstructor::operator=(Reconstructor&&) noexcept = default;
Reconstructor::~Reconstructor() = default;

const Reconstruction& Reconstructor::reconstruct(std::span<const CameraFrame> views) {
  return steps_->run(views, std::nullopt);
}

const Reconstruction& Reconstructor::reconstruct(const FrameGroup& group) {
  return steps_->run(group.views, group.number);
}

void Reconstructor::warm_up(const FrameGroup& group) { steps_->warm_up(group); }

}  // namespace telemesh
