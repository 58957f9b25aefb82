#include <gmock/gmock.h>

#include "support/recorder_files.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/io/azure_calibration.h"
#include "telemesh/io/image_listing.h"
#include "telemesh/io/open_footage.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

using testing::ElementsAre;

class FootageFiles : public testing::Test {
 protected:
  Footage open(std::string_view name, std::string_view bytes) {
    put(name, bytes);
    return open_footage(folder / name).at(0);
  }

  void put(std::string_view name, std::string_view bytes) {
    std::filesystem::create_directories((folder / name).parent_path());
    spill(folder / name, bytes);
  }

  /// Opens and reads whatever it can, and returns how many depth images that was.
  std::size_t count_readable(std::string_view name, std::string_view bytes) {
    std::size_t count = 0;
    refusal_of([&] {
      const Footage footage = open(name, bytes);
      for (; count < footage.depth_times_us.size(); ++count)
        static_cast<void>(footage.checked_depth(count));
    });
    return count;
  }

  static BagFile two_frame_bag() {
    BagFile bag;
    bag.add_lens("sensor_0/Depth_0", 3);
    bag.add_lens("sensor_1/Color_0", 5);
    bag.add("sensor_0/option/Depth Units/value", 0, BagFile::pack(0.00025F));
    bag.add("sensor_0/Depth_0/tf/0", 0, BagFile::pack(0.01, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0));
    bag.add("sensor_1/Color_0/tf/0", 0, BagFile::pack(0.025, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0));
    // The depth sensor's clock wraps, and the colour sensor has another.
    bag.add_image("sensor_0/Depth_0", 1000, 4'294'960'000, "mono16", "\x01\x10");
    bag.add_image("sensor_1/Color_0", 2000, 77'000'000, "bgr8", "\1\2\3");
    bag.add_image("sensor_0/Depth_0", 34'000, 25'704, "mono16", "\x02\x10");
    return bag;
  }

  static std::string flat_png(std::uint16_t value, int width = 8, int height = 6) {
    return encode_png(DepthImage(width, height, value));
  }

  ScratchFolder folder;
};

TEST(AzureCalibration, LensesAreSharesOfTheSensorCroppedToTheMode) {
  const Camera camera =
      parse_azure_calibration(azure_calibration_text(), "nfov_unbinned", "MJPG_1080P", "c.json");
  EXPECT_EQ(camera.depth, (Lens{640,
                                576,
                                512,
                                512,
                                319.5,
                                331.5,
                                {0.01, 0.02, 0.001, 0.002, 0.03, 0.04, 0.05, 0.06},
                                LensModel::kRational6Kt,
                                {0.007, 0.008},
                                1.7}));
  EXPECT_EQ(camera.color->cy, 539.5);
  EXPECT_TRUE(
      (camera.color_from_depth * Eigen::Vector3d(1, 0, 0)).isApprox(Eigen::Vector3d(-0.032, 1, 0)));
  const Camera old =
      parse_azure_calibration(azure_calibration_text(2304), "NFOV_UNBINNED", "1080P", "");
  EXPECT_NEAR(old.color->fy, 960, 1e-9);
  EXPECT_THAT(refusal_of([] { parse_azure_calibration("{}", "NFOV_UNBINNED", "", "c.json"); }),
              mentions("c.json", "not an Azure Kinect's"));
}

TEST_F(FootageFiles, AzureTimesAreTheDevicesAndCapturesMayLackEitherImage) {
  const std::string jpeg = encode_jpeg(ColorImage(1280, 720, {200, 40, 40}));
  const Footage footage = open("a.mkv", AzureFile{.captures = {{0, 1000, jpeg},
                                                               {33'333, 0, jpeg},
                                                               {66'666, 1002},
                                                               {99'999, 1003},
                                                               {133'332, 1004}},
                                                  .start_ns = 5'000'000'000'000}
                                            .bytes());
  EXPECT_THAT(footage.depth_times_us,
              ElementsAre(5'000'000'000, 5'000'066'666, 5'000'099'999, 5'000'133'332));
  EXPECT_EQ(footage.checked_depth(1), DepthImage(320, 288, 1002));
  EXPECT_EQ(footage.checked_color(0).jpeg, jpeg);
  EXPECT_EQ(footage.color_of(0), 0U);
  EXPECT_EQ(footage.color_of(1), 1U);
  EXPECT_EQ(footage.color_of(2), std::nullopt);
  EXPECT_EQ(footage.camera.depth.fx, 256);
  EXPECT_THAT(footage.warnings, ElementsAre());
}

TEST_F(FootageFiles, AzureReadsEveryColourFormatAndEarlyDepth) {
  const auto repeated = [](const std::string& bytes, int count) {
    std::string all;
    for (int i = 0; i < count; ++i) all += bytes;
    return all;
  };
  // BT.601 gives pure red as Y 81, Cb 90 and Cr 240.
  constexpr int kPixels = 1280 * 720;
  for (const auto& [format, color] : std::vector<std::pair<std::string, std::string>>{
           {"YUY2", repeated("\x51\x5A\x51\xF0", kPixels / 2)},
           {"NV12", repeated("\x51", kPixels) + repeated("\x5A\xF0", kPixels / 4)},
           {"BGRA", repeated({"\0\0\xFF\xFF", 4}, kPixels)}}) {
    const Footage footage = open("a.mkv", AzureFile{{{0, 0x1234, color}}, format, "YUY2"}.bytes());
    EXPECT_EQ(footage.checked_depth(0)(5, 5), 0x1234);
    EXPECT_EQ(footage.checked_color(0).image(1279, 719), (Rgb{255, 0, 0})) << format;
  }
}

TEST_F(FootageFiles, AzureKeepsEveryWholeFrameAroundACutOrDamage) {
  const std::string whole = AzureFile{{{0, 1000}, {33'333, 1001}, {66'666, 1002}}}.bytes();
  const std::size_t one = AzureFile{{{0, 1000}}}.bytes().size();
  const std::size_t each = (whole.size() - one) / 2;
  for (std::size_t size = 0; size < whole.size(); size += size < 1500 ? 7 : 30'011) {
    EXPECT_EQ(count_readable("a.mkv", whole.substr(0, size)),
              size < one ? 0 : 1 + (size - one) / each);
  }
  for (const std::size_t size : {one, one + 2, one + 500}) {
    EXPECT_THAT(open("a.mkv", whole.substr(0, size)).warnings, ElementsAre(mentions("cut off")));
  }
  const Footage damaged = open("a.mkv", std::string(whole).replace(one, 100, 100, '\0'));
  EXPECT_THAT(damaged.depth_times_us, ElementsAre(0, 66'666));
  EXPECT_THAT(damaged.warnings, ElementsAre(mentions("damaged")));
}

TEST_F(FootageFiles, RealSenseGivesItsUnitLensesAndOneClock) {
  const Footage footage = open("a.bag", two_frame_bag().bytes());
  EXPECT_EQ(footage.camera.depth_unit_m, 0.00025);
  EXPECT_EQ(footage.camera.depth, (Lens{4, 2, 3, 3, 1.5, 0.5, {0.1, 0.2, 0.3, 0.4, 0.5}}));
  EXPECT_NEAR(footage.camera.color_from_depth.translation().x(), 0.015, 1e-12);
  EXPECT_THAT(footage.depth_times_us, ElementsAre(4'294'960'000, 4'294'993'000));
  EXPECT_THAT(footage.color_times_us, ElementsAre(4'294'961'000));
  EXPECT_EQ(footage.checked_depth(1), DepthImage(4, 2, 0x1002));
  EXPECT_EQ(footage.checked_color(0).image, ColorImage(4, 2, {3, 2, 1}));
}

TEST_F(FootageFiles, RealSenseSurvivesCutsAndChangedBytes) {
  const std::string whole = two_frame_bag().bytes();
  EXPECT_THAT(open("a.bag", whole.substr(0, whole.size() - 1)).warnings,
              ElementsAre(mentions("cut off", "1 frame")));
  for (std::size_t at = 0; at < whole.size(); at += 7) {
    EXPECT_LE(count_readable("a.bag", whole.substr(0, at)), 1U);
    EXPECT_LE(count_readable("a.bag", std::string(whole).replace(at, 1, "\xFF")), 2U);
  }
}

TEST_F(FootageFiles, TumListsGiveTimesAndFifthsOfAMillimetre) {
  put("tum/depth/a.png", flat_png(5000, 640, 480));
  put("tum/rgb/a.png", encode_png(ColorImage(640, 480)));
  put("tum/depth.txt", "# depth maps\r\n1305031102.160407 depth/a.png\r\n");
  put("tum/rgb.txt", "1305031102.175304\trgb/a.png");
  const Footage footage = open_footage(folder / "tum/").at(0);
  EXPECT_EQ(footage.camera.name, "tum");
  EXPECT_THAT(footage.depth_times_us, ElementsAre(1'305'031'102'160'407));
  EXPECT_EQ(footage.color_of(0), 0U);
  EXPECT_DOUBLE_EQ(*median_depth_m(footage.checked_depth(0), footage.camera), 1);
  for (const char* line :
       {"1305031102,160407 depth/a.png", "1305031102,160407;depth/a.png;\n;;",
        "1305031102.160407,depth/a.png", "1305031102.160407, depth/a.png",
        R"("1305031102,160407","depth/a.png")", R"("1305031102.160407 depth\a.png")"}) {
    put("tum/depth.txt", line);
    const Footage saved = open_footage(folder / "tum").at(0);
    EXPECT_EQ(saved.depth_times_us, footage.depth_times_us) << line;
    EXPECT_EQ(saved.checked_depth(0).width(), 640) << line;
  }
  put("tum/depth.txt", "\ntime depth/a.png");
  EXPECT_THAT(refusal_of([&] { open_footage(folder / "tum"); }), mentions("depth.txt, line 2"));
  put("tum/depth.txt", "");
  EXPECT_THAT(refusal_of([&] { open_footage(folder / "tum"); }), mentions("depth.txt lists no"));
}

TEST_F(FootageFiles, Open3dGivesItsLensByColumnsAndItsScale) {
  for (const char* name : {"o/depth/9.png", "o/depth/10.png", "o/depth/10 copy.png"})
    put(name, flat_png(7));
  put("o/image/10.jpg", encode_jpeg(ColorImage(8, 6)));
  put("o/intrinsic.json", R"({"width": 8, "height": 6, "depth_scale": 4000, "fps": 10,
                              "intrinsic_matrix": [5, 0, 0, 0, 6, 0, 3.5, 2.5, 1]})");
  const Footage footage = open_footage(folder / "o").at(0);
  EXPECT_EQ(footage.camera.depth, (Lens{8, 6, 5, 6, 3.5, 2.5}));
  EXPECT_EQ(footage.camera.depth_unit_m, 0.00025);
  EXPECT_THAT(footage.depth_times_us, ElementsAre(900'000, 1'000'000));
  put("o/depth/9.png", flat_png(7, 16, 12));
  EXPECT_THAT(refusal_of([&] { open_footage(folder / "o"); }), mentions("another resolution"));
}

TEST_F(FootageFiles, AFlatFolderIsSortedIntoDepthAndColour) {
  put("f/frame-000001.depth.pgm", "P5 2 1 65535\n\x01\x02\x03\x04");
  put("f/frame-000002.depth.pgm", "P2\n# plain\n2 1\n4095\n1500 0\n");
  put("f/frame-000001.ir.png", flat_png(9, 2, 1));
  put("f/frame-000001.color.ppm", "P6 2 1 255\nabcdef");
  const Footage footage = open_footage(folder / "f").at(0);
  EXPECT_THAT(footage.checked_depth(0).pixels(), ElementsAre(0x102, 0x304));
  EXPECT_THAT(footage.checked_depth(1).pixels(), ElementsAre(1500, 0));
  EXPECT_EQ(footage.checked_color(0).image(1, 0), (Rgb{'d', 'e', 'f'}));
  EXPECT_FALSE(footage.has_lenses());
}

TEST(DepthFiles, TiffIsReadAsIntegersOrAsMetres) {
  const auto tiff = [](int bits, int format, const std::string& pixels) {
    std::string bytes = BagFile::pack('I', 'I', std::uint16_t{42}, 8, std::uint16_t{7});
    for (const auto& [tag, value] : {std::pair{256, 2},
                                     {257, 1},
                                     {258, bits},
                                     {262, 1},
                                     {273, 98},
                                     {279, bits / 4},
                                     {339, format}}) {
      bytes += BagFile::pack(static_cast<std::uint16_t>(tag), std::uint16_t{3}, 1, value);
    }
    return bytes + BagFile::pack(0) + pixels;
  };
  const std::string floats = tiff(32, 3, BagFile::pack(1.25F, std::nanf("")));
  EXPECT_THAT(value_or_throw(decode_depth_file(floats), "").pixels(), ElementsAre(1250, 0));
  EXPECT_THAT(value_or_throw(decode_depth_file(tiff(16, 1, "\1\2\3\4")), "").pixels(),
              ElementsAre(0x201, 0x403));
  for (std::size_t size = 0; size < floats.size(); ++size)
    EXPECT_FALSE(decode_depth_file(floats.substr(0, size)).ok());
}

TEST_F(FootageFiles, RealRecordingsHaveTheirKnownMedianDepth) {
  SKIP_WITHOUT_REAL_DATA();
  for (const auto& [name, depth_m] :
       {std::pair{"azure-kinect.mkv", 1.491}, {"realsense.bag", 1.471}}) {
    const Footage footage = open_footage(real_data("recordings") / name).at(0);
    EXPECT_NEAR(*median_depth_m(footage.checked_depth(0), footage.camera), depth_m, 1e-9);
    EXPECT_TRUE(footage.has_lenses());
    EXPECT_FALSE(footage.checked_color(footage.color_of(0).value()).image.empty());
    EXPECT_THAT(footage.warnings, ElementsAre());
  }
  EXPECT_EQ(
      count_readable("cut.bag", slurp(real_data("recordings/realsense.bag")).substr(0, 900'000)),
      1U);
}

}  // namespace
}  // namespace telemesh
