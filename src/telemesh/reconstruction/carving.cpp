#include "telemesh/reconstruction/carving.h"

namespace telemesh {
namespace {

// Readings just outside a sure outline are often of the performer, and must not shield what is
// behind them. A desk or a chair stands further in front than this. Outside an outline that was
// made from depth, such as where soles meet the floor, only the space in front of a reading is
// known.
constexpr float kOccluderMarginM = 0.25F;

Eigen::Affine3f world_from_grid(const Grid& grid) {
  return Eigen::Scaling(grid.voxel_size_m) * Eigen::Translation3f(grid.first_node.cast<float>());
}

}  // namespace

CarvingView to_carving_view(const DepthView& view, const Grid& grid) {
  const Lens lens = view.lens().cropped(view.crop());
  const Distortion<float> distortion(lens);
  const Eigen::Vector2f corner = -Eigen::Vector2i(view.crop().x, view.crop().y).cast<float>();
  CarvingView plain{
      .fx = static_cast<float>(lens.fx),
      .fy = static_cast<float>(lens.fy),
      .cx = static_cast<float>(lens.cx),
      .cy = static_cast<float>(lens.cy),
      .is_distorted = lens.is_distorted(),
      .distortion = distortion.k,
      .distortion_center = {distortion.center.x(), distortion.center.y()},
      .tangential_factor = distortion.tangential_factor,
      .valid_radius_squared = view.projector().valid_radius_squared(),
      .frame = {corner.x(), corner.y(), corner.x() + static_cast<float>(view.lens().width - 1),
                corner.y() + static_cast<float>(view.lens().height - 1)},
      .occluder_margin_m = view.is_outline_sure() ? kOccluderMarginM : 0,
      .edge_px = view.edge_px().row(0),
      .sight_m = view.sight_m().row(0),
      .width = lens.width,
      .height = lens.height};
  Eigen::Map<Eigen::Matrix<float, 3, 4, Eigen::RowMajor>>(plain.camera_from_grid.data()) =
      (view.projector().viewpoint().camera_from_world * world_from_grid(grid)).affine();
  return plain;
}

void Carver::carve(std::span<const DepthView> views, std::span<const Plane> limits,
                   const CarvingOptions& options, FieldScale scale, Executor& executor,
                   Field& field) {
  const Grid& grid = field.grid();
  views_.clear();
  views_.reserve(views.size());
  for (const DepthView& view : views) {
    if (view.empty()) continue;
    views_.push_back(to_carving_view(view, grid));
    views_.back().ends_at_frame = options.ends_at_frames;
  }
  limits_.resize(limits.size());
  for (std::size_t i = 0; i < limits.size(); ++i) {
    Eigen::Map<Eigen::Vector4f>(limits_[i].data()) =
        world_from_grid(grid).matrix().transpose() * limits[i].coeffs();
  }
  if (views_.empty() && limits_.empty()) return;

  const Carving carving{
      .views = views_.data(),
      .view_count = views_.size(),
      .limits = limits_.data(),
      .limit_count = limits_.size(),
      .level = scale.level,
      .per_metre = scale.per_metre,
      .lowest = scale.level - 0.7F * scale.per_metre * grid.voxel_size_m.minCoeff(),
      .silhouette_margin_px = options.silhouette_margin_px,
      .depth_margin_m = options.depth_margin_m};
  executor.for_each_range(grid.size.y(), 4, [&](std::size_t begin, std::size_t end) {
    for (auto y = static_cast<int>(begin); y < static_cast<int>(end); ++y) {
      carve_rows(carving, y, 0, grid.size.z(), grid.size.x(), field.row(y, 0));
    }
  });
}

}  // namespace telemesh
