#include <dlfcn.h>
#include <openni2/OniCAPI.h>

#include "stand_ins/truth.h"
#include "support/recorder_files.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/capture/devices/frame_pairing.h"
#include "telemesh/capture/open_device.h"
#include "telemesh/core/statistics.h"
#include "telemesh/io/realsense_footage.h"

namespace telemesh {
namespace {

using namespace std::chrono_literals;

std::filesystem::path stand_in(std::string_view name) {
  return fmt::format("{}/lib{}_stand_in.so", TELEMESH_STAND_INS, name);
}

/// A copy of OpenNI2 whose only drivers are its player of files and the stand-in.
const std::filesystem::path& isolated_openni2() {
  static const ScratchFolder folder;
  static const std::filesystem::path library = [] {
    const std::filesystem::path real = TELEMESH_OPENNI2_LIBRARY;
    const std::filesystem::path drivers = folder / "OpenNI2/Drivers";
    create_directories(drivers);
    copy_file(real.parent_path() / "OpenNI2/Drivers/libOniFile.so.0", drivers / "libOniFile.so.0");
    copy_file(stand_in("openni2"), drivers / "libStandIn.so.0");
    copy_file(real, folder / "libOpenNI2.so.0");
    return folder / "libOpenNI2.so.0";
  }();
  return library;
}

class Drivers : public testing::Test {
 protected:
  Drivers() {
    set("TELEMESH_OPENNI2", isolated_openni2());
    set("TELEMESH_FREENECT", stand_in("freenect"));
    set("TELEMESH_FREENECT2", stand_in("freenect2"));
    set("TELEMESH_K4A", stand_in("k4a"));
    set("STAND_IN_CALIBRATION", azure_calibration_text());
    set("STAND_IN_CALLS", "");
  }

  ~Drivers() override {
    for (const auto& [name, value] : before_) {
      value ? setenv(name.c_str(), value->c_str(), 1) : unsetenv(name.c_str());
    }
  }

  void set(const std::string& name, const std::string& value) {
    const char* old = std::getenv(name.c_str());
    before_.emplace(name, old ? std::optional<std::string>(old) : std::nullopt);
    setenv(name.c_str(), value.c_str(), 1);
  }

  static std::string calls() { return std::getenv("STAND_IN_CALLS"); }

  static std::string refusal(const std::string& source) {
    return refusal_of([&] { open_device(source); });
  }

  static CameraFrame next(Device& device) {
    DeviceFrame frame;
    EXPECT_TRUE(device.read(frame, 60s));
    return frame.images;
  }

  /// A starting stream may lack colour at first.
  static CameraFrame next_with_color(Device& device) {
    CameraFrame frame = next(device);
    for (int i = 0; i < 100 && frame.color.empty(); ++i) frame = next(device);
    return frame;
  }

  static void expect_true_optics(const Camera& camera, const TrueOptics& truth, double most_px) {
    EXPECT_NEAR(camera.depth.fx, truth.depth_focal, 0.01);
    EXPECT_NEAR(camera.depth.fy, truth.depth_focal, 0.01);
    EXPECT_EQ(camera.depth.cx, truth.depth_cx);
    EXPECT_EQ(camera.depth.cy, truth.depth_cy);
    EXPECT_NEAR(camera.color_from_depth.translation().x(), truth.baseline_mm / 1000, 0.001);
    for (const Eigen::Vector3d& point :
         {Eigen::Vector3d(0.3, -0.2, 1), Eigen::Vector3d(-1, 0.8, 3)}) {
      const Eigen::Vector2d from = point.hnormalized() * truth.depth_focal;
      const auto [u, v] =
          truth.color_pixel(from.x() + truth.depth_cx, from.y() + truth.depth_cy, 1000 * point.z());
      const Eigen::Vector2d pixel =
          camera.color_lens().pixel_of((camera.color_from_depth * point).hnormalized());
      EXPECT_LT((pixel - Eigen::Vector2d(u, v)).norm(), most_px);
    }
  }

