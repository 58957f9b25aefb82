#include "telemesh/pipelines/sheet.h"

#include "telemesh/core/input_error.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {

void SheetOptions::validate() const {
  if (views < 1 || rows.empty() || std::min(width, height) < 16 || height > 4096 || width > 4096 ||
      views > kLargestImageSide / width) {
    throw InputError(
        "A sheet needs at least one view, of 16 to 4096 pixels a side, and is at most {} wide.",
        kLargestImageSide);
  }
}

ColorImage draw_sheet(std::span<const Mesh> meshes, const Eigen::AlignedBox3f& box,
                      const SheetOptions& options, Executor& executor) {
  options.validate();
  std::vector<Shading> rows = options.rows;
  if (rows.size() > 1 && !meshes[0].has_appearance()) rows = {Shading::kClay};
  const bool turns = meshes.size() == 1;
  const int columns = turns ? options.views : static_cast<int>(meshes.size());
  ColorImage sheet(columns * options.width, static_cast<int>(rows.size()) * options.height);
  executor.for_each(rows.size() * columns, [&](std::size_t i) {
    const int row = static_cast<int>(i) / columns;
    const int column = static_cast<int>(i) % columns;
    const double yaw_deg = options.yaw_deg + (turns ? 360.0 * column / columns : 0);
    const Viewpoint viewpoint =
        orbit_viewpoint(box, yaw_deg, options.pitch_deg, options.width, options.height);
    paste(draw_picture(meshes[turns ? 0 : column], viewpoint, {.shading = rows[row]}),
          column * options.width, row * options.height, sheet);
  });
  return sheet;
}

}  // namespace telemesh
