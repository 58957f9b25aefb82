#include "telemesh/studio/prop_performers.h"

#include <numbers>

#include "telemesh/vision/box_structure.h"
#include "telemesh/vision/qr_codes.h"

namespace telemesh {
namespace {

constexpr Rgb kCardboard = {186, 150, 108};
constexpr Rgb kPaper = {235, 235, 232};
constexpr Rgb kInk = {38, 38, 40};
constexpr int kBoardStops = 48;
constexpr double kBoardStopS = 1.0 / 3;

/// From its top left corner, clockwise for someone who sees its face.
Mesh paper_quad(const std::array<Eigen::Vector3f, 4>& corners, Material material) {
  Mesh mesh;
  mesh.positions.assign(corners.begin(), corners.end());
  mesh.triangles = {{0, 2, 1}, {0, 3, 2}};
  mesh.uvs = {{{{0, 0}, {1, 1}, {1, 0}}}, {{{0, 0}, {0, 1}, {1, 1}}}};
  mesh.materials = {std::move(material)};
  return mesh;
}

/// Texels are interpolated, so their size stands in for a lens's blur.
Material printed(const GreyImage& pattern, int texels_per_pixel, int margin_texels) {
  ColorImage texture(pattern.width() * texels_per_pixel + 2 * margin_texels,
                     pattern.height() * texels_per_pixel + 2 * margin_texels, kPaper);
  for (int y = 0; y < pattern.height() * texels_per_pixel; ++y) {
    for (int x = 0; x < pattern.width() * texels_per_pixel; ++x) {
      if (pattern(x / texels_per_pixel, y / texels_per_pixel) != 0) continue;
      texture(margin_texels + x, margin_texels + y) = kInk;
    }
  }
  return {.name = "print", .texture = std::make_shared<const ColorImage>(std::move(texture))};
}

class CarriedBoard final : public Performer {
 public:
  explicit CarriedBoard(const CharucoBoard& board) {
    constexpr int kTexelsPerCell = 4;
    constexpr int kMarginTexels = 6;
    const Material print = printed(board.draw(), kTexelsPerCell, kMarginTexels);
    const auto texel_m = static_cast<float>(CharucoBoard::kPrintedSquareM /
                                            (CharucoBoard::kPixelsPerSquare * kTexelsPerCell));
    const float x = texel_m * static_cast<float>(print.texture->width()) / 2;
    const float y = texel_m * static_cast<float>(print.texture->height()) / 2;
    const float back = -0.005F;
    mesh_ = paper_quad({{{-x, y, 0}, {x, y, 0}, {x, -y, 0}, {-x, -y, 0}}}, print);
    append(paper_quad({{{x, y, back}, {-x, y, back}, {-x, -y, back}, {x, -y, back}}},
                      {"back", kCardboard, nullptr}),
           mesh_);
  }

  void mesh_at(double time_s, Mesh& mesh) const override {
    // It rests for half of the time.
    const double stop = std::floor(time_s / kBoardStopS + 0.25);
    const double moved = std::clamp(2 * (time_s / kBoardStopS - stop - 0.25), 0.0, 1.0);
    const auto turn = static_cast<float>(2 * std::numbers::pi * (stop + moved) / kBoardStops);
    const Eigen::Isometry3f pose =
        Eigen::AngleAxisf(turn, Eigen::Vector3f::UnitY()) *
        Eigen::Translation3f(0.25F * std::sin(5 * turn), 1.1F + 0.3F * std::sin(7 * turn), -0.35F) *
        Eigen::AngleAxisf(0.25F * std::sin(4 * turn), Eigen::Vector3f::UnitX()) *
        Eigen::AngleAxisf(0.35F * std::cos(3 * turn), Eigen::Vector3f::UnitZ());
    mesh = mesh_;
    for (Eigen::Vector3f& position : mesh.positions) position = pose * position;
  }

  [[nodiscard]] double duration_s() const override { return kBoardStops * kBoardStopS; }

 private:
  Mesh mesh_;
};

}  // namespace

std::shared_ptr<const Performer> boxes_performer(double yaw_deg) {
  constexpr int kTexelsPerModule = 3;
  constexpr int kMarginModules = 4;
  Mesh mesh = box_structure_mesh();
  mesh.materials = {{"cardboard", kCardboard, nullptr}};
  for (BoxMarker marker : box_markers()) {
    const GreyImage code = draw_qr_code(marker.text);
    const float module_m = kMarkerSideM / static_cast<float>(code.width());
    marker.center += 0.0002F * marker.right.cross(Eigen::Vector3f::UnitY());
    append(paper_quad(marker.corners(kMarkerSideM + 2 * kMarginModules * module_m),
                      printed(code, kTexelsPerModule, kMarginModules * kTexelsPerModule)),
           mesh);
  }
  const Eigen::AngleAxisf turn(static_cast<float>(yaw_deg * std::numbers::pi / 180),
                               Eigen::Vector3f::UnitY());
  return std::make_shared<MeshSequencePerformer>(
      [kept = std::move(mesh)](std::size_t) { return kept; }, 1, 1, Eigen::Affine3f(turn));
}

std::shared_ptr<const Performer> board_performer(const CharucoBoard& board) {
  board.validate();
  return std::make_shared<CarriedBoard>(board);
}

}  // namespace telemesh
