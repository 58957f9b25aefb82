#include "telemesh/face/graft_band.h"

#include "telemesh/core/smoothstep.h"
#include "telemesh/core/statistics.h"
#include "telemesh/face/face_smoothing.h"
#include "telemesh/geometry/inpainting.h"
#include "telemesh/geometry/shading.h"

namespace telemesh {
namespace {

/// Shares of the outline: where the head starts to show, and where it is compared with the scan.
constexpr float kBandStart = 0.74F;
constexpr float kBandMiddle = 0.88F;

Eigen::Vector3f color_on_chart(const ColorImage& image, const Eigen::Vector2f& place) {
  return sample_chart(image, place, [](const Rgb& color) { return to_vector(color); });
}

/// In these, a change of the light or of the skin's tone is a shift.
Eigen::Array3f log_color(const ColorImage& image, const Eigen::Vector2f& place) {
  return (color_on_chart(image, place).array() + 4).log();
}

/// The median over the cheeks and the forehead.
Eigen::Array3f skin_tone(const ColorImage& image) {
  std::array<std::vector<float>, 3> channels;
  for (int n = 0; n < 25; ++n) {
    const Eigen::Vector2f step = 0.04F * Eigen::Vector2i(n % 5 - 2, n / 5 - 2).cast<float>();
    for (const Eigen::Vector2f& middle :
         {Eigen::Vector2f(-0.45F, -0.1F), Eigen::Vector2f(0.45F, -0.1F),
          Eigen::Vector2f(0, 0.55F)}) {
      const Eigen::Array3f color = log_color(image, middle + step);
      for (std::size_t c = 0; c < 3; ++c) channels[c].push_back(color[static_cast<int>(c)]);
    }
  }
  return {median(channels[0]), median(channels[1]), median(channels[2])};
}

/// The head's radii with its features gone: the skin near the outline, continued smoothly inward.
Image<float> blank_head(const Mesh& skin, FaceOutline outline) {
  constexpr float kFirmly = 50;
  FaceRelief relief = {.radii = radii_of(skin, rasterize_on_chart(skin, kReliefSide))};
  for (int y = 0; y < kReliefSide; ++y) {
    for (int x = 0; x < kReliefSide; ++x) {
      if (relief.radii(x, y) > 0 &&
          outline.share_at(place_of_cell(x, y, kReliefSide)) > kBandMiddle)
        relief.weights(x, y) = kFirmly;
    }
  }
  for (float& reach : outline.reaches) reach += 0.03F;
  return fill_and_smooth(relief, outline, 0);
}

}  // namespace

GraftBand::GraftBand(const FaceScan& scan, const Mesh& skin)
    : scan_(&scan),
      outline_(FaceOutline::oval(1.1F, 0.78F, scan.landmarks.reach_down())),
      scan_outline_(scan.outline.within(outline_)) {
  const int side = scan.mesh.materials.empty() ? 512 : scan.mesh.materials[0].texture->width();
  const Raster raster = rasterize_on_chart(skin, side);
  skin_radii_ = radii_of(skin, raster);
  blank_radii_ = blank_head(skin, outline_);
  skin_colors_.assign(side, side, {});
  skin_tints_.assign(side, side, {255, 255, 255});
  Image<std::uint8_t> known(side, side);
  for (std::size_t texel = 0; texel < raster.pixels().size(); ++texel) {
    const Fragment& fragment = raster.pixels()[texel];
    if (!fragment.hit()) continue;
    known.pixels()[texel] = 1;
    skin_colors_.pixels()[texel] = to_rgb(surface_color(skin, fragment));
    if (skin.colors.empty()) continue;
    const auto& [a, b, c] = skin.triangles[fragment.triangle];
    const std::array tints = {to_vector(skin.colors[a]), to_vector(skin.colors[b]),
                              to_vector(skin.colors[c])};
    skin_tints_.pixels()[texel] = to_rgb(interpolate(tints, {0, 1, 2}, fragment.weights()));
  }
  fill_unknown_pixels(skin_colors_, std::move(known), 2);
  wipe_old_features();
  for (std::size_t n = 0; n < kHeadingCount; ++n) {
    const Eigen::Vector2f place = kBandMiddle * scan_outline_.reaches[n] * nth_heading(n);
    gaps_m_[n] = sample_chart(blank_radii_, place) - sample_chart(scan.radii, place);
  }
  smooth_around(gaps_m_, 12);
}

void GraftBand::wipe_old_features() {
  const Eigen::Array3f tone = skin_tone(skin_colors_);
  const auto oddness = [&](const Eigen::Vector2f& place) {
    return (log_color(skin_colors_, place) - tone).matrix().norm();
  };
  const int side = skin_colors_.width();
  ColorImage colors = skin_colors_;
  ColorImage tints = skin_tints_;
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const Eigen::Vector2f place = place_of_cell(x, y, side);
      const float share = outline_.share_at(place);
      if (share > 1 || heads_share(place) == 0) continue;
      const Eigen::Vector2f rim = place / share;
      const float wiped = std::clamp(8 * (oddness(place) - oddness(rim)) - 0.5F, 0.0F, 1.0F);
      const auto mixed = [&](const ColorImage& image) {
        return to_rgb((1 - wiped) * to_vector(image(x, y)) + wiped * color_on_chart(image, rim));
      };
      colors(x, y) = mixed(skin_colors_);
      tints(x, y) = mixed(skin_tints_);
    }
  }
  skin_colors_ = std::move(colors);
  skin_tints_ = std::move(tints);
}

