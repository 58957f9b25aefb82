#include "telemesh/io/camera_recorder.h"

#include <sys/resource.h>

#include <csignal>

#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/core/random.h"
#include "telemesh/io/open_footage.h"
#include "telemesh/io/packed_frame.h"
#include "telemesh/io/recorded_footage.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/media/lz4_images.h"

namespace telemesh {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

RecordingLabel tiny_label() {
  Camera camera;
  camera.name = "left";
  camera.depth_unit_m = 0.0005;
  camera.depth = {7, 5, 10, 10, 3, 2};
  camera.color = Lens{16, 8, 20, 20, 7.5, 3.5};
  return {camera, "a test's camera", "take-1", 1'700'000'000'000'000};
}

/// A slope with a hole, which moves away. The third frame has neither colour nor a mask.
CameraFrame tiny_frame(int number) {
  CameraFrame frame{1234 + 400'001 * std::int64_t{number}, DepthImage(7, 5), {}, {}};
  for (int i = 0; i < 35; ++i)
    frame.depth.pixels()[i] = static_cast<std::uint16_t>(i == 9 ? 0 : 3000 + 100 * number - 7 * i);
  if (number == 2) return frame;
  frame.color = ColorImage(16, 8, {200, 100, 50});
  frame.mask = MaskImage(7, 5);
  frame.mask(number, 1) = 255;
  return frame;
}

void expect_tiny_frames(const Footage& footage, int count) {
  ASSERT_EQ(std::ssize(footage.depth_times_us), count);
  for (int number = 0; number < count; ++number) {
    const CameraFrame frame = tiny_frame(number);
    EXPECT_EQ(footage.depth_times_us[number], frame.timestamp_us);
    EXPECT_EQ(footage.checked_depth(number), frame.depth);
    EXPECT_EQ(footage.checked_mask(number), frame.mask);
    EXPECT_NEAR(footage.checked_color(footage.color_of(number).value()).image(3, 3)[0], 200, 2);
  }
}

class TinyRecording : public testing::Test {
 protected:
  /// Returns the file's size after each frame.
  std::vector<std::size_t> record(int count) const {
    std::vector<std::size_t> sizes;
    CameraRecorder recorder(path, tiny_label());
    for (int number = 0; number < count; ++number) {
      recorder.add(pack_frame(tiny_frame(number)));
      sizes.push_back(std::filesystem::file_size(path));
    }
    recorder.finish();
    return sizes;
  }

  ScratchFolder folder;
  std::filesystem::path path = folder / "shoot/left.mkv";
};

TEST(PackedFrames, DepthAndMaskOfAnyValuesAndSizeLoseNothing) {
  Random random(1);
  for (int width = 1; width < 20; ++width) {
    Camera camera;
    camera.depth = {width, 3};
    CameraFrame frame{7, DepthImage(width, 3), {}, MaskImage(width, 3)};
    for (std::uint16_t& value : frame.depth.pixels()) {
      const std::array<std::size_t, 5> values = {0, 1, 32'769, 65'535, random.index(65'536)};
      value = static_cast<std::uint16_t>(values.at(random.index(values.size())));
    }
    for (std::uint8_t& value : frame.mask.pixels())
      value = static_cast<std::uint8_t>(random.index(256));
    CameraFrame back = tiny_frame(0);
    unpack_frame(pack_frame(frame), camera, back);
    EXPECT_EQ(back.timestamp_us, 7);
    EXPECT_EQ(back.depth, frame.depth);
    EXPECT_EQ(back.mask, frame.mask);
    EXPECT_TRUE(back.color.empty());
  }
}

TEST(PackedFrames, RealDepthLosesNothingAndIsSmallerThanItsPng) {
  SKIP_WITHOUT_REAL_DATA();
  const DepthImage depth =
      open_footage(real_data("recordings/azure-kinect.mkv")).at(0).checked_depth(0);
  const std::string bytes = pack_depth(depth);
  EXPECT_EQ(value_or_throw(unpack_depth(bytes, depth.width(), depth.height()), "depth"), depth);
  EXPECT_LT(bytes.size(), encode_png(depth).size());
}

TEST(PackedFrames, DepthWrittenByHandFromTheSpecificationIsRead) {
  // 5, no reading, 3: the steps 5, 0 and -2 fold to 10, 0 and 3. The block is 17 literals.
  std::string planes(17, '\0');
  planes[0] = 0b100;
  planes[1] = 0b101;
  planes[3] = 0b001;
  planes[16] = 0b101;
  const Result<DepthImage> depth = unpack_depth(std::string("\3\0\1\0\xF0\2", 6) + planes, 3, 1);
  ASSERT_TRUE(depth);
  EXPECT_THAT(std::vector(depth->pixels().begin(), depth->pixels().end()), ElementsAre(5, 0, 3));
}

TEST(PackedFrames, EveryTruncationAndEveryOtherSizeIsRefusedByName) {
  const PackedFrame whole = pack_frame(tiny_frame(0));
  CameraFrame frame;
  for (const auto image : {&PackedFrame::depth, &PackedFrame::jpeg, &PackedFrame::mask}) {
    Camera camera = tiny_label().camera;
    PackedFrame packed;
    const auto unpack = [&] { unpack_frame(packed, camera, frame); };
    for (std::size_t size = 1; size < (whole.*image).size(); ++size) {
      packed.*image = (whole.*image).substr(0, size);
      ASSERT_THAT(refusal_of(unpack), mentions("left", "damaged")) << size;
    }
    packed.*image = whole.*image;
    camera.depth.width = camera.color->width = 4;
    EXPECT_THAT(refusal_of(unpack), mentions("left", "but the camera's are 4x"));
  }
}

TEST_F(TinyRecording, VersionOneStillOpens) {
  const Footage footage = open_footage(golden_file("camera-v1.mkv")).at(0);
  expect_tiny_frames(footage, 4);
  EXPECT_THAT(footage.warnings, IsEmpty());
  EXPECT_EQ(footage.camera.depth_unit_m, 0.0005);
  EXPECT_EQ(footage.camera.color_lens().cx, 7.5);
  EXPECT_EQ(footage.device, "a test's camera");
  EXPECT_EQ(footage.shared_clock, "take-1");
}

TEST_F(TinyRecording, CutAtAnyByteItOpensWithItsWholeFramesAndGoesOn) {
  const std::vector<std::size_t> ends = record(3);
  const std::string finished = slurp(path);
  {
    const CameraRecorder reopened(path, tiny_label());
  }
  const std::string unfinished = slurp(path);
  for (const std::string& bytes : {finished, unfinished}) {
    for (std::size_t size = 0; size <= bytes.size(); ++size) {
      SCOPED_TRACE(size);
      std::filesystem::remove(path);
      spill(path, bytes.substr(0, size));
      const auto whole = static_cast<int>(std::ranges::upper_bound(ends, size) - ends.begin());
      if (whole == 0) {
        ASSERT_THROW(open_footage(path), EmptyRecordingError);
      } else {
        const Footage footage = open_footage(path).at(0);
        expect_tiny_frames(footage, whole);
        ASSERT_EQ(footage.warnings.empty(), size == finished.size());
      }
      // Going on waits for the disk, so it is tried at fewer places.
      if (size % 97 != 0 && size != bytes.size() && !std::ranges::binary_search(ends, size))
        continue;
      ASSERT_EQ(CameraRecorder(path, tiny_label()).frame_count(), whole);
      record(3);
      ASSERT_EQ(slurp(path), finished);
    }
  }
}

TEST_F(TinyRecording, IsFinishedForARecorderThatDiedAndThenStaysAsItIs) {
  record(4);
  const std::string finished = slurp(path);
  {
    CameraRecorder dying(path, tiny_label());
    dying.add(pack_frame(tiny_frame(4)));
    EXPECT_THAT(refusal_of([&] { finish_recording(path); }), mentions("left.mkv", "being written"));
  }
  std::filesystem::resize_file(path, std::filesystem::file_size(path) - 1);
  for (int round = 0; round < 2; ++round) {
    finish_recording(path);
    EXPECT_EQ(slurp(path), finished);
  }
}

TEST_F(TinyRecording, AFullDiskIsNamedAndLosesNoFrame) {
  const std::size_t room = record(2).back() + 10;
  CameraRecorder recorder(path, tiny_label());
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit tight{room, before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tight);
  const std::string adding = refusal_of([&] { recorder.add(pack_frame(tiny_frame(2))); });
  const std::string finishing = refusal_of([&] { recorder.finish(); });
  setrlimit(RLIMIT_FSIZE, &before);
  std::signal(SIGXFSZ, handler);
  EXPECT_THAT(adding, mentions("left.mkv", "disk is full"));
  EXPECT_EQ(finishing, "accepted");
  expect_tiny_frames(open_footage(path).at(0), 2);
  EXPECT_THAT(open_footage(path).at(0).warnings, IsEmpty());
}

TEST_F(TinyRecording, NothingElseIsWrittenOver) {
  record(1);
  const std::string ours = slurp(path);
  const auto refusal = [&](const std::string& bytes, const RecordingLabel& label) {
    spill(path, bytes);
    std::string message = refusal_of([&] { const CameraRecorder recorder(path, label); });
    EXPECT_EQ(slurp(path), bytes);
    return message;
  };
  RecordingLabel label = tiny_label();
  EXPECT_THAT(refusal("notes", label), mentions("left.mkv", "not a recording"));
  std::string changed = ours;
  changed.at(changed.find("_VERSION") + 11) = '2';
  EXPECT_THAT(refusal(changed, label), mentions("version 2", "Update"));
  changed = ours;
  changed.at(changed.find("rig.json")) = 'p';
  EXPECT_THAT(refusal(changed, label), mentions("damaged"));
  label.camera.depth.fx = 11;
  EXPECT_THAT(refusal(ours, label), mentions("other lenses"));
  label.take_id = "take-2";
  EXPECT_THAT(refusal(ours, label), mentions("another take"));
}

TEST_F(TinyRecording, HasItsBackgroundAndIsNotHeldBackByOneWithoutFrames) {
  record(2);
  spill(folder / "shoot/left.background.png", encode_png(tiny_frame(5).depth));
  spill(folder / "shoot/.right.mkv", "half gathered");
  CameraRecorder(folder / "shoot/back.mkv", tiny_label()).finish();
  const std::vector<Footage> cameras = open_footage(folder / "shoot");
  ASSERT_EQ(cameras.size(), 1);
  EXPECT_EQ(cameras[0].background, tiny_frame(5).depth);
  EXPECT_THAT(cameras[0].warnings, ElementsAre(mentions("back.mkv", "left out")));
  spill(folder / "shoot/left.background.png", encode_png(DepthImage(2, 2)));
  EXPECT_THAT(refusal_of([&] { open_footage(path); }), mentions("left.background.png", "2x2"));
}

}  // namespace

}  // namespace telemesh
