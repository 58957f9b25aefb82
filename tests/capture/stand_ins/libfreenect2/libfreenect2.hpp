#pragma once

// As much of libfreenect2 as the bridge calls, with one Kinect whose images and lenses are
// mirrored.

#include <cstdlib>
#include <map>
#include <vector>

#include "../truth.h"

namespace libfreenect2 {

struct Logger {
  enum Level { Warning };
};
inline Logger* createConsoleLogger(Logger::Level) { return nullptr; }
inline void setGlobalLogger(Logger*) {}

struct Frame {
  enum Type { Color = 1, Depth = 4 };
  enum Format { Float, BGRX, RGBX };

  std::size_t width, height;
  Format format;
  std::uint32_t timestamp;
  std::vector<std::array<unsigned char, 4>> storage{width * height};
  unsigned char* data = storage[0].data();
  std::size_t bytes_per_pixel = 4;
  std::uint32_t status = 0;
  float exposure = 12;
  float gain = 1;
};
using FrameMap = std::map<Frame::Type, Frame*>;

class SyncMultiFrameListener {
 public:
  explicit SyncMultiFrameListener(unsigned types) : types_(types) {}

  [[nodiscard]] bool hasNewFrame() const { return std::getenv("STAND_IN_SILENT") == nullptr; }

  /// The first pixel of depth has no reading. Where the library would wait for ever, this aborts.
  bool waitForNewFrame(FrameMap& frames, int /*milliseconds*/) {
    if (!hasNewFrame()) std::abort();
    ticks_ += 267;
    Frame* depth = frames[Frame::Depth] = new Frame{512, 424, Frame::Float, ticks_};
    auto* mm = reinterpret_cast<float*>(depth->data);
    for (int i = 0; i < 512 * 424; ++i)
      mm[i] = telemesh::true_depth_mm(511 - i % 512, i / 512) - 0.3F;
    mm[511] = NAN;
    if ((types_ & Frame::Color) == 0) return true;
    Frame* color = frames[Frame::Color] = new Frame{1920, 1080, Frame::BGRX, ticks_};
    for (int i = 0; i < 1920 * 1080; ++i) {
      const auto [red, green, blue] = telemesh::true_color(1919 - i % 1920, i / 1920);
      color->storage[i] = {blue, green, red, 0};
    }
    return true;
  }

  void release(FrameMap& frames) {
    for (const auto& [type, frame] : frames) delete frame;
    frames.clear();
  }

 private:
  unsigned types_;
  std::uint32_t ticks_ = 0;
};

struct Freenect2Device {
  struct IrCameraParams {
    float fx, fy, cx, cy, k1, k2, k3, p1, p2;
  };
  struct ColorCameraParams {};

  /// The true centre is (251, 207).
  IrCameraParams getIrCameraParams() {
    return {365, 365, 260.5F, 207.5F, 0.09F, -0.27F, 0.1F, 0.001F, 0.002F};
  }
  ColorCameraParams getColorCameraParams() { return {}; }
  void setColorFrameListener(SyncMultiFrameListener*) {}
  void setIrAndDepthFrameListener(SyncMultiFrameListener*) {}
  void setColorAutoExposure(float) { telemesh::note_call("automatic"); }
  void setColorManualExposure(float ms, float) {
    telemesh::note_call("held at " + std::to_string(std::lround(ms)));
  }
  bool startStreams(bool, bool) { return true; }
  bool stop() { return true; }
  bool close() { return true; }
};

struct Freenect2 {
  int enumerateDevices() { return 1; }
  std::string getDeviceSerialNumber(int) { return "5012"; }
  std::string getDefaultDeviceSerialNumber() { return "5012"; }
  Freenect2Device* openDevice(const std::string& serial) {
    return serial == "5012" ? &device : nullptr;
  }

  Freenect2Device device;
};

struct Registration {
  Registration(Freenect2Device::IrCameraParams, Freenect2Device::ColorCameraParams) {}

  void apply(int x, int y, float depth_mm, float& u, float& v) const {
    const std::array<double, 2> pixel = telemesh::kTrueKinect2.color_pixel(511 - x, y, depth_mm);
    u = static_cast<float>(1919 - pixel[0]);
    v = static_cast<float>(pixel[1]);
  }
};

}  // namespace libfreenect2
