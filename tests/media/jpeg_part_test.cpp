#include <gtest/gtest.h>

#include "telemesh/core/random.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/media/jpeg.h"

namespace telemesh {
namespace {

TEST(JpegPart, HasThePixelsOfTheWholeAndRefusesDamage) {
  Random random(5);
  ColorImage noise(101, 75);
  for (Rgb& pixel : noise.pixels())
    pixel = to_rgb(255 * Eigen::Vector3f(random.uniform(), random.uniform(), random.uniform()));
  for (const int quality : {80, 95}) {
    const std::string bytes = encode_jpeg(noise, quality);
    const ColorImage whole = *decode_jpeg(bytes, {});
    ColorImage part;
    for (const PixelRect& rect :
         {PixelRect{0, 0, 101, 75}, {32, 16, 16, 16}, {37, 41, 64, 34}, {100, 0, 1, 1}}) {
      part.assign(101, 75, {});
      ASSERT_TRUE(decode_jpeg_part(bytes, rect, part));
      EXPECT_TRUE(crop(part, rect) == crop(whole, rect)) << quality << " " << rect.x;
    }
    EXPECT_FALSE(decode_jpeg_part(bytes.substr(0, bytes.size() / 2), {0, 60, 8, 8}, part));
    EXPECT_FALSE(decode_jpeg_part("nothing", {0, 0, 8, 8}, part));
    part.resize(64, 64);
    EXPECT_FALSE(decode_jpeg_part(bytes, {0, 0, 8, 8}, part));
  }
}

}  // namespace
}  // namespace telemesh
