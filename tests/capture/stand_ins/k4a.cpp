// libk4a with two cameras, which time out once, send two captures, and are unplugged. Their
// calibration is the environment's STAND_IN_CALIBRATION.

#include <cstring>
#include <vector>

#include "truth.h"

namespace {

struct StandInKinect {
  std::uint32_t index = 0;
  std::uint64_t waits = 0;
};

struct StandInImage {
  std::string bytes;
  std::uint64_t time_us = 0;
};

int give_text(const std::string& text, char* data, std::size_t* size) {
  if (*size <= text.size()) return 2;
  *size = text.size() + 1;
  std::memcpy(data, text.c_str(), *size);
  return 0;
}

}  // namespace

extern "C" {

std::uint32_t k4a_device_get_installed_count() { return 2; }
int k4a_device_open(std::uint32_t index, StandInKinect** device) {
  *device = new StandInKinect{index};
  return 0;
}
void k4a_device_close(StandInKinect* device) { delete device; }
int k4a_device_get_serialnum(StandInKinect* device, char* data, std::size_t* size) {
  return give_text("00012345671" + std::to_string(device->index), data, size);
}
int k4a_device_get_raw_calibration(StandInKinect*, char* data, std::size_t* size) {
  return give_text(std::getenv("STAND_IN_CALIBRATION"), data, size);
}

/// The configuration is nine words, of which two hold a bool in their first byte.
int k4a_device_start_cameras(StandInKinect*, const char* configuration) {
  std::string call = "start";
  for (std::size_t i = 0; i < 9; ++i) {
    std::int32_t word = 0;
    std::memcpy(&word, configuration + 4 * i, i == 4 || i == 8 ? 1 : 4);
    call += " " + std::to_string(word);
  }
  telemesh::note_call(call);
  return 0;
}
void k4a_device_stop_cameras(StandInKinect*) { telemesh::note_call("stop"); }

int k4a_device_get_color_control(StandInKinect*, int, int*, std::int32_t*) { return 1; }
int k4a_device_set_color_control(StandInKinect*, int control, int mode, std::int32_t value) {
  telemesh::note_call(std::to_string(control) + "=" +
                      (mode == 0 ? "automatic" : std::to_string(value)));
  return 0;
}

int k4a_device_get_capture(StandInKinect* device, StandInKinect** capture, std::int32_t) {
  *capture = device;
  ++device->waits;
  return device->waits == 1 ? 2 : device->waits <= 3 ? 0 : 1;
}
void k4a_capture_release(StandInKinect*) {}

StandInImage* k4a_capture_get_depth_image(StandInKinect* capture) {
  std::vector<std::uint16_t> depth(640 * 576);
  for (int i = 0; i < 640 * 576; ++i) depth[i] = telemesh::true_depth_mm(i % 640, i / 640);
  return new StandInImage{{reinterpret_cast<char*>(depth.data()), 2 * depth.size()},
                          33'333 * capture->waits};
}
StandInImage* k4a_capture_get_color_image(StandInKinect*) {
  return new StandInImage{"\xFF\xD8 as it is"};
}

void k4a_image_release(StandInImage* image) { delete image; }
const char* k4a_image_get_buffer(StandInImage* image) { return image->bytes.data(); }
std::size_t k4a_image_get_size(StandInImage* image) { return image->bytes.size(); }
int k4a_image_get_width_pixels(StandInImage*) { return 640; }
int k4a_image_get_height_pixels(StandInImage*) { return 576; }
int k4a_image_get_stride_bytes(StandInImage*) { return 1280; }
std::uint64_t k4a_image_get_device_timestamp_usec(StandInImage* image) { return image->time_us; }
std::uint64_t k4a_image_get_exposure_usec(StandInImage*) { return 8330; }
std::uint32_t k4a_image_get_white_balance(StandInImage*) { return 4567; }
}
