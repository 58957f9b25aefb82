#include "telemesh/pipelines/operator_pictures.h"

#include "telemesh/calibration/overlay.h"
#include "telemesh/core/bytes.h"
#include "telemesh/core/input_error.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

constexpr auto kPictureTrack = static_cast<Track>(18);

std::string thumbnail_of(const ColorImage& image) {
  constexpr int kWidestPx = 640;
  const int factor = std::min((image.width() + kWidestPx - 1) / kWidestPx, image.height());
  return encode_jpeg(factor > 1 ? shrink(image, factor) : image, 75);
}

/// Near is warm and far is cold, on one scale for all cameras. No reading is black.
ColorImage depth_as_colors(const DepthImage& depth, double unit_m) {
  static const std::array<Eigen::Vector3f, 5> ramp = {
      {{255, 245, 200}, {250, 160, 60}, {200, 65, 110}, {95, 45, 150}, {30, 35, 80}}};
  ColorImage picture(depth.width(), depth.height());
  std::ranges::transform(depth.pixels(), picture.pixels().begin(), [&](std::uint16_t reading) {
    const float place =
        std::clamp(static_cast<float>(reading * unit_m - 0.5) / 1.25F, 0.0F, 3.999F);
    const auto step = static_cast<std::size_t>(place);
    return reading == 0 ? Rgb()
                        : to_rgb(ramp[step] + (place - static_cast<float>(step)) *
                                                  (ramp[step + 1] - ramp[step]));
  });
  return picture;
}

}  // namespace

void OperatorPictures::draw(const ShootCameras& all, int revision) {
  if (std::exchange(plan_revision_, revision) != revision) {
    const std::vector<Camera> placed = all.calibrated().cameras;
    auto fresh = placed.empty() ? nullptr : std::make_shared<const StagePlan>(placed);
    const std::lock_guard lock(mutex_);
    plan_ = std::move(fresh);
  }
  ColorImage from_above = plan_ ? plan_->coverage() : ColorImage();
  CameraFrame frame;
  for (std::size_t k = 0; k < all.cameras.size(); ++k) {
    const Camera& camera = all.cameras[k];
    if (!all.nodes[k].latest || all.nodes[k].state != NodeView::State::kConnected) continue;
    try {
      unpack_frame(*all.nodes[k].latest, camera, frame);
    } catch (const InputError&) {
      continue;
    }
    if (!frame.color.empty()) show(Kind::kColor, camera.name, thumbnail_of(frame.color));
    if (frame.depth.empty()) continue;
    show(Kind::kDepth, camera.name,
         thumbnail_of(depth_as_colors(frame.depth, camera.depth_unit_m)));
    if (plan_ && camera.world_from_depth)
      plan_->draw_points(camera, frame.depth, overlay_color(k), from_above);
  }
  if (plan_) show(Kind::kPlan, "", encode_jpeg(from_above));
}

void OperatorPictures::show_overlay(const ColorImage& overlay) {
  show(Kind::kOverlay, "", encode_jpeg(overlay));
}

void OperatorPictures::show(Kind kind, const std::string& name, std::string_view image) {
  std::string payload;
  ByteWriter writer(payload);
  writer.write<std::uint8_t>(kind);
  writer.write<std::uint8_t>(name.size());
  writer.write_bytes(name);
  writer.write_bytes(image);
  SharedPacket packet = packet_of({.track = kPictureTrack}, payload);
  const std::lock_guard lock(mutex_);
  packets_[{kind, name}] = std::move(packet);
}

std::map<OperatorPictures::Slot, SharedPacket> OperatorPictures::packets() const {
  const std::lock_guard lock(mutex_);
  return packets_;
}

std::shared_ptr<const StagePlan> OperatorPictures::plan() const {
  const std::lock_guard lock(mutex_);
  return plan_;
}

}  // namespace telemesh
