#include "telemesh/pipelines/shoot_rig.h"

#include "telemesh/core/input_error.h"
#include "telemesh/io/files.h"
#include "telemesh/io/output_file.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

template <typename Wanted>
ShootCameras cameras_that(const ShootCameras& all, Wanted is_wanted) {
  ShootCameras some;
  for (std::size_t k = 0; k < all.cameras.size(); ++k) {
    if (!is_wanted(k)) continue;
    some.nodes.push_back(all.nodes[k]);
    some.cameras.push_back(all.cameras[k]);
    some.backgrounds.push_back(all.backgrounds[k]);
  }
  return some;
}

/// The least time there is, if the file is not there.
std::filesystem::file_time_type time_written(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::last_write_time(path, ignored);
}

/// The rig's entry where that is for the mode that the camera is in, and else the node's.
Camera camera_by_rig(const Camera& own, const Rig& rig, std::vector<std::string>& warnings) {
  const auto listed = std::ranges::find(rig.cameras, own.name, &Camera::name);
  if (listed == rig.cameras.end()) return own;
  Camera camera = own;
  camera.world_from_depth.reset();
  if (!has_same_size(listed->depth, own.depth)) {
    warnings.push_back(fmt::format(
        "{} gives {}x{} depth, but was calibrated for {}x{}. Calibrate again.", own.name,
        own.depth.width, own.depth.height, listed->depth.width, listed->depth.height));
    return camera;
  }
  camera.depth = listed->depth;
  camera.world_from_depth = listed->world_from_depth;
  if (listed->color && has_same_size(*listed->color, own.color_lens())) {
    camera.color = listed->color;
    camera.color_from_depth = listed->color_from_depth;
  }
  return camera;
}

}  // namespace

ShootCameras ShootCameras::connected() const {
  return cameras_that(*this,
                      [&](std::size_t k) { return nodes[k].state == NodeView::State::kConnected; });
}

ShootCameras ShootCameras::calibrated() const {
  return cameras_that(*this,
                      [&](std::size_t k) { return cameras[k].world_from_depth.has_value(); });
}

ShootCameras ShootCameras::only(const std::vector<std::string>& names) const {
  return cameras_that(
      *this, [&](std::size_t k) { return std::ranges::count(names, cameras[k].name) > 0; });
}

std::unique_ptr<HeldFrames> ShootCameras::hold(std::vector<PackedGroup> groups) const {
  std::vector<DepthImage> copies;
  copies.reserve(backgrounds.size());
  for (const auto& background : backgrounds) copies.push_back(*background);
  return std::make_unique<HeldFrames>("The cameras", cameras, std::move(copies), std::move(groups));
}

ShootRig::ShootRig(std::filesystem::path folder)
    : folder_(std::move(folder)), written_(time_written(path())) {
  if (std::error_code ignored; std::filesystem::exists(path(), ignored)) rig_ = read_rig(path());
}

void ShootRig::refresh() {
  const auto written = time_written(path());
  if (std::exchange(written_, written) == written) return;
  try {
    rig_ = written == std::filesystem::file_time_type::min() ? Rig() : read_rig(path());
    trouble_.clear();
    ++revision_;
  } catch (const InputError& error) {
    trouble_ = error.what();
  }
}

int ShootRig::revision() {
  const std::lock_guard lock(mutex_);
  refresh();
  return revision_;
}

std::shared_ptr<const DepthImage> ShootRig::background_of(const std::string& camera) {
  Background& known = backgrounds_[camera];
  const auto written = time_written(background_path(camera));
  if (known.depth && known.written == written) return known.depth;
  if (known.depth) ++revision_;
  known = {written, std::make_shared<const DepthImage>()};
  try {
    known.depth = std::make_shared<const DepthImage>(
        value_or_throw(decode_depth(read_file(background_path(camera))), camera));
  } catch (const InputError&) {
    // The page shows that the camera has none.
    return known.depth;
  }
  return known.depth;
}

ShootCameras ShootRig::resolve(std::vector<NodeView> nodes) {
  const std::lock_guard lock(mutex_);
  refresh();
  ShootCameras all{std::move(nodes), {}, {}, {}};
  if (!trouble_.empty()) all.warnings.push_back(trouble_);
  for (const NodeView& node : all.nodes) {
    Camera own = node.camera;
    own.clock_offset_us = 0;
    // A recording of one camera has it at the origin, which says nothing of its place in a rig.
    if (own.world_from_depth && own.world_from_depth->translation().isZero(1e-6))
      own.world_from_depth.reset();
    const Camera& camera = all.cameras.emplace_back(camera_by_rig(own, rig_, all.warnings));
    const std::shared_ptr<const DepthImage> background = background_of(camera.name);
    const bool fits =
        background->width() == camera.depth.width && background->height() == camera.depth.height;
    all.backgrounds.push_back(fits ? background : std::make_shared<const DepthImage>());
  }
  if (all.cameras.size() == 1 && !all.cameras[0].world_from_depth) {
    all.cameras[0].world_from_depth = world_from_camera_looking_at({0, 0, 0}, {0, 0, -1});
  }
  return all;
}

void ShootRig::save_cameras(std::span<const Camera> cameras, bool keeps_others) {
  const std::lock_guard lock(mutex_);
  refresh();
  Rig rig{{cameras.begin(), cameras.end()}, rig_.source_json};
  for (Camera other : rig_.cameras) {
    if (std::ranges::count(cameras, other.name, &Camera::name) > 0) continue;
    if (!keeps_others) other.world_from_depth.reset();
    rig.cameras.push_back(std::move(other));
  }
  if (std::error_code ignored; std::filesystem::exists(path(), ignored)) {
    std::filesystem::path former;
    for (int n = 1; former.empty() || std::filesystem::exists(former, ignored); ++n) {
      former = folder_ / fmt::format("rig.before-{}.json", n);
    }
    write_file(former, read_file(path()));
  }
  write_file(path(), format_rig(rig));
  written_ = {};
  refresh();
}

void ShootRig::save_background(const std::string& camera, const DepthImage& depth) {
  const std::string bytes = encode_png(depth);
  const std::lock_guard lock(mutex_);
  write_file(background_path(camera), bytes);
  backgrounds_.erase(camera);
  ++revision_;
}

void ShootRig::copy_to(const std::filesystem::path& take, const ShootCameras& cameras) const {
  std::error_code ignored;
  Rig rig =
      std::filesystem::exists(take / "rig.json", ignored) ? read_rig(take / "rig.json") : Rig();
  const std::size_t known = rig.cameras.size();
  for (std::size_t k = 0; k < cameras.cameras.size(); ++k) {
    const std::string& name = cameras.cameras[k].name;
    if (std::ranges::count(rig.cameras, name, &Camera::name) > 0) continue;
    rig.cameras.push_back(cameras.cameras[k]);
    if (cameras.backgrounds[k]->empty()) continue;
    write_file(take / (name + ".background.png"), read_file(background_path(name)));
  }
  if (rig.cameras.size() > known) write_file(take / "rig.json", format_rig(rig));
}

}  // namespace telemesh
