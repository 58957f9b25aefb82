#include "telemesh/io/x3d_solids.h"

#include <algorithm>
#include <numbers>

#include "telemesh/animation/model_assembly.h"
#include "telemesh/animation/model_polygons.h"
#include "telemesh/core/function_ref.h"

namespace telemesh {

namespace {

constexpr int kSolidSegments = 32;

struct SolidPoint {
  Eigen::Vector3d position;
  Eigen::Vector2d uv;
  Eigen::Vector3d normal = Eigen::Vector3d::Zero();
};

std::uint32_t add_solid_point(const SolidPoint& point, Model& part) {
  part.positions.emplace_back(point.position.cast<float>());
  part.uvs.values.emplace_back(point.uv.cast<float>());
  part.normals.values.emplace_back(point.normal.cast<float>());
  return static_cast<std::uint32_t>(part.positions.size() - 1);
}

/// A grid of cells whose columns run to the right and whose rows run up, seen from outside.
void add_solid_sheet(int columns, int rows, FunctionRef<SolidPoint(int, int)> point_at,
                     Model& part) {
  const auto width = static_cast<std::uint32_t>(columns + 1);
  for (int row = 0; row <= rows; ++row) {
    for (int column = 0; column <= columns; ++column) {
      const std::uint32_t v = add_solid_point(point_at(column, row), part);
      if (row == 0 || column == 0) continue;
      for (const Triangle& t :
           {Triangle{v - width - 1, v - width, v}, Triangle{v - width - 1, v, v - 1}}) {
        const std::vector<Eigen::Vector3f>& p = part.positions;
        if (p[t[0]] != p[t[1]] && p[t[1]] != p[t[2]] && p[t[2]] != p[t[0]])
          part.triangles.push_back(t);
      }
    }
  }
}

void add_solid_polygon(const std::vector<SolidPoint>& points, Model& part) {
  std::vector<std::uint32_t> corners;
  corners.reserve(points.size());
  for (const SolidPoint& point : points) corners.push_back(add_solid_point(point, part));
  std::vector<PolygonFan> fans;
  add_polygon(corners, part, fans);
  recut_concave(fans, part);
}

void add_solid_rectangle(const Eigen::Vector3d& half, const Eigen::Vector3d& right,
                         const Eigen::Vector3d& up, Model& part) {
  const Eigen::Vector3d out = right.cross(up);
  add_solid_sheet(
      1, 1,
      [&](int x, int y) -> SolidPoint {
        return {half.cwiseProduct(out + (2 * x - 1) * right + (2 * y - 1) * up), {x, y}, out};
      },
      part);
}

/// Counter-clockwise from above, from the back.
Eigen::Vector3d around_y(int segment) {
  const double angle = 2 * std::numbers::pi * (segment % kSolidSegments) / kSolidSegments;
  return {-std::sin(angle), 0, -std::cos(angle)};
}

Model x3d_box(const X3dNode& box) {
  const Eigen::Vector3d half = box.vector<3>("size", 2) / 2;
  const Eigen::Vector3d x = Eigen::Vector3d::UnitX();
  const Eigen::Vector3d y = Eigen::Vector3d::UnitY();
  const Eigen::Vector3d z = Eigen::Vector3d::UnitZ();
  Model part;
  for (const double sign : {1, -1}) {
    add_solid_rectangle(half, sign * x, y, part);
    add_solid_rectangle(half, -sign * z, y, part);
    add_solid_rectangle(half, x, -sign * z, part);
  }
  return part;
}

Model x3d_sphere(const X3dNode& sphere) {
  constexpr int kRows = kSolidSegments / 2;
  const double radius = sphere.number("radius", 1);
  Model part;
  add_solid_sheet(
      kSolidSegments, kRows,
      [&](int column, int row) -> SolidPoint {
        const double angle = std::numbers::pi * row / kRows;
        const Eigen::Vector3d out = (row == kRows ? 0 : std::sin(angle)) * around_y(column) -
                                    std::cos(angle) * Eigen::Vector3d::UnitY();
        return {radius * out, {1.0 * column / kSolidSegments, 1.0 * row / kRows}, out};
      },
      part);
  return part;
}

/// A cylinder or a cone, by its radii at the bottom and the top.
Model x3d_frustum(const X3dNode& node, const std::array<double, 2>& radii) {
  const double height = node.number("height", 2);
  const Eigen::Vector3d up = Eigen::Vector3d::UnitY();
  const auto rim = [&](int column, int end) -> Eigen::Vector3d {
    return radii[static_cast<std::size_t>(end)] * around_y(column) + (end - 0.5) * height * up;
  };
  Model part;
  if (node.flag("side", true)) {
    add_solid_sheet(
        kSolidSegments, 1,
        [&](int column, int end) -> SolidPoint {
          return {rim(column, end),
                  {1.0 * column / kSolidSegments, end},
                  height * around_y(column) + (radii[0] - radii[1]) * up};
        },
        part);
  }
  for (const int end : {0, 1}) {
    if (radii[static_cast<std::size_t>(end)] == 0 || !node.flag(end == 0 ? "bottom" : "top", true))
      continue;
    const double sign = 2 * end - 1;
    std::vector<SolidPoint> cap;
    for (int i = 0; i < kSolidSegments; ++i) {
      const int column = end == 0 ? kSolidSegments - i : i;
      cap.push_back({rim(column, end),
                     {(1 + around_y(column).x()) / 2, (1 - sign * around_y(column).z()) / 2},
                     sign * up});
    }
    add_solid_polygon(cap, part);
  }
  return part;
}

Model x3d_flat_shape(const X3dNode& node) {
  Model part;
  if (node.type() == "Rectangle2D") {
    const Eigen::Vector2d half = node.vector<2>("size", 2) / 2;
    add_solid_rectangle({half.x(), half.y(), 0}, Eigen::Vector3d::UnitX(), Eigen::Vector3d::UnitY(),
                        part);
  } else if (node.type() == "Disk2D") {
    const Eigen::Vector2d radii(node.number("outerRadius", 1), node.number("innerRadius", 0));
    add_solid_sheet(
        kSolidSegments, 1,
        [&](int column, int row) -> SolidPoint {
          const Eigen::Vector2d at =
              radii[row] * Eigen::Vector2d(around_y(column).z(), around_y(column).x());
          return {{at.x(), at.y(), 0},
                  (at / std::max(radii[0], 1e-30) + Eigen::Vector2d::Ones()) / 2};
        },
        part);
  } else {
    const std::vector<double> xy = node.numbers("vertices");
    for (std::size_t i = 0; i + 6 <= xy.size(); i += 6) {
      const auto corner = [&](std::size_t at) -> SolidPoint {
        return {{xy[at], xy[at + 1], 0}, {xy[at], xy[at + 1]}};
      };
      add_solid_polygon({corner(i), corner(i + 2), corner(i + 4)}, part);
    }
  }
  return part;
}

/// The vectors of a field, one in each column.
Eigen::MatrixXd x3d_columns(const X3dNode& node, const char* field, int rows,
                            const std::vector<double>& fallback) {
  std::vector<double> numbers = node.numbers(field);
  if (std::ssize(numbers) < rows) numbers = fallback;
  return Eigen::Map<const Eigen::MatrixXd>(numbers.data(), rows, std::ssize(numbers) / rows);
}

/// The share of a path's length that lies before each of its points.
std::vector<double> shares_along(const Eigen::MatrixXd& path) {
  std::vector<double> shares = {0};
  for (Eigen::Index i = 1; i < path.cols(); ++i)
    shares.push_back(shares.back() + (path.col(i) - path.col(i - 1)).norm());
  const double length = std::max(shares.back(), 1e-30);
  for (double& share : shares) share /= length;
  return shares;
}

/// The axes of the cross-section's plane at each point of a spine (section 13.3.5.4).
std::vector<Eigen::Matrix3d> spine_frames(const Eigen::Matrix3Xd& spine) {
  const Eigen::Index last = spine.cols() - 1;
  const bool is_closed = spine.col(0) == spine.col(last);
  std::vector<Eigen::Matrix3d> frames;
  for (Eigen::Index i = 0; i <= last; ++i) {
    const Eigen::Vector3d ahead = spine.col(i < last ? i + 1 : is_closed ? 1 : i) - spine.col(i);
    const Eigen::Vector3d behind = spine.col(i > 0       ? i - 1
                                             : is_closed ? last - 1
                                                         : i) -
                                   spine.col(i);
    const Eigen::Vector3d bend = ahead.normalized().cross(behind.normalized());
    Eigen::Matrix3d& frame = frames.emplace_back(Eigen::Matrix3d::Zero());
    frame.col(1) = (ahead - behind).normalized();
    if (bend.norm() > 1e-9) frame.col(2) = bend.normalized();
  }
  // An axis that a point does not define is its predecessor's, or the first that any point defines.
  for (const int axis : {1, 2}) {
    const auto first = std::ranges::find_if(
        frames, [&](const Eigen::Matrix3d& frame) { return !frame.col(axis).isZero(); });
    Eigen::Vector3d previous = Eigen::Vector3d::Unit(axis);
    if (first != frames.end()) {
      previous = first->col(axis);
    } else if (const Eigen::Vector3d y = frames[0].col(1); axis == 2 && y.y() > -0.999999) {
      const Eigen::Vector3d turn = Eigen::Vector3d::UnitY().cross(y);
      previous += turn.cross(previous) + turn.cross(turn.cross(previous)) / (1 + y.y());
    }
    for (Eigen::Matrix3d& frame : frames) {
      if (frame.col(axis).isZero()) frame.col(axis) = previous;
      if (axis == 2 && frame.col(2).dot(previous) < 0) frame.col(2) *= -1;
      previous = frame.col(axis);
    }
  }
  for (Eigen::Matrix3d& frame : frames) frame.col(0) = frame.col(1).cross(frame.col(2));
  return frames;
}

Model x3d_extrusion(const X3dNode& node) {
  const Eigen::MatrixXd section =
      x3d_columns(node, "crossSection", 2, {1, 1, 1, -1, -1, -1, -1, 1, 1, 1});
  const Eigen::MatrixXd spine = x3d_columns(node, "spine", 3, {0, 0, 0, 0, 1, 0});
  const Eigen::MatrixXd scales = x3d_columns(node, "scale", 2, {1, 1});
  const Eigen::MatrixXd turns = x3d_columns(node, "orientation", 4, {0, 0, 1, 0});
  if (section.cols() < 2 || spine.cols() < 2) return {};
  if (section.cols() * spine.cols() > 4'000'000)
    node.fail("has a count of vertices that is larger than 4 million");
  std::vector<Eigen::Matrix3d> frames = spine_frames(spine);
  for (Eigen::Index row = 0; row < spine.cols(); ++row) {
    const Eigen::Vector2d scale = scales.col(std::min(row, scales.cols() - 1));
    frames[static_cast<std::size_t>(row)] *=
        node.rotation(turns.col(std::min(row, turns.cols() - 1))) *
        Eigen::Vector3d(scale.x(), 1, scale.y()).asDiagonal();
  }
  const auto position = [&](Eigen::Index column, Eigen::Index row) -> Eigen::Vector3d {
    return Eigen::Vector3d(spine.col(row)) +
           frames[static_cast<std::size_t>(row)] *
               Eigen::Vector3d(section(0, column), 0, section(1, column));
  };
  const std::vector<double> us = shares_along(section);
  const std::vector<double> vs = shares_along(spine);
  Model part;
  add_solid_sheet(
      static_cast<int>(section.cols() - 1), static_cast<int>(spine.cols() - 1),
      [&](int column, int row) -> SolidPoint {
        return {position(column, row),
                {us[static_cast<std::size_t>(column)], vs[static_cast<std::size_t>(row)]}};
      },
      part);

  const Eigen::Vector2d lowest = section.rowwise().minCoeff();
  const double size = std::max((section.rowwise().maxCoeff() - lowest).maxCoeff(), 1e-30);
  const Eigen::Index corners =
      section.cols() - (section.col(0) == section.col(section.cols() - 1) ? 1 : 0);
  for (const bool is_end : {false, true}) {
    if (!node.flag(is_end ? "endCap" : "beginCap", true)) continue;
    std::vector<SolidPoint> cap;
    for (Eigen::Index i = 0; i < corners; ++i)
      cap.push_back({position(i, is_end ? spine.cols() - 1 : 0), (section.col(i) - lowest) / size});
    if (!is_end) std::ranges::reverse(cap);
    const auto is_apart = [&](const SolidPoint& point) {
      return point.position != cap[0].position;
    };
    if (std::ranges::any_of(cap, is_apart)) add_solid_polygon(cap, part);
  }
  part.normals = {};
  return part;
}

}  // namespace

std::optional<Model> read_x3d_solid(const X3dNode& geometry) {
  const std::string_view type = geometry.type();
  if (type == "Box") return x3d_box(geometry);
  if (type == "Sphere") return x3d_sphere(geometry);
  if (type == "Cylinder")
    return x3d_frustum(geometry, {geometry.number("radius", 1), geometry.number("radius", 1)});
  if (type == "Cone") return x3d_frustum(geometry, {geometry.number("bottomRadius", 1), 0});
  if (type == "Extrusion") return x3d_extrusion(geometry);
  if (type == "Rectangle2D" || type == "Disk2D" || type == "TriangleSet2D")
    return x3d_flat_shape(geometry);
  return std::nullopt;
}

}  // namespace telemesh
