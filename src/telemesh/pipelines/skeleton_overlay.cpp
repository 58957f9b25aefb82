#include "telemesh/pipelines/skeleton_overlay.h"

#include <fmt/format.h>

#include <cmath>

#include "telemesh/animation/mannequin.h"
#include "telemesh/capture/frame_ranges.h"
#include "telemesh/core/statistics.h"
#include "telemesh/io/files.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/pipelines/drawing.h"

namespace telemesh {
namespace {

constexpr int kOverlayTileHeight = 432;
constexpr std::size_t kOverlayColumns = 6;
constexpr Rgb kOverlayInk = {255, 255, 255};
constexpr Rgb kOverlayTrunk = {30, 190, 90};

/// The part of an image that fills a tile.
struct TileView {
  Eigen::Vector2f corner_px;
  float zoom = 1;
};

TileView view_of(const PixelRect& rect, int width, float fill) {
  const Eigen::Vector2f tile = Eigen::Vector2i(width, kOverlayTileHeight).cast<float>();
  const Eigen::Vector2f size = Eigen::Vector2i(rect.width, rect.height).cast<float>();
  const float zoom = fill * tile.cwiseQuotient(size).minCoeff();
  const Eigen::Vector2f center = Eigen::Vector2i(rect.x, rect.y).cast<float>() + size / 2;
  return {center - tile / (2 * zoom) - Eigen::Vector2f::Constant(0.5F - 0.5F / zoom), zoom};
}

/// The performers are light, and lighter the nearer they are. The rest is dim.
ColorImage depth_tile(const DepthImage& depth, const MaskImage* mask, const TileView& view,
                      int width) {
  const auto is_performer = [&](int x, int y) {
    return mask != nullptr && mask->contains(x, y) && is_masked((*mask)(x, y));
  };
  std::vector<std::uint16_t> readings;
  for (int y = 0; y < depth.height(); ++y) {
    for (int x = 0; x < depth.width(); ++x) {
      if (depth(x, y) > 0 && is_performer(x, y)) readings.push_back(depth(x, y));
    }
  }
  const float near = readings.empty() ? 0 : static_cast<float>(quantile(readings, 0.01));
  const float far = readings.empty() ? 0 : static_cast<float>(quantile(readings, 0.99));
  ColorImage tile(width, kOverlayTileHeight, {14, 14, 18});
  for (int row = 0; row < tile.height(); ++row) {
    for (int column = 0; column < width; ++column) {
      const int x = round_to_int(view.corner_px.x() + static_cast<float>(column) / view.zoom);
      const int y = round_to_int(view.corner_px.y() + static_cast<float>(row) / view.zoom);
      if (!depth.contains(x, y) || depth(x, y) == 0) continue;
      const float share = (static_cast<float>(depth(x, y)) - near) / std::max(far - near, 1.0F);
      tile(column, row) = to_rgb(Eigen::Vector3f::Constant(
          is_performer(x, y) ? 240 - 140 * std::clamp(share, 0.0F, 1.0F) : 44));
    }
  }
  return tile;
}

void draw_body(const TrackedBody& body, const Projector& projector, const TileView& view,
               Drawing& drawing) {
  using enum BodyPoint;
  const auto pixel = [&](BodyPoint point) -> std::optional<Eigen::Vector2f> {
    const auto seen = projector.project(body.points[index_of(point)]);
    if (!seen || body.confidence[index_of(point)] <= 0) return std::nullopt;
    return view.zoom * (seen->head<2>() - view.corner_px);
  };
  const auto draw_chain = [&](std::span<const BodyPoint> chain, std::size_t side, Rgb color) {
    PenLine line = {{}, color, 2.5F};
    for (const BodyPoint left : chain) {
      const BodyPoint point = side == 0 ? left : opposite_of(left);
      const std::optional<Eigen::Vector2f> at = pixel(point);
      if (!at) continue;
      line.points_px.push_back(*at);
      drawing.lines.push_back({{*at}, color, 3 + 5 * body.confidence[index_of(point)]});
    }
    drawing.lines.push_back(std::move(line));
  };
  for (std::size_t side = 0; side < 2; ++side) {
    draw_chain(std::array{kShoulderCenter, kLeftShoulder, kLeftElbow, kLeftWrist, kLeftHand}, side,
               kSideColors[side]);
    draw_chain(std::array{kHipCenter, kLeftHip, kLeftKnee, kLeftAnkle, kLeftFoot}, side,
               kSideColors[side]);
  }
  draw_chain(std::array{kHipCenter, kSpine, kShoulderCenter, kHead}, 0, kOverlayTrunk);
  if (const std::optional<Eigen::Vector2f> head = pixel(kHead))
    drawing.labels.push_back(
        {std::to_string(body.person), *head + Eigen::Vector2f(28, 0), kOverlayTrunk});
}

}  // namespace

bool is_overlay_output(const std::filesystem::path& path) {
  return extension_of(path) == ".png" || extension_of(path) == ".mp4";
}

SkeletonOverlay::SkeletonOverlay(const std::filesystem::path& path, const FrameSource& source,
                                 std::span<const int> numbers)
    : cameras_(source.cameras()), file_(path) {
  const auto count = static_cast<int>(cameras_.size());
  if (extension_of(path) == ".png") {
    shown_ = spread_sample(numbers, kOverlayColumns);
    columns_ = static_cast<int>(shown_.size());
    tile_width_ = 300;
    sheet_ = ColorImage(columns_ * tile_width_, count * kOverlayTileHeight);
    return;
  }
  columns_ = static_cast<int>(std::ceil(std::sqrt(count)));
  tile_width_ = 544;
  sheet_ =
      ColorImage(columns_ * tile_width_, (count + columns_ - 1) / columns_ * kOverlayTileHeight);
  const std::int64_t step_us =
      end_of_last_frame_us(source.timestamp_us(source.frame_numbers().front()),
                           source.timestamp_us(source.frame_numbers().back()),
                           source.frame_numbers().size()) -
      source.timestamp_us(source.frame_numbers().back());
  const double rate = std::clamp(1e6 / static_cast<double>(step_us), 1.0, 240.0);
  video_ = std::make_unique<Mp4Encoder>(sheet_.width(), sheet_.height(), std::lround(rate),
                                        [this](std::string_view bytes) { file_.write(bytes); });
}

void SkeletonOverlay::add(const FrameGroup& group, std::span<const MaskImage* const> masks,
                          std::span<const TrackedBody> bodies) {
  const auto shown = std::ranges::find(shown_, group.number);
  if (!video_ && shown == shown_.end()) return;
  for (std::size_t k = 0; k < cameras_.size(); ++k) {
    const Camera& camera = cameras_[k];
    const MaskImage* mask = k < masks.size() ? masks[k] : nullptr;
    const PixelRect close = video_ || mask == nullptr ? PixelRect() : mask_bounds(*mask);
    const TileView view =
        close.empty() ? view_of({0, 0, camera.depth.width, camera.depth.height}, tile_width_, 1)
                      : view_of(close, tile_width_, 0.86F);
    ColorImage tile = depth_tile(group.views[k].depth, mask, view, tile_width_);
    Drawing drawing;
    const Projector projector(camera.depth_viewpoint());
    for (const TrackedBody& body : bodies) draw_body(body, projector, view, drawing);
    drawing.labels.push_back(
        {fmt::format("{}, frame {}", camera.name, group.number), {8, 19}, kOverlayInk});
    const Eigen::Vector2f size = Eigen::Vector2i(tile.width(), tile.height()).cast<float>();
    drawing.lines.push_back({{{0, size.y()}, {0, 0}, {size.x(), 0}}, {120, 120, 128}, 2});
    paint_drawing(drawing, tile);
    const int place =
        video_ ? static_cast<int>(k)
               : static_cast<int>(k) * columns_ + static_cast<int>(shown - shown_.begin());
    paste(tile, place % columns_ * tile_width_, place / columns_ * kOverlayTileHeight, sheet_);
  }
  if (video_) video_->add(sheet_);
}

void SkeletonOverlay::commit() {
  if (video_) {
    video_->finish();
  } else {
    file_.write(encode_png(sheet_));
  }
  file_.commit();
}

}  // namespace telemesh
