#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/child_process.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/capture/open_device.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

using namespace std::chrono_literals;

const std::string kPipeOpening =
    "telemesh-pipe 1\n"
    R"({"depth_unit_m": 0.001, "depth": {"width": 2, "height": 1, "fx": 2, "fy": 2, "cx": 0, "cy": 0}})"
    "\n";

std::vector<DeviceFrame> frames_until_the_end(Device& device) {
  std::vector<DeviceFrame> frames;
  for (DeviceFrame frame; device.read(frame, 60s);) frames.push_back(frame);
  EXPECT_TRUE(device.has_ended());
  return frames;
}

std::vector<DeviceFrame> frames_in_bytes(std::string_view bytes) {
  const ScratchFolder folder;
  spill(folder / "frames", bytes);
  return frames_until_the_end(*open_device("pipe:" + (folder / "frames").string()));
}

std::string refusal_of_bytes(const std::string& bytes) {
  return refusal_of([&] { frames_in_bytes(bytes); });
}

TEST(PipeDevice, ReadsVersion1) {
  const auto device = open_device("pipe:" + golden_file("frames-v1.pipe").string());
  EXPECT_EQ(device->camera().name, "left");
  EXPECT_EQ(device->camera().depth_unit_m, 0.0005);
  EXPECT_EQ(device->camera().color->width, 2);
  EXPECT_EQ(device->camera().color_from_depth.translation().x(), -0.03);
  const std::vector<DeviceFrame> frames = frames_until_the_end(*device);
  ASSERT_EQ(frames.size(), 3);
  EXPECT_THAT(frames[0].images.depth.pixels(),
              testing::ElementsAre(0, 10, 2000, 2570, 3000, 65535));
  EXPECT_THAT(frames[0].images.color.pixels(), testing::ElementsAre(Rgb{255, 0, 0}, Rgb{1, 2, 3}));
  EXPECT_THAT(frames[1].images.color.pixels(), testing::ElementsAre(Rgb{0, 0, 255}, Rgb{3, 2, 1}));
  EXPECT_TRUE(frames[2].images.color.empty());
  EXPECT_EQ(frames[2].images.timestamp_us, 1'700'000'000'066'667);
}

TEST(PipeDevice, EveryCutKeepsTheWholeFramesBeforeIt) {
  const std::string frame = "frame 5 rgb8 6\nDDDDrgbrgb";
  const std::string bytes = kPipeOpening + frame + frame;
  for (std::size_t size = 0; size + 1 < kPipeOpening.size(); ++size) {
    EXPECT_NE(refusal_of_bytes(bytes.substr(0, size)), "accepted") << size;
  }
  for (std::size_t size = kPipeOpening.size(); size <= bytes.size(); ++size) {
    EXPECT_EQ(frames_in_bytes(bytes.substr(0, size)).size(),
              (size - kPipeOpening.size()) / frame.size());
  }
}

TEST(PipeDevice, TakesLinesAsWindowsAndPeopleWriteThem) {
  const std::string camera = kPipeOpening.substr(16, kPipeOpening.size() - 17);
  EXPECT_EQ(frames_in_bytes("\xEF\xBB\xBFtelemesh-pipe 1\r\n" + camera +
                            "\r\n\r\nframe\t5  RGB8 6 \r\nDDDDrgbrgb")
                .size(),
            1);
}

TEST(PipeDevice, PassesJpegOnAsItIs) {
  const auto bytes_with = [](const std::string& jpeg) {
    return fmt::format("{}frame 0 jpeg {}\nDDDD{}", kPipeOpening, jpeg.size(), jpeg);
  };
  const std::string jpeg = encode_jpeg(ColorImage(2, 1));
  const DeviceFrame frame = frames_in_bytes(bytes_with(jpeg)).at(0);
  EXPECT_EQ(frame.jpeg, jpeg);
  EXPECT_TRUE(frame.images.color.empty());
  EXPECT_THAT(refusal_of_bytes(bytes_with(encode_jpeg(ColorImage(4, 4)))), mentions("4x4", "2x1"));
  EXPECT_THAT(refusal_of_bytes(bytes_with("no image")), mentions("frame 0", "damaged"));
}

TEST(PipeDevice, ADamagedJpegCostsOnlyItselfUnlessAllAreDamaged) {
  const auto frame_with = [](const std::string& jpeg) {
    return fmt::format("frame 0 jpeg {}\nDDDD{}", jpeg.size(), jpeg);
  };
  const std::string good = encode_jpeg(ColorImage(2, 1));
  std::string bytes = kPipeOpening;
  for (const std::string& jpeg :
       {std::string("junk"), good, good.substr(0, 40), good, std::string("junk"), good})
    bytes += frame_with(jpeg);
  const std::vector<DeviceFrame> frames = frames_in_bytes(bytes);
  ASSERT_EQ(frames.size(), 6);
  for (std::size_t i = 0; i < frames.size(); ++i) {
    EXPECT_EQ(frames[i].jpeg, i % 2 == 0 ? "" : good);
    EXPECT_EQ(frames[i].images.depth(1, 0), 0x4444);
  }
  for (int i = 0; i < 60; ++i) bytes += frame_with("junk");
  EXPECT_THAT(refusal_of_bytes(bytes), mentions("frame 65", "60 bad colour images in a row"));
}

TEST(PipeDevice, MistakesAreNamed) {
  const std::string magic = "telemesh-pipe 1\n";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "closed before"},
      {"Camera found\n" + kPipeOpening, "messages to stderr"},
      {"telemesh-pipe 2\n", "Update telemesh"},
      {magic + "{\n", "on one line"},
      {magic + std::string(100'000, '['), "at most 8192 bytes"},
      {magic + R"({"depth": {"width": 2}})", "has no \"height\""},
      {magic +
           R"({"depth_unit_m": 0.001, "depth": {"width": 16000, "height": 16000, "fx": 9e3, "fy": 9e3, "cx": 0, "cy": 0}})",
       "smaller mode"},
      {kPipeOpening + "frame 0\nDDDDDDDDframe 1\n", "frame 1 starts with \"DDDDframe 1\""},
      {kPipeOpening + "frame 0.033\n", "whole number of microseconds"},
      {kPipeOpening + "frame 1700000000000000000\n", "whole number of microseconds"},
      {kPipeOpening + "frame 0 png 6\n", "Give rgb8"},
      {kPipeOpening + "frame 0 rgb8 8\n", "2x1 pixels of rgb8 take 6"},
      {kPipeOpening + "frame 0 jpeg 99999999999\n", "take 1 to"},
      {kPipeOpening + "frame 0 jpeg -1\n", "take 1 to"}};
  for (const auto& [bytes, message] : cases)
    EXPECT_THAT(refusal_of_bytes(bytes), mentions(message));
  EXPECT_THAT(refusal_of([] { open_device("pipe:/no/such/pipe"); }), mentions("mkfifo"));
}

TEST(PipeDevice, AFrameThatComesByteByByteOnStdinSurvivesTimeouts) {
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  ASSERT_EQ(write(ends[1], kPipeOpening.data(), kPipeOpening.size()), std::ssize(kPipeOpening));
  const int own_stdin = dup(STDIN_FILENO);
  dup2(ends[0], STDIN_FILENO);
  const auto device = open_device("-");
  dup2(own_stdin, STDIN_FILENO);
  EXPECT_EQ(device->camera().name, "");

  DeviceFrame frame;
  for (const char byte : std::string("frame 7\n\x01\x02\x03\x04")) {
    EXPECT_FALSE(device->read(frame, 0ms));
    ASSERT_EQ(write(ends[1], &byte, 1), 1);
  }
  ASSERT_TRUE(device->read(frame, 0ms));
  EXPECT_THAT(frame.images.depth.pixels(), testing::ElementsAre(0x0201, 0x0403));
  EXPECT_FALSE(device->has_ended());
  for (const int descriptor : {ends[0], ends[1], own_stdin}) close(descriptor);
  EXPECT_THAT(frames_until_the_end(*device), testing::IsEmpty());
}

TEST(PipeDevice, TheExampleSendsItsBallThroughANamedPipe) {
  const ScratchFolder folder;
  const std::string path = folder / "camera";
  ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
  const std::string example = TELEMESH_SOURCE_DIR "/examples/pipe_camera.py";
  ChildProcess script({"sh", "-c", R"(exec "$0" --frames 3 >"$1")", example, path});
  const auto device = open_device("pipe:" + path);
  const std::vector<DeviceFrame> frames = frames_until_the_end(*device);
  EXPECT_EQ(script.wait(), 0) << script.errors();
  ASSERT_EQ(frames.size(), 3);
  EXPECT_LT(frames[0].images.timestamp_us, frames[2].images.timestamp_us);

  // It starts 2 m ahead, with a radius of 0.4 m, before a wall at 3 m.
  const CameraFrame& first = frames[0].images;
  int on_ball = 0;
  for (int y = 0; y < first.depth.height(); ++y) {
    for (int x = 0; x < first.depth.width(); ++x) {
      const bool is_ball = first.depth(x, y) != 3000;
      ASSERT_EQ(is_ball, first.color(x, y)[0] > first.color(x, y)[2]);
      if (!is_ball) continue;
      const Eigen::Vector3d point = device->camera().depth.ray_of({x, y})->homogeneous().eval() *
                                    first.depth(x, y) * device->camera().depth_unit_m;
      ASSERT_NEAR((point - Eigen::Vector3d(0, 0, 2)).norm(), 0.4, 0.001);
      ++on_ball;
    }
  }
  EXPECT_GT(on_ball, 1000);
}

}  // namespace

}  // namespace telemesh
