// A camera's driver for the real OpenNI2. Like a PrimeSense, it mirrors until it is told not to.

#include <Driver/OniDriverAPI.h>

#include <atomic>
#include <chrono>
#include <cstring>
#include <thread>
#include <vector>

#include "truth.h"

namespace {

using telemesh::kTrueXtion;

class StandInStream : public oni::driver::StreamBase {
 public:
  StandInStream(OniSensorType sensor, OniVideoMode mode) : sensor_(sensor), mode_(mode) {}

  OniStatus start() override {
    thread_ = std::jthread([this](const std::stop_token& stop) {
      for (int number = 1; !stop.stop_requested(); ++number) {
        std::this_thread::sleep_for(std::chrono::milliseconds(30));
        send(number);
      }
    });
    return ONI_STATUS_OK;
  }

  void stop() override { thread_ = {}; }

  OniBool isPropertySupported(int property) override {
    return property == ONI_STREAM_PROPERTY_AUTO_EXPOSURE ||
           property == ONI_STREAM_PROPERTY_MIRRORING;
  }

  OniStatus getProperty(int property, void* data, int* size) override {
    const auto give = [&](auto value) {
      if (*size != sizeof value) return ONI_STATUS_BAD_PARAMETER;
      std::memcpy(data, &value, sizeof value);
      return ONI_STATUS_OK;
    };
    const auto angle = [](int pixels) {
      return static_cast<float>(2 * std::atan(pixels / (2 * kTrueXtion.depth_focal)));
    };
    if (property == ONI_STREAM_PROPERTY_VIDEO_MODE) return give(mode_);
    if (property == ONI_STREAM_PROPERTY_HORIZONTAL_FOV) return give(angle(320));
    if (property == ONI_STREAM_PROPERTY_VERTICAL_FOV) return give(angle(240));
    if (property == ONI_STREAM_PROPERTY_MIRRORING) return give(mirrors_.load());
    if (property == ONI_STREAM_PROPERTY_MAX_VALUE) return give(10'000);
    // The player drops every frame of a file that does not give this.
    if (property == ONI_STREAM_PROPERTY_CROPPING) return give(OniCropping{});
    return ONI_STATUS_NOT_SUPPORTED;
  }

  OniStatus setProperty(int property, const void* data, int /*size*/) override {
    const int value = *static_cast<const int*>(data);
    if (property == ONI_STREAM_PROPERTY_MIRRORING) mirrors_ = value;
    if (property == ONI_STREAM_PROPERTY_VIDEO_MODE) mode_ = *static_cast<const OniVideoMode*>(data);
    if (property == ONI_STREAM_PROPERTY_AUTO_EXPOSURE)
      telemesh::note_call(value ? "automatic" : "held");
    return ONI_STATUS_OK;
  }

  OniStatus convertDepthToColorCoordinates(StreamBase* /*color*/, int x, int y, OniDepthPixel z,
                                           int* u, int* v) override {
    const std::array<double, 2> pixel = kTrueXtion.color_pixel(x, y, z);
    *u = static_cast<int>(std::lround(pixel[0]));
    *v = static_cast<int>(std::lround(pixel[1]));
    return ONI_STATUS_OK;
  }

 private:
  void send(int number) {
    OniFrame* frame = getServices().acquireFrame();
    const bool is_depth = sensor_ == ONI_SENSOR_DEPTH;
    frame->sensorType = sensor_;
    frame->videoMode = mode_;
    frame->frameIndex = number;
    frame->timestamp = 1'000'000ULL * number / mode_.fps;
    frame->width = 320;
    frame->height = 240;
    frame->stride = 320 * (is_depth ? 2 : 3);
    frame->croppingEnabled = frame->cropOriginX = frame->cropOriginY = 0;
    for (int i = 0; i < 320 * 240; ++i) {
      const int x = mirrors_ ? 319 - i % 320 : i % 320;
      if (is_depth) {
        static_cast<std::uint16_t*>(frame->data)[i] = telemesh::true_depth_mm(x, i / 320);
      } else {
        static_cast<std::array<std::uint8_t, 3>*>(frame->data)[i] =
            telemesh::true_color(x, i / 320);
      }
    }
    raiseNewFrame(frame);
    getServices().releaseFrame(frame);
  }

  OniSensorType sensor_;
  OniVideoMode mode_;
  std::atomic<OniBool> mirrors_ = 1;
  std::jthread thread_;
};

class StandInXtion : public oni::driver::DeviceBase {
 public:
  OniStatus getSensorInfoList(OniSensorInfo** sensors, int* count) override {
    *sensors = sensors_.data();
    *count = 2;
    return ONI_STATUS_OK;
  }

  oni::driver::StreamBase* createStream(OniSensorType sensor) override {
    return new StandInStream(sensor, modes_[sensor == ONI_SENSOR_DEPTH ? 0 : 2]);
  }

  void destroyStream(oni::driver::StreamBase* stream) override { delete stream; }

 private:
  std::array<OniVideoMode, 4> modes_ = {{{ONI_PIXEL_FORMAT_DEPTH_1_MM, 320, 240, 30},
                                         {ONI_PIXEL_FORMAT_DEPTH_1_MM, 320, 240, 25},
                                         {ONI_PIXEL_FORMAT_RGB888, 320, 240, 30},
                                         {ONI_PIXEL_FORMAT_RGB888, 320, 240, 25}}};
  std::array<OniSensorInfo, 2> sensors_ = {
      {{ONI_SENSOR_DEPTH, 2, modes_.data()}, {ONI_SENSOR_COLOR, 2, &modes_[2]}}};
};

class StandInDriver : public oni::driver::DriverBase {
 public:
  using DriverBase::DriverBase;

  OniStatus initialize(oni::driver::DeviceConnectedCallback connected,
                       oni::driver::DeviceDisconnectedCallback disconnected,
                       oni::driver::DeviceStateChangedCallback changed, void* cookie) override {
    DriverBase::initialize(connected, disconnected, changed, cookie);
    const OniDeviceInfo info{"1d27/0601@1/5", "Nobody", "Stand-in", 0, 0};
    deviceConnected(&info);
    return ONI_STATUS_OK;
  }

  oni::driver::DeviceBase* deviceOpen(const char* /*uri*/, const char* /*mode*/) override {
    return new StandInXtion;
  }
  void deviceClose(oni::driver::DeviceBase* device) override { delete device; }
  void shutdown() override {}
};

}  // namespace

// The export below takes these from OpenNI2's own library of tools, which is not installed.
#define XN_NEW(type, ...) new type(__VA_ARGS__)
#define XN_DELETE(pointer) delete (pointer)
ONI_EXPORT_DRIVER(StandInDriver)