  static void expect_true_images(const CameraFrame& frame) {
    ASSERT_FALSE(frame.depth.empty() || frame.color.empty());
    EXPECT_EQ(frame.depth(20, 100), true_depth_mm(20, 100));
    // An .oni file keeps colour as JPEG or as it is.
    EXPECT_LT((to_vector(frame.color(20, 100)) - to_vector(true_color(20, 100))).norm(), 6);
  }

  ScratchFolder folder_;

 private:
  std::map<std::string, std::optional<std::string>> before_;
};

/// Records the stand-in, mirrored, with OpenNI2's own recorder.
void record_oni(const std::filesystem::path& path) {
  void* library = dlopen(isolated_openni2().c_str(), RTLD_NOW);
#define ONI(function) reinterpret_cast<decltype(&(function))>(dlsym(library, #function))
  ASSERT_EQ(ONI(oniInitialize)(ONI_API_VERSION), ONI_STATUS_OK);
  OniDeviceHandle device = nullptr;
  OniRecorderHandle recorder = nullptr;
  std::array<OniStreamHandle, 2> streams{};
  ASSERT_EQ(ONI(oniDeviceOpen)(nullptr, &device), ONI_STATUS_OK);
  ONI(oniDeviceCreateStream)(device, ONI_SENSOR_COLOR, streams.data());
  ONI(oniDeviceCreateStream)(device, ONI_SENSOR_DEPTH, &streams[1]);
  ONI(oniCreateRecorder)(path.c_str(), &recorder);
  for (OniStreamHandle stream : streams) ONI(oniRecorderAttachStream)(recorder, stream, 0);
  ONI(oniRecorderStart)(recorder);
  for (OniStreamHandle stream : streams) ONI(oniStreamStart)(stream);
  for (int i = 0; i < 16; ++i) {
    OniFrame* frame = nullptr;
    ONI(oniStreamReadFrame)(streams[i % 2], &frame);
    ONI(oniFrameRelease)(frame);
  }
  for (OniStreamHandle stream : streams) ONI(oniStreamStop)(stream);
  ONI(oniRecorderDestroy)(&recorder);
  for (OniStreamHandle stream : streams) ONI(oniStreamDestroy)(stream);
  ONI(oniDeviceClose)(device);
#undef ONI
}

TEST_F(Drivers, SourcesAreToldFromPaths) {
  for (const char* source : {"-", "pipe:a", "k4a", "k4a,fps=5", "freenect2:1", "openni2:a.oni"}) {
    EXPECT_TRUE(is_device(source)) << source;
  }
  for (const char* source : {"", "pipe", "k4a.mkv", "./k4a", "realsense.bag", "freenect3"}) {
    EXPECT_FALSE(is_device(source)) << source;
  }
}

TEST_F(Drivers, BadSettingsAreNamed) {
  EXPECT_THAT(refusal("k4a,depth=640"), mentions("depth must be a size"));
  EXPECT_THAT(refusal("k4a,depth=640x480"), mentions("640x576"));
  EXPECT_THAT(refusal("k4a,depth=1024x1024"), mentions("fps=15"));
  EXPECT_THAT(refusal("k4a,sync=subordinate,delay_us=40000"), mentions("one frame", "33333"));
  EXPECT_THAT(refusal("k4a,fps=0"), mentions("fps must be"));
  EXPECT_THAT(refusal("k4a,sync=boss"), mentions("master or subordinate"));
  EXPECT_THAT(refusal("k4a,fast"), mentions("\"fast\" is no setting", "delay_us"));
  EXPECT_THAT(refusal("freenect,fps=15"), mentions("no setting", "color"));
  EXPECT_THAT(refusal("openni2:a,b.oni"), mentions("no file a,b.oni"));
  EXPECT_THAT(refusal("webcam"), mentions("no device", "pipe:PATH"));
}

TEST_F(Drivers, CamerasThatAreNotThereAreNamed) {
  for (const char* source :
       {"openni2:nothing", "freenect:1", "freenect2:77", "k4a:2", "k4a:0009"}) {
    EXPECT_THAT(refusal(source), mentions(source, "no such camera", "--list"));
  }
}

TEST_F(Drivers, ASilentKinect2IsNotWaitedForPastTheTimeout) {
  const auto device = open_device("freenect2");
  set("STAND_IN_SILENT", "1");
  DeviceFrame frame;
  EXPECT_FALSE(device->read(frame, 20ms));
}

TEST_F(Drivers, TheWrongLibraryIsNamed) {
  set("TELEMESH_K4A", stand_in("freenect"));
  EXPECT_THAT(refusal("k4a"), mentions("has no function k4a_"));
}

TEST_F(Drivers, TheListHasEachCameraAsASourceAndWhatIsMissing) {
  set("TELEMESH_REALSENSE", folder_ / "absent.so");
  EXPECT_THAT(list_devices(),
              mentions("openni2:1d27/0601@1/5  Nobody Stand-in",
                       "freenect:0  Kinect v1, serial A00362", "freenect2:5012",
                       "k4a:1  serial 000123456711", "TELEMESH_REALSENSE names", "absent.so"));
}

TEST_F(Drivers, OpenNi2TakesItsColourLensFromTheCamerasMapping) {
  const auto device = open_device("openni2,depth=320x240,color=320x240,fps=25");
  EXPECT_EQ(device->description(), "OpenNI2 Stand-in");
  expect_true_optics(device->camera(), kTrueXtion, 0.5);
  const CameraFrame frame = next_with_color(*device);
  expect_true_images(frame);
  EXPECT_EQ(frame.timestamp_us % 40'000, 0);
  device->lock_exposure(true);
  device->lock_exposure(false);
  EXPECT_EQ(calls(), "held;automatic;");
}

TEST_F(Drivers, OpenNi2ListsItsModesWhenAnotherIsAskedFor) {
  EXPECT_THAT(refusal("openni2,depth=1280x1024"), mentions("320x240 at 25 fps"));
}

TEST_F(Drivers, AMirroredOniFilePlaysUnmirroredToItsEnd) {
  record_oni(folder_ / "take.oni");
  const auto device = open_device("openni2:" + (folder_ / "take.oni").string());
  EXPECT_NEAR(device->camera().depth.fx, kTrueXtion.depth_focal, 0.01);
  EXPECT_FALSE(device->can_lock_exposure());
  std::vector<CameraFrame> frames;
  for (DeviceFrame frame; device->read(frame, 60s);) frames.push_back(frame.images);
  EXPECT_TRUE(device->has_ended());
  ASSERT_FALSE(frames.empty());
  EXPECT_TRUE(std::ranges::is_sorted(frames, {}, &CameraFrame::timestamp_us));
  EXPECT_GE(frames.back().timestamp_us, 7 * 33'333);
  std::erase_if(frames, [](const CameraFrame& frame) { return frame.color.empty(); });
  ASSERT_FALSE(frames.empty());
  expect_true_images(frames.back());
}

TEST_F(Drivers, ADamagedOniFileIsRefused) {
  spill(folder_ / "bad.oni", std::string(500, 'x'));
  EXPECT_THAT(refusal("openni2:" + (folder_ / "bad.oni").string()), mentions("cannot play"));
}

TEST_F(Drivers, FreenectUsesTheCamerasOwnTablesUntilItIsUnplugged) {
  const auto device = open_device("freenect:A00362");
  EXPECT_EQ(device->description(), "Kinect v1, serial A00362");
  expect_true_optics(device->camera(), kTrueKinect1, 0.5);
  const CameraFrame first = next(*device);
  EXPECT_EQ(first.depth(0, 0), 2000);
  EXPECT_EQ(first.depth(1, 0), 0);
  EXPECT_EQ(first.color(20, 100), true_color(20, 100));
  EXPECT_EQ(next(*device).timestamp_us - first.timestamp_us, 33'334);
  device->lock_exposure(true);
  EXPECT_EQ(calls(), "held;");
  next(*device);
  EXPECT_THAT(refusal_of([&] { next(*device); }), mentions("unplugged"));
}

TEST_F(Drivers, FakenectPlaysWithTypicalLenses) {
  std::string depth = "P5 640 480 65535\n";
  std::string color = "P6 640 480 255\n";
  for (int i = 0; i < 640 * 480; ++i) {
    ByteWriter(depth).write<std::uint16_t>(i == 0 ? 2047 : i == 1 ? 1500 : 800);
    for (const std::uint8_t channel : true_color(i % 640, i / 640))
      color += static_cast<char>(channel);
  }
  spill(folder_ / "d-1.000000-6000000.pgm", depth);
  spill(folder_ / "r-1.001000-6060000.ppm", color);
  spill(folder_ / "INDEX.txt", "d-1.000000-6000000.pgm\nr-1.001000-6060000.ppm\n");
  set("FAKENECT_PATH", folder_.path());
  // It plays once for each time that it is loaded.
  std::filesystem::copy_file(TELEMESH_FAKENECT_LIBRARY, folder_ / "fakenect.so");
  set("TELEMESH_FREENECT", folder_ / "fakenect.so");

  const auto device = open_device("freenect");
  EXPECT_THAT(device->description(), mentions("typical lenses"));
  const CameraFrame frame = next(*device);
  EXPECT_EQ(frame.timestamp_us, 100'000);
  // Magnenat's fit for the Kinect, 0.1236 tan(d / 2842.5 + 1.1863), gives 1.195 m.
  EXPECT_NEAR(frame.depth(5, 5), 1195, 10);
  EXPECT_EQ(frame.depth(0, 0), 0);
  EXPECT_EQ(frame.depth(1, 0), 0);
  EXPECT_EQ(frame.color(20, 100), true_color(20, 100));
}

TEST_F(Drivers, Freenect2UnmirrorsItsImagesAndLenses) {
  const auto device = open_device("freenect2");
  EXPECT_EQ(device->description(), "Kinect v2, serial 5012");
  expect_true_optics(device->camera(), kTrueKinect2, 0.05);
  EXPECT_THAT(device->camera().depth.distortion,
              testing::ElementsAre(0.09F, -0.27F, 0.001F, -0.002F, 0.1F, 0, 0, 0));
  device->lock_exposure(true);
  const CameraFrame frame = next(*device);
  expect_true_images(frame);
  EXPECT_EQ(frame.depth(0, 0), 0);
  EXPECT_EQ(frame.timestamp_us, 33'375);
  EXPECT_EQ(calls(), "held at 12;");
}

TEST_F(Drivers, ColourCanBeTurnedOff) {
  for (const std::string driver : {"openni2", "freenect", "freenect2", "k4a"}) {
    const auto device = open_device(driver + ",color=off");
    EXPECT_FALSE(device->camera().color) << driver;
    EXPECT_FALSE(device->can_lock_exposure()) << driver;
    EXPECT_TRUE(next(*device).color.empty()) << driver;
  }
}

TEST_F(Drivers, K4aPassesItsJpegOnAndLeavesTheCameraUnlocked) {
  auto device = open_device("k4a:000123456711");
  EXPECT_EQ(device->camera().depth.fx, 512);
  EXPECT_EQ(device->camera().color->width, 1280);
  DeviceFrame frame;
  EXPECT_FALSE(device->read(frame, 0ms));
  ASSERT_TRUE(device->read(frame, 0ms));
  EXPECT_EQ(frame.jpeg, "\xFF\xD8 as it is");
  EXPECT_EQ(frame.images.depth(20, 100), true_depth_mm(20, 100));
  EXPECT_EQ(frame.images.timestamp_us, 66'666);
  device->lock_exposure(true);
  next(*device);
  EXPECT_THAT(refusal_of([&] { next(*device); }), mentions("unplugged"));
  device.reset();
  EXPECT_EQ(calls(), "start 0 1 2 2 1 0 0 0 0;0=8330;6=4560;0=automatic;6=automatic;stop;");
}

TEST_F(Drivers, K4aTakesItsModesAndItsPlaceOnTheCable) {
  const auto device =
      open_device("k4a:1,depth=1024x1024,color=2048x1536,fps=15,sync=subordinate,delay_us=160");
  EXPECT_EQ(calls(), "start 0 4 4 1 1 0 2 160 0;");
  EXPECT_THAT(refusal_of([&] { next(*device); }), mentions("640x576", "1024x1024"));
}

TEST_F(Drivers, LibrealsensePlaysABagAsOurOwnReaderReadsIt) {
  SKIP_WITHOUT_REAL_DATA();
  if (refusal("realsense:absent.bag").find("is not installed") != std::string::npos) {
    GTEST_SKIP() << "needs librealsense (or set TELEMESH_REALSENSE)";
  }
  const Footage footage = open_realsense_footage(real_data("recordings/realsense.bag"));
  const auto device = open_device("realsense:" + footage.path.string());
  EXPECT_THAT(device->description(), mentions(footage.serial));
  EXPECT_EQ(device->camera().depth, footage.camera.depth);
  EXPECT_EQ(device->camera().color, footage.camera.color);
  EXPECT_EQ(device->camera().depth_unit_m, 0.001);
  EXPECT_TRUE(device->camera().color_from_depth.isApprox(footage.camera.color_from_depth, 1e-5));

  EXPECT_TRUE(next(*device).color == footage.read_color(0).image);

  // It plays in real time, so a busy machine may miss a frame.
  const auto depth_only = open_device("realsense:" + footage.path.string() + ",color=off");
  const std::vector<std::int64_t>& times = footage.depth_times_us;
  int count = 0;
  for (DeviceFrame frame; depth_only->read(frame, 60s); ++count) {
    const auto& [time_us, depth, color, mask] = frame.images;
    const std::size_t index = std::ranges::lower_bound(times, time_us - 1) - times.begin();
    ASSERT_LT(index, times.size());
    EXPECT_NEAR(time_us, times[index], 1);
    EXPECT_TRUE(depth == footage.read_depth(index));
    if (index > 0) continue;
    std::vector<int> readings(depth.pixels().begin(), depth.pixels().end());
    std::erase(readings, 0);
    EXPECT_EQ(median(readings), 1471);
    RecordProperty("median_mm", median(readings));
  }
  EXPECT_GT(count, 0);
  EXPECT_TRUE(depth_only->has_ended());
}

TEST(FramePairing, DepthGetsTheNearestColourAndWaitsOneFrameAtMost) {
  FramePairing pairing(true, 30);
  DeviceFrame frame;
  pairing.add_color(0, {}, "early");
  pairing.add_depth(30'000, DepthImage(1, 1));
  EXPECT_FALSE(pairing.take(frame));
  pairing.add_color(33'000, {}, "near");
  ASSERT_TRUE(pairing.take(frame));
  EXPECT_EQ(frame.jpeg, "near");

  pairing.add_depth(200'000, DepthImage(1, 1));
  EXPECT_FALSE(pairing.take(frame));
  pairing.add_depth(233'000, DepthImage(1, 1));
  ASSERT_TRUE(pairing.take(frame));
  EXPECT_EQ(frame.images.timestamp_us, 200'000);
  EXPECT_EQ(frame.jpeg, "");
}

}  // namespace

}  // namespace telemesh
