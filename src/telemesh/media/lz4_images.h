#pragma once

#include <string>
#include <string_view>

#include "telemesh/core/result.h"
#include "telemesh/geometry/image.h"

namespace telemesh {

// Lossless, and quick enough for a camera's own computer. docs/formats.md defines the bytes.

/// Neither takes an empty image.
std::string pack_depth(const DepthImage& image);
std::string pack_mask(const MaskImage& image);

// An image of another size than `width` by `height` is refused before anything is allocated. An
// error's message reads on from the name of the image. `recycled` lends its memory to the result.

Result<DepthImage> unpack_depth(std::string_view bytes, int width, int height,
                                DepthImage recycled = {});
Result<MaskImage> unpack_mask(std::string_view bytes, int width, int height,
                              MaskImage recycled = {});

}  // namespace telemesh