float GraftBand::heads_share(const Eigen::Vector2f& place) const {
  return smoothstep((scan_outline_.share_at(place) - kBandStart) / (0.98F - kBandStart));
}

Eigen::Vector3f GraftBand::point_at(const Eigen::Vector2f& place) const {
  const float out = scan_outline_.share_at(place) / kBandMiddle;
  const float own =
      sample_chart(scan_->radii, place) + out * out * at_turn(gaps_m_, turn_of(place));
  return std::lerp(own, sample_chart(blank_radii_, place), heads_share(place)) *
         chart_direction(place);
}

Eigen::Vector3f GraftBand::tint_at(const Eigen::Vector2f& place) const {
  return Eigen::Vector3f::Ones() +
         heads_share(place) * (color_on_chart(skin_tints_, place) / 255 - Eigen::Vector3f::Ones());
}

ColorImage GraftBand::texture() const {
  const int side = skin_colors_.width();
  const Eigen::Array3f heads_tone = skin_tone(skin_colors_);
  const ColorImage plain(1, 1, to_rgb(heads_tone.exp() - 4));
  const ColorImage& photo =
      scan_->mesh.materials.empty() ? plain : *scan_->mesh.materials[0].texture;
  const Eigen::Array3f own_tone = skin_tone(photo);
  // What differs in the band once the tones agree, such as the room's shadows. Hair, on either,
  // has no say. The last number is the weight.
  ByHeading<Eigen::Vector4f> shades;
  for (std::size_t n = 0; n < kHeadingCount; ++n) {
    shades[n] = {0, 0, 0, 0.1F};
    for (const float share : {0.76F, 0.8F, 0.84F, 0.88F}) {
      const Eigen::Vector2f place = share * scan_outline_.reaches[n] * nth_heading(n);
      const Eigen::Vector3f heads = log_color(skin_colors_, place) - heads_tone;
      const Eigen::Vector3f own = log_color(photo, place) - own_tone;
      shades[n] += std::exp(-2 * heads.squaredNorm() - 0.5F * own.squaredNorm()) *
                   (heads - own).homogeneous();
    }
  }
  smooth_around(shades, 10);

  ColorImage texture(side, side);
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const Eigen::Vector2f place = place_of_cell(x, y, side);
      Eigen::Vector3f color = to_vector(skin_colors_(x, y));
      if (const float share = heads_share(place); share < 1) {
        const float out = std::min(scan_outline_.share_at(place) / 0.82F, 1.0F);
        const Eigen::Array3f shade = out * out * at_turn(shades, turn_of(place)).hnormalized();
        // On another tone, the full differences of hue look like make-up.
        const Eigen::Array3f detail = log_color(photo, place) - own_tone;
        const Eigen::Vector3f own =
            (heads_tone + 0.65F * detail + 0.35F * detail.mean() + shade).exp() - 4;
        color += (1 - share) * (own.cwiseMin(255) - color);
      }
      texture(x, y) = to_rgb(color.cwiseQuotient(tint_at(place).cwiseMax(0.004F)));
    }
  }
  return texture;
}

}  // namespace telemesh
