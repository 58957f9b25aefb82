#include "telemesh/studio/figure_head.h"

#include <numbers>

#include "telemesh/studio/sculpting.h"

// Within this file lengths are millimetres, from the middle of the head at the height of the eyes.
// All but the hair is symmetric, and is given for the left half.

namespace telemesh {
namespace {

constexpr float kEyeX = 31.5F;
constexpr float kMouthHalfWidth = 27;

Eigen::Vector3f head_coordinates(const Eigen::Vector3f& point) {
  return 1000 * (point - Eigen::Vector3f(0, 1.628F, 0.004F));
}

Eigen::Vector3f left_half(const Eigen::Vector3f& p) { return {std::abs(p.x()), p.y(), p.z()}; }

/// The heights of the edges of the eyelids. They cross at the corners of the eye.
struct Eyelids {
  float upper;
  float lower;

  explicit Eyelids(float x) {
    const float t = (x - kEyeX) / 14.5F;
    const float corners = -0.8F + 0.8F * t;
    upper = corners + 5.8F * (1 - t * t) * (1 - 0.15F * t);
    lower = corners - 3.5F * (1 - t * t) * (1 + 0.15F * t);
  }

  /// Positive between the lids.
  [[nodiscard]] float opening(float y) const { return std::min(upper - y, y - lower); }
};

/// The line between the lips, which smiles, and their thickness above and below it.
struct Lips {
  float line;
  float upper;
  float lower;

