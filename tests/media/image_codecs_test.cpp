#include "telemesh/media/image_codecs.h"

#include <gmock/gmock.h>

#include "telemesh/core/random.h"

namespace telemesh {
namespace {

ColorImage gradient() {
  ColorImage image(33, 20);
  for (int y = 0; y < 20; ++y) {
    for (int x = 0; x < 33; ++x)
      image(x, y) = to_rgb(Eigen::Vector3i(7 * x, 12 * y, 90).cast<float>());
  }
  return image;
}

TEST(ImageCodecs, PngKeepsEveryBitAndJpegTheLook) {
  DepthImage depth(31, 17);
  Random random(1);
  for (std::uint16_t& value : depth.pixels()) value = static_cast<std::uint16_t>(random.next());
  EXPECT_EQ(*decode_depth(encode_png(depth)), depth);
  EXPECT_EQ(*decode_color(encode_png(gradient())), gradient());
  const ColorImage jpeg = *decode_color(encode_jpeg(gradient()));
  EXPECT_LT((to_vector(jpeg(20, 10)) - Eigen::Vector3f(140, 120, 90)).norm(), 6);
}

TEST(ImageCodecs, AMaskMayBeSavedInColour) {
  ColorImage picture(2, 1);
  picture(1, 0) = {255, 0, 0};
  const MaskImage mask = *decode_mask(encode_png(picture));
  EXPECT_FALSE(is_masked(mask(0, 0)));
  EXPECT_TRUE(is_masked(mask(1, 0)));
}

TEST(ImageCodecs, EightBitDepthIsRefusedByName) {
  EXPECT_THAT(decode_depth(encode_png(MaskImage(4, 4))).error().message,
              testing::HasSubstr("8-bit grey"));
}

TEST(ImageCodecs, EveryTruncationIsAnErrorOrStillTheWholeImage) {
  for (const std::string& bytes : {encode_png(gradient()), encode_jpeg(gradient())}) {
    const ColorImage whole = *decode_color(bytes);
    for (std::size_t size = 0; size < bytes.size(); ++size) {
      const Result<ColorImage> cut = decode_color(bytes.substr(0, size));
      ASSERT_TRUE(!cut || *cut == whole) << size << " of " << bytes.size();
    }
  }
}

}  // namespace
}  // namespace telemesh
