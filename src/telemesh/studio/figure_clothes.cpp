#include "telemesh/studio/figure_clothes.h"

#include "telemesh/studio/figure_head.h"
#include "telemesh/studio/figure_rig.h"
#include "telemesh/studio/sculpting.h"

namespace telemesh {
namespace {

constexpr float kCuffStartM = 0.355F;
constexpr float kCuffEndM = 0.405F;
constexpr float kTurnUpM = 0.118F;

float trunk_distance(const Eigen::Vector3f& p) {
  static const Loft trunk(0.07F, {{0.85F, 0.19F, 0.124F, -0.134F},
                                  {0.95F, 0.178F, 0.12F, -0.126F},
                                  {1.05F, 0.162F, 0.116F, -0.106F},
                                  {1.15F, 0.158F, 0.118F, -0.108F},
                                  {1.27F, 0.164F, 0.124F, -0.124F},
                                  {1.34F, 0.168F, 0.112F, -0.13F},
                                  {1.41F, 0.18F, 0.08F, -0.12F},
                                  {1.45F, 0.168F, 0.054F, -0.104F},
                                  {1.48F, 0.11F, 0.027F, -0.088F},
                                  {1.51F, 0.045F, -0.01F, -0.066F}});
  return std::max(trunk.distance(p), p.y() - 1.51F);
}

/// How far a point is from the open front of the shirt. It is negative on the T-shirt.
float from_opening(const Eigen::Vector3f& p) {
  static const Profile half_width = {
      {0.88F, 0.078F}, {1.1F, 0.072F}, {1.3F, 0.07F}, {1.42F, 0.056F}, {1.5F, 0.048F}};
  return std::max(std::abs(p.x()) - half_width(p.y()), -0.01F - p.z());
}

/// Positive on the cloth. The tails hang lower than the sides.
float above_hem(const Eigen::Vector3f& p) {
  const float tee = 0.022F * ramp(0.003F, -0.003F, from_opening(p));
  return p.y() - 0.875F - 0.028F * ramp(0.09F, 0.18F, std::abs(p.x())) - tee;
}

/// Negative within the outline of a breast pocket.
float from_pocket(const Eigen::Vector3f& p) {
  return std::max(
      {std::abs(std::abs(p.x()) - 0.122F) - 0.03F, std::abs(p.y() - 1.285F) - 0.045F, -p.z()});
}

/// Negative within the points of the collar, which lie on the chest.
float from_collar_point(const Eigen::Vector3f& p) {
  const float x = std::abs(p.x());
  return std::max({-from_opening(p), 0.6F * (1.4F - p.y()) + 0.8F * (0.078F - x),
                   0.95F * (x - 0.092F) + 0.3F * (1.405F - p.y()),
                   x - 0.1F + 0.4F * std::max(0.025F - p.z(), 0.0F), 1.4F - p.y(), -0.04F - p.z()});
}

/// The part of the collar that stands around the neck.
float collar_distance(const Eigen::Vector3f& p) {
  const float forward = p.z() + 0.022F;
  const Eigen::Vector3f section(std::sqrt(square(p.x()) + square(forward)),
                                p.y() + 0.3F * forward + 2.2F * square(std::max(forward, 0.0F)), 0);
  const float ring = rod_distance(section, {0.06F, 1.512F, 0}, 0.007F, {0.074F, 1.474F, 0}, 0.016F);
  // It would otherwise trap bubbles of air against the neck.
  const float filling =
      rod_distance(section, {0.048F, 1.498F, 0}, 0.014F, {0.056F, 1.47F, 0}, 0.022F);
  return smooth_intersection(std::min(ring, filling), -from_opening(p), 0.006F);
}

/// Ridges with sharp valleys between them, from about -1 to 1.
float creases(float x, float y, float z) {
  return 2.4F * std::sqrt(square(smooth_noise(x, y, z)) + 0.02F) - 1;
}

float shirt_body_distance(const Eigen::Vector3f& p) {
  const float on_shirt = ramp(-0.005F, 0.005F, from_opening(p));
  const float drape = creases(20 * p.x() + 3 * p.y(), 3.5F * p.y(), 20 * p.z());
  const float sag = smooth_noise(9 * p.x(), 26 * p.y() - 120 * square(p.x()), 0);
  const float folds =
      ramp(1.36F, 1.05F, p.y()) * (0.0055F * on_shirt * drape + 0.004F * (1 - on_shirt) * sag);
  const float layers = 0.008F * (on_shirt - 1) + 0.003F * ramp(0.004F, -0.004F, from_pocket(p)) +
                       0.007F * ramp(0.004F, -0.004F, from_collar_point(p));
  return smooth_intersection(trunk_distance(p) - folds - layers, -above_hem(p), 0.006F);
}

float sleeve_distance(const Eigen::Vector3f& p) {
  static const Profile radius = {{0, 0.048F},     {0.08F, 0.056F}, {0.18F, 0.055F},
                                 {0.28F, 0.049F}, {0.33F, 0.048F}, {0.41F, 0.041F}};
  const Eigen::Vector3f arm = arm_coordinates(p);
  const float along = arm.y();
  const float from_axis =
      std::sqrt(square(1.05F * arm.x()) + square(0.96F * arm.z()) + square(std::min(along, 0.0F)));
  const float cuff = ramp(-0.004F, 0.004F, along - kCuffStartM);
  const float bunching = 0.003F * ramp(0, 0.1F, along) + 0.002F * bump(along, kElbowM, 0.12F);
  const float folds = bunching * creases(16 * arm.x(), 24 * (along + 0.5F * arm.z()), 9 * p.x());
  return smooth_intersection(from_axis - radius(along) - (1 - cuff) * folds - 0.007F * cuff,
                             along - kCuffEndM, 0.008F);
}

/// A striped sun that sets behind two mountains.
void print_on_tee(float x, float y, Eigen::Vector3f& color) {
  const auto inside = [](float distance) { return ramp(0.001F, -0.001F, distance); };
  const float up = y - 1.28F;
  const float disc = inside(std::sqrt(x * x + up * up) - 0.054F);
  Eigen::Vector3f picture(244, 186, 70);
  coat(picture, {232, 108, 60}, ramp(0.04F, -0.01F, up));
  const float ridge = std::max(0.016F - 1.1F * std::abs(x + 0.014F), 0.002F - std::abs(x - 0.026F));
  coat(picture, {32, 86, 104}, inside(0.7F * (up - ridge)));
  coat(color, picture, disc);
  const float wave = up + 0.078F - 0.004F * std::sin(210 * x);
  for (const float offset : {0.0F, 0.018F}) {
    coat(color, {32, 86, 104},
         inside(std::max(std::abs(wave + offset) - 0.0036F, std::abs(x) - 0.05F + offset)));
  }
}

Eigen::Vector3f tee_color(const Eigen::Vector3f& p) {
  Eigen::Vector3f color(238, 234, 224);
  print_on_tee(p.x(), p.y(), color);
  coat(color, {206, 202, 194}, ramp(0.009F, 0.006F, neck_distance(p)));
  return color * (1 - 0.22F * ramp(-0.018F, 0, from_opening(p)));
}

float leg_distance(const Eigen::Vector3f& left) {
  static const Loft leg(0.02F, {{0.08F, 0.051F, 0.044F, -0.086F, 0.12F},
                                {0.15F, 0.052F, 0.04F, -0.079F, 0.118F},
                                {0.25F, 0.056F, 0.044F, -0.08F, 0.114F},
                                {0.37F, 0.062F, 0.054F, -0.084F, 0.11F},
                                {0.5F, 0.063F, 0.072F, -0.062F, 0.104F},
                                {0.62F, 0.072F, 0.082F, -0.068F, 0.1F},
                                {0.75F, 0.08F, 0.093F, -0.083F, 0.095F},
                                {0.84F, 0.085F, 0.094F, -0.106F, 0.087F},
                                {0.91F, 0.085F, 0.09F, -0.11F, 0.077F},
                                {1, 0.075F, 0.07F, -0.08F, 0.06F}});
  return leg.distance(left);
}

/// Denim bunches above the ankles, behind the knees and at the hips.
float denim_folds(const Eigen::Vector3f& p) {
  const float y = p.y();
  const float bunching = 0.35F + 0.75F * bump(y, 0.18F, 0.14F) +
                         bump(y, 0.49F, 0.1F) * (0.3F + 0.5F * ramp(0.03F, -0.03F, p.z())) +
                         0.35F * bump(y, 0.81F, 0.08F) * ramp(0, 0.05F, p.z());
  return bunching * ramp(kTurnUpM, kTurnUpM + 0.02F, y) *
         creases(15 * p.x(), 27 * (y - 0.45F * std::abs(p.x()) + 0.4F * p.z()), 15 * p.z());
}

}  // namespace

float shirt_distance(const Eigen::Vector3f& point) {
  const float x = std::abs(point.x());
  if (x > 0.28F) return std::min(sleeve_distance(point), x - 0.2F);
  const float cloth = smooth_union(shirt_body_distance(point), sleeve_distance(point), 0.022F);
  return smooth_union(cloth, collar_distance(point), 0.004F);
}

Paint shirt_paint(const Eigen::Vector3f& point) {
  const Eigen::Vector3f lining(58, 68, 88);
  const Eigen::Vector3f arm = arm_coordinates(point);
  if (collar_distance(point) < 0.0015F || from_collar_point(point) < 0) return {lining};
  if (from_opening(point) < 0) return {tee_color(point)};
  const bool is_sleeve = arm.x() > -0.075F && arm.y() > 0.012F - 0.55F * arm.x();
  if (is_sleeve && arm.y() > kCuffStartM) return {lining};

  Eigen::Vector3f shade = Eigen::Vector3f::Constant(255);
  if (is_sleeve) return {shade, static_cast<int>(ShirtPanel::kSleeve)};
  const float from_button = std::sqrt(square(from_opening(point) - 0.013F) +
                                      square(std::remainder(point.y() - 0.96F, 0.095F)));
  if (from_button < 0.006F && point.y() < 1.38F) return {{232, 224, 204}};
  shade *= 1 - 0.35F * bump(from_pocket(point), 0, 0.007F);
  return {shade, static_cast<int>(point.y() > 1.405F ? ShirtPanel::kYoke : ShirtPanel::kBody)};
}

float jeans_distance(const Eigen::Vector3f& point) {
  const Eigen::Vector3f left(std::abs(point.x()), point.y(), point.z());
  const float turn_up = 0.004F * ramp(0.004F, -0.004F, point.y() - kTurnUpM);
  const float leg = leg_distance(left) - 0.0045F * denim_folds(point) - turn_up;
  const float seat = ellipsoid_distance(point, {0, 0.9F, -0.004F}, {0.11F, 0.112F, 0.098F});
  const float ends = std::max(0.086F + 0.12F * point.z() - point.y(), point.y() - 1);
  return smooth_intersection(smooth_union(leg, seat, 0.02F), ends, 0.006F);
}

Eigen::Vector3f jeans_color(const Eigen::Vector3f& point) {
  const float x = std::abs(point.x());
  const float y = point.y();
  const float z = point.z();
  const Eigen::Vector3f faded(122, 150, 184);
  Eigen::Vector3f color(62, 90, 132);
  const float worn = bump(x, 0.1F, 0.07F) * bump(y, 0.64F, 0.34F);
  coat(color, faded,
       0.4F * worn + 0.26F * denim_folds(point) + 0.06F * smooth_noise(130 * x, 14 * y, 130 * z));

  const float side_seam = bump(z, -0.004F - 0.014F * ramp(0.5F, 0.3F, y), 0.007F);
  const float fly = bump(x, 0, 0.007F) * ramp(0.79F, 0.81F, y);
  const float pocket =
      std::max({std::abs(x - 0.088F) - 0.05F, 0.805F + 0.3F * std::abs(x - 0.088F) - y, z + 0.03F});
  coat(color, {40, 58, 92}, 0.6F * std::max({side_seam, fly, bump(pocket, 0, 0.007F)}));
  coat(color, {156, 174, 196}, ramp(0.002F, -0.002F, y - kTurnUpM));
  return color;
}

}  // namespace telemesh
