#include "telemesh/io/take.h"

#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/io/csv.h"
#include "telemesh/io/take_writer.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

class TakeTest : public testing::Test {
 protected:
  void SetUp() override {
    TakeWriter writer(folder, rig);
    for (const int number : {1, 2, 5}) writer.write_frame(0, number, frame_of(number));
    writer.write_background(0, DepthImage(8, 6, 9000));
    writer.commit();
  }

  static CameraFrame frame_of(int number) {
    return {std::int64_t{40'000} * number,
            DepthImage(8, 6, static_cast<std::uint16_t>(1000 + number)),
            ColorImage(16, 12, {128, 128, 128}), MaskImage(8, 6, 255)};
  }

  [[nodiscard]] CameraFrame read(int number) const {
    const Take take = open_take(folder);
    CameraFrame frame;
    CameraFolder(take.folder, take.rig.cameras[0]).read(number, frame);
    return frame;
  }

  ScratchFolder scratch;
  std::filesystem::path folder = scratch / "prise d'été 1";
  Rig rig = read_rig(golden_file("take-v1/rig.json"));
};

TEST_F(TakeTest, WhatIsWrittenComesBack) {
  const CameraFolder camera(folder, rig.cameras[0]);
  EXPECT_THAT(std::vector(camera.frame_numbers().begin(), camera.frame_numbers().end()),
              testing::ElementsAre(1, 2, 5));
  EXPECT_EQ(camera.read_background(), DepthImage(8, 6, 9000));
  EXPECT_EQ(read(5).timestamp_us, 200'000);
  EXPECT_EQ(read(5).depth, frame_of(5).depth);
  EXPECT_EQ(read(5).color, frame_of(5).color);
  EXPECT_EQ(read(5).mask, frame_of(5).mask);
}

TEST(GoldenTake, VersionOneOpensWhole) {
  const Take take = open_take(golden_file("take-v1"));
  const CameraFolder camera(take.folder, take.rig.cameras[0]);
  CameraFrame frame;
  camera.read(3, frame);
  EXPECT_EQ(frame.timestamp_us, 123'456);
  EXPECT_EQ(frame.depth, DepthImage(8, 6, 0x1234));
  EXPECT_EQ(frame.color, ColorImage(16, 12, {10, 20, 30}));
  EXPECT_EQ(frame.mask, MaskImage(8, 6, 255));
  EXPECT_EQ(camera.read_background(), DepthImage(8, 6, 0x4321));
}

TEST_F(TakeTest, UpperCaseExtensionsAndStrayFilesDoNoHarm) {
  std::filesystem::rename(folder / "cam0/depth/000002.png", folder / "cam0/depth/2.PNG");
  std::filesystem::rename(folder / "cam0/color/000002.jpg", folder / "cam0/color/000002.JPEG");
  for (const char* name : {"._000002.png", "Thumbs.db", "000002 copy 3.png"})
    spill(folder / "cam0/depth" / name, "x");
  EXPECT_EQ(read(2).depth, frame_of(2).depth);
  EXPECT_EQ(CameraFolder(folder, rig.cameras[0]).frame_numbers().size(), 3U);
}

TEST_F(TakeTest, AnUnlistedFrameWasDroppedButAListedOneIsMissing) {
  EXPECT_TRUE(read(3).depth.empty());
  std::filesystem::remove(folder / "cam0/depth/000002.png");
  EXPECT_THAT(refusal_of([&] { return read(2); }), mentions("cam0/depth/000002.png", "missing"));
}

TEST_F(TakeTest, ABadImageIsNamedWithItsFault) {
  const std::string whole = slurp(folder / "cam0/depth/000002.png");
  for (const auto& [bytes, cause] :
       {std::pair(whole.substr(0, 50), "cut off"),
        {encode_png(DepthImage(4, 3)), "is 4x3, but rig.json gives cam0 8x6"},
        {encode_png(MaskImage(8, 6)), "8-bit"}}) {
    spill(folder / "cam0/depth/000002.png", bytes);
    EXPECT_THAT(refusal_of([&] { return read(2); }), mentions("cam0/depth/000002.png", cause));
  }
}

TEST_F(TakeTest, AnExistingTakeIsReplacedOnlyOnRequestAndOnlyByAWholeOne) {
  EXPECT_THAT(refusal_of([&] { const TakeWriter writer(folder, rig); }),
              mentions("already a take"));
  TakeWriter(folder, rig, true).write_frame(0, 1, frame_of(7));
  EXPECT_EQ(read(1).depth, frame_of(1).depth);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch.path()), {}), 1);
}

TEST(Timestamps, SpreadsheetsWaysOfSavingGiveTheSameTimes) {
  const ScratchFolder folder;
  for (const char* text :
       {"frame,timestamp_us\n0,1000\n1,34000\n",
        "\xEF\xBB\xBFTake "
        "3\r\n\r\nTimestamp_US;Frame;Note\r\n34000,0;1;\"a;b\"\r\n;;\r\n1000;0;\r\n",
        "\"frame\"\t\"timestamp_us\"\r0\t1.0E+03\r1\t34000"}) {
    spill(folder / "t.csv", text);
    EXPECT_THAT(read_timestamps(folder / "t.csv"),
                testing::ElementsAre(FrameTime{0, 1000}, FrameTime{1, 34000}))
        << text;
  }
  spill(folder / "t.csv", "frame;timestamp_us\n1;33.333\n");
  EXPECT_THAT(refusal_of([&] { read_timestamps(folder / "t.csv"); }),
              mentions("33.333", "thousands"));
  spill(folder / "t.csv", "frame,timestamp_us\n0,0\n1,\"33,333\"\n");
  EXPECT_THAT(refusal_of([&] { read_timestamps(folder / "t.csv"); }), mentions("line 3", "33,333"));
  spill(folder / "t.csv", "frame,timestamp_us\n0,0\n1,33\n");
  EXPECT_THAT(refusal_of([&] { read_timestamps(folder / "t.csv"); }), mentions("another unit"));
}

TEST(Csv, TextStaysText) {
  EXPECT_EQ(csv_text("cam0"), "cam0");
  EXPECT_EQ(csv_text("=1+1"), "'=1+1");
  EXPECT_EQ(csv_text("a,\"b\""), "\"a,\"\"b\"\"\"");
}

}  // namespace
}  // namespace telemesh
