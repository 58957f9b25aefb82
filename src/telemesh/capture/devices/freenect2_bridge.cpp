#include "telemesh/capture/devices/freenect2_bridge.h"

#include "freenect2_bridge.h"

#include <libfreenect2/frame_listener_impl.h>
#include <libfreenect2/logger.h>
#include <libfreenect2/registration.h>

#include <libfreenect2/libfreenect2.hpp>
#include <memory>
#include <string>
#include <thread>

namespace telemesh {
namespace {

using libfreenect2::Frame;

struct BridgedKinect {
  explicit BridgedKinect(bool wants_color)
      : listener(wants_color ? Frame::Color | Frame::Depth : Frame::Depth) {}

  ~BridgedKinect() {
    if (device) device->stop();
    // Frames go back to the device's pipeline, which lives as long as `context`.
    listener.release(frames);
    if (device) device->close();
  }

  /// Before `context`, whose threads call it until the end.
  libfreenect2::SyncMultiFrameListener listener;
  libfreenect2::Freenect2 context;
  /// `context` owns it.
  libfreenect2::Freenect2Device* device = nullptr;
  std::unique_ptr<libfreenect2::Registration> registration;
  libfreenect2::FrameMap frames;
  std::string serial;
  float exposure_ms = 0;
  float gain = 1;
};

BridgedKinect& bridged(void* camera) { return *static_cast<BridgedKinect*>(camera); }

void list_kinects(void (*found)(void*, const char*), void* user) {
  libfreenect2::Freenect2 context;
  const int count = context.enumerateDevices();
  for (int i = 0; i < count; ++i) found(user, context.getDeviceSerialNumber(i).c_str());
}

void* open_kinect(const char* serial, bool wants_color) {
  auto kinect = std::make_unique<BridgedKinect>(wants_color);
  if (kinect->context.enumerateDevices() == 0) return nullptr;
  kinect->serial = *serial != '\0' ? serial : kinect->context.getDefaultDeviceSerialNumber();
  libfreenect2::Freenect2Device* device = kinect->device =
      kinect->context.openDevice(kinect->serial);
  if (!device) return nullptr;
  device->setColorFrameListener(&kinect->listener);
  device->setIrAndDepthFrameListener(&kinect->listener);
  if (!device->startStreams(wants_color, true)) return nullptr;
  // Starting is what reads the lenses from the camera.
  kinect->registration = std::make_unique<libfreenect2::Registration>(
      device->getIrCameraParams(), device->getColorCameraParams());
  return kinect.release();
}

Freenect2Bridge::Optics kinect_optics(void* camera) {
  const auto own = bridged(camera).device->getIrCameraParams();
  return {own.fx, own.fy, own.cx, own.cy, own.k1, own.k2, own.p1, own.p2, own.k3};
}

const Frame* good_frame(BridgedKinect& kinect, Frame::Type type, std::size_t width,
                        std::size_t height) {
  const auto found = kinect.frames.find(type);
  const Frame* frame = found == kinect.frames.end() ? nullptr : found->second;
  const bool is_good = frame && frame->status == 0 && frame->width == width &&
                       frame->height == height && frame->bytes_per_pixel == 4;
  return is_good ? frame : nullptr;
}

bool wait_for_kinect(void* camera, int timeout_ms, Freenect2Bridge::Images* images) {
  using Bridge = Freenect2Bridge;
  BridgedKinect& kinect = bridged(camera);
  kinect.listener.release(kinect.frames);
  // Built without ENABLE_CXX11, as it is by default, the library ignores the timeout.
  for (int waited_ms = 0; !kinect.listener.hasNewFrame(); ++waited_ms) {
    if (waited_ms >= timeout_ms) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  if (!kinect.listener.waitForNewFrame(kinect.frames, timeout_ms)) return false;
  const Frame* depth = good_frame(kinect, Frame::Depth, Bridge::kDepthWidth, Bridge::kDepthHeight);
  const Frame* color = good_frame(kinect, Frame::Color, Bridge::kColorWidth, Bridge::kColorHeight);
  if (!depth) return false;
  *images = {depth->timestamp, reinterpret_cast<const float*>(depth->data), nullptr, false};
  if (!color) return true;
  images->color = reinterpret_cast<const char*>(color->data);
  images->is_blue_first = color->format != Frame::RGBX;
  kinect.exposure_ms = color->exposure;
  kinect.gain = color->gain;
  return true;
}

template <typename Kinect>
constexpr decltype(Freenect2Bridge::lock_exposure) exposure_lock_of() {
  if constexpr (requires(Kinect& device) { device.setColorManualExposure(1.0F, 1.0F); }) {
    return [](void* camera, bool is_locked) {
      const BridgedKinect& kinect = bridged(camera);
      Kinect& device = *kinect.device;
      if (is_locked && kinect.exposure_ms <= 0) return false;
      is_locked ? device.setColorManualExposure(kinect.exposure_ms, kinect.gain)
                : device.setColorAutoExposure(0);
      return true;
    };
  } else {
    return nullptr;
  }
}

}  // namespace

extern "C" const Freenect2Bridge* telemesh_freenect2_bridge_1() {
  static const Freenect2Bridge bridge = [] {
    // Or it prints its timings on stdout.
    libfreenect2::setGlobalLogger(libfreenect2::createConsoleLogger(libfreenect2::Logger::Warning));
    return Freenect2Bridge{.list = list_kinects,
                           .open = open_kinect,
                           .close = [](void* camera) { delete &bridged(camera); },
                           .serial = [](void* camera) { return bridged(camera).serial.c_str(); },
                           .depth_optics = kinect_optics,
                           .depth_to_color =
                               [](void* camera, int x, int y, float depth_mm, float* u, float* v) {
                                 bridged(camera).registration->apply(x, y, depth_mm, *u, *v);
                               },
                           .wait = wait_for_kinect,
                           .lock_exposure = exposure_lock_of<libfreenect2::Freenect2Device>()};
  }();
  return &bridge;
}

}  // namespace telemesh