  explicit Lips(float x) {
    const float t = std::min(x / kMouthHalfWidth, 1.2F);
    const float fullness = std::max(1 - t * t, 0.01F);
    line = -66 + 5.6F * t * t;
    upper = 6.4F * fullness - 1.2F * bump(x, 0, 5);
    lower = 9 * fullness;
  }
};

/// How far the features stand out from the plain oval of the face.
float face_relief(float x, float y) {
  const auto mound = [&](float at_x, float at_y, float reach_x, float reach_y) {
    return bump(x, at_x, reach_x) * bump(y, at_y, reach_y);
  };
  const float brow = 3 * mound(28, 18, 38, 16);
  const float socket = -7 * mound(25, 1, 30, 20);
  const float eyeball = 5 * mound(kEyeX + 1, 0, 20, 13);
  const float cheek = 4 * mound(44, -26, 30, 26) + 2.5F * mound(36, -42, 18, 22);
  const float chin = 3.5F * mound(0, -100, 28, 16) - 2 * mound(0, -83, 26, 9);
  const Lips lips(x);
  const float mouth =
      bump(x, 0, 34) * (4 * bump(y, lips.line + 4.5F, 8) + 4.2F * bump(y, lips.line - 5.5F, 7.5F)) -
      1.5F * mound(kMouthHalfWidth + 1, -62, 8, 9) - 0.8F * mound(0, -54, 5, 8);
  return brow + socket + eyeball + cheek + chin + mouth;
}

float nose_distance(const Eigen::Vector3f& p) {
  const float bridge = rod_distance(p, {0, 4, 82}, 6.5F, {0, -30, 102}, 8);
  const float tip = ellipsoid_distance(p, {0, -34, 103}, {10, 9, 10});
  const float wing = ellipsoid_distance(p, {11, -38, 93}, {7.5F, 7, 9});
  const float flank = rod_distance(p, {0, -8, 78}, 8, {0, -32, 88}, 13);
  return smooth_union(smooth_union(smooth_union(bridge, flank, 6), tip, 3), wing, 4);
}

/// x out of the ear, y up it and z towards the face.
Eigen::Vector3f ear_coordinates(const Eigen::Vector3f& p) {
  const Eigen::Vector3f q = p - Eigen::Vector3f(77, -12, -10);
  return {0.93F * q.x() + 0.36F * q.z() - 0.1F * q.y(), 0.97F * q.y() - 0.22F * q.z(),
          0.93F * q.z() - 0.36F * q.x() + 0.22F * q.y()};
}

float ear_distance(const Eigen::Vector3f& p) {
  const Eigen::Vector3f q = ear_coordinates(p);
  const float width = 15 + 0.12F * std::clamp(q.y(), -30.0F, 30.0F);
  const float outline = (std::sqrt(square(q.y() / 29) + square(q.z() / width)) - 1) * width;
  const float hollow =
      2.2F * bump(outline, -6.5F, 4) + 5 * bump(q.y(), -4, 13) * bump(q.z(), 4, 10);
  const float shell = smooth_intersection(outline, std::max(q.x() - 4 + hollow, -q.x() - 5), 4);
  return smooth_union(shell, ellipsoid_distance(q, {-9, -2, 4}, {8, 19, 11}), 3);
}

float skull_distance(const Eigen::Vector3f& p) {
  static const Loft face(0.03F, {{-120, 30, 84, 0},
                                 {-102, 43, 90, -20},
                                 {-85, 54, 91, -32},
                                 {-65, 61, 94, -42},
                                 {-45, 66, 92, -50},
                                 {-20, 70, 87, -58},
                                 {0, 70, 86, -60},
                                 {20, 70, 89, -60},
                                 {45, 66, 87, -60},
                                 {70, 52, 72, -50}});
  const float jaw_line = 0.88F * (-113 + 0.4F * (76 - p.z()) + 0.1F * p.x() - p.y());
  const float front =
      smooth_intersection(smooth_intersection(face.distance(p), jaw_line, 14), p.y() - 65, 20);
  return smooth_union(front, ellipsoid_distance(p, {0, 26, -4}, {73, 82, 93}), 6);
}

/// How far above the hairline a point is.
float into_hair(const Eigen::Vector3f& p) {
  // By the angle around the head, in degrees from the front.
  static const Profile hairline = {{0, 62},   {20, 62},   {38, 62},   {48, 50},  {56, 30},
                                   {66, 14},  {73, -14},  {82, -16},  {88, 10},  {98, 18},
                                   {110, 12}, {122, -22}, {145, -52}, {180, -60}};
  const float angle_deg = std::atan2(std::abs(p.x()), p.z()) * 180 / std::numbers::pi_v<float>;
  const Eigen::Vector2f line = hairline.with_slope(angle_deg);
  return (p.y() - line[0]) / std::sqrt(1 + square(0.7F * line[1] * ramp(85, 55, p.y())));
}

/// From -1 to 1, in streaks that run from the brow over the crown and down the back.
float hair_streaks(const Eigen::Vector3f& p, float width) {
  const float swept = p.x() + 0.3F * p.z() * ramp(40, 90, p.y());
  const float across = 80 * std::atan2(swept, std::max(p.y() + 20, -0.7F * p.z() + 10));
  return smooth_noise(across / width, p.y() / 60, p.z() / 55);
}

float hair_thickness(const Eigen::Vector3f& p) {
  const float depth = into_hair(p);
  if (depth <= -2) return 0;
  const float top = ramp(15, 85, p.y());
  const float quiff = 9 * bump(p.z(), 55, 65) * bump(p.x(), -10, 100) * top;
  const float parting = 1 - 0.25F * bump(p.x(), 42, 10) * top * ramp(-40, 0, p.z());
  return ramp(-2, 12 + 20 * top, depth) * parting *
         (5 + 9 * top + quiff + (1 + 1.8F * top) * hair_streaks(p, 9));
}

void paint_eye(float x, float y, Eigen::Vector3f& color) {
  const Eyelids lids(x);
  const float near_eye = bump(x, kEyeX, 22);
  coat(color, {190, 134, 112}, 0.45F * near_eye * bump(y, 2, 14));
  coat(color, {150, 100, 82}, 0.55F * near_eye * bump(y, 0.8F * lids.upper + 4.6F, 1.8F));

  const float from_pupil = std::sqrt(square(x - kEyeX + 0.4F) + square(y - 1));
  Eigen::Vector3f eye(232, 224, 216);
  coat(eye, {206, 150, 138}, ramp(8, 15, std::abs(x - kEyeX)));
  coat(eye, {52, 36, 26}, ramp(6.7F, 5.7F, from_pupil));
  coat(eye, {104, 70, 42}, ramp(5.6F, 4.2F, from_pupil));
  coat(eye, {16, 12, 12}, ramp(3, 2.1F, from_pupil));
  eye *= 0.7F + 0.3F * ramp(0, 3.5F, lids.upper - y);
  coat(color, eye, ramp(-0.5F, 0.5F, lids.opening(y)));

  const float lashes = ramp(16.5F, 12, std::abs(x - kEyeX - 1));
  coat(color, {44, 30, 26}, 0.95F * lashes * bump(y, lids.upper + 0.4F, 1.7F));
  coat(color, {140, 92, 78}, 0.55F * lashes * bump(y, lids.lower - 0.4F, 1.3F));
}

void paint_brow(float x, float y, Eigen::Vector3f& color) {
  const float middle = 20 - square(x - 37) / (x < 37 ? 190.0F : 70.0F);
  const float half_thickness = 3.4F - 2.2F * ramp(30, 56, x);
  const float hairs = 0.85F + 0.15F * smooth_noise((x - y) / 1.5F, y / 5, 0);
  coat(color, {74, 50, 36},
       hairs * ramp(9, 16, x) * ramp(58, 50, x) *
           ramp(1.2F, -1.2F, std::abs(y - middle) - half_thickness));
}

void paint_mouth(float x, float y, Eigen::Vector3f& color) {
  const Lips lips(x);
  const float above = y - lips.line;
  const float within = ramp(kMouthHalfWidth + 1, kMouthHalfWidth - 4, x) *
                       ramp(-1, 1, std::min(lips.upper - above, lips.lower + above));
  coat(color, above > 0 ? Eigen::Vector3f(184, 112, 100) : Eigen::Vector3f(202, 126, 114),
       0.9F * within);
  coat(color, {104, 54, 50},
       0.9F * bump(above, 0, 1.6F) * ramp(kMouthHalfWidth + 3, kMouthHalfWidth - 1, x));
}

void paint_face(float x, float y, Eigen::Vector3f& color) {
  coat(color, {222, 140, 120}, 0.35F * bump(x, 44, 28) * bump(y, -30, 26));
  coat(color, {222, 146, 124}, 0.35F * bump(x, 0, 20) * bump(y, -34, 16));
  const float smile_crease = 20 + 13 * ramp(-32, -66, y);
  coat(color, {184, 126, 102}, 0.3F * bump(x, smile_crease, 4.5F) * bump(y, -50, 20));
  coat(color, {96, 54, 46}, 0.85F * bump(x, 9, 6) * bump(y, -43.5F, 3));
  paint_eye(x, y, color);
  paint_brow(x, y, color);
  paint_mouth(x, y, color);
}

}  // namespace

float neck_distance(const Eigen::Vector3f& point) {
  return rod_distance(point, {0, 1.46F, -0.026F}, 0.06F, {0, 1.59F, -0.008F}, 0.051F);
}

float head_distance(const Eigen::Vector3f& point) {
  const Eigen::Vector3f whole = head_coordinates(point);
  const Eigen::Vector3f p = left_half(whole);
  float distance = skull_distance(p);
  if (p.z() > 30) {
    distance -= ramp(30, 55, p.z()) * face_relief(p.x(), p.y());
    distance = smooth_union(distance, nose_distance(p), 4);
  }
  distance = smooth_union(distance, 1000 * neck_distance(point), 12) - hair_thickness(whole);
  return smooth_union(distance, ear_distance(p), 3) / 1000;
}

Eigen::Vector3f head_color(const Eigen::Vector3f& point) {
  const Eigen::Vector3f whole = head_coordinates(point);
  const Eigen::Vector3f p = left_half(whole);
  Eigen::Vector3f color = figure_skin_color();
  if (p.z() > 40) paint_face(p.x(), p.y(), color);

  const float on_ear = ramp(1.5F, 0.5F, ear_distance(p));
  coat(color, {222, 148, 124}, 0.5F * on_ear);
  const float streaks = hair_streaks(whole, 4);
  const Eigen::Vector3f hair =
      Eigen::Vector3f(88, 60, 40) * (1 + 0.2F * hair_streaks(whole, 9) + 0.14F * streaks);
  coat(color, hair, ramp(-3, 4, into_hair(p) + 1.5F * streaks) * (1 - on_ear));
  return color;
}

}  // namespace telemesh
