// libfreenect, by its own headers, with a Kinect that is unplugged after three frames. It has what
// fakenect lacks: a calibration, serial numbers and exposure.

#include <libfreenect_registration.h>

#include <vector>

#include "truth.h"

namespace {

freenect_depth_cb depth_callback = nullptr;
freenect_video_cb video_callback = nullptr;
std::uint32_t events = 0;

}  // namespace

int freenect_init(freenect_context** context, freenect_usb_context*) {
  *context = reinterpret_cast<freenect_context*>(&events);
  events = 0;
  return 0;
}
int freenect_shutdown(freenect_context*) { return 0; }
void freenect_select_subdevices(freenect_context*, freenect_device_flags) {}
int freenect_num_devices(freenect_context*) { return 1; }

int freenect_list_device_attributes(freenect_context*, freenect_device_attributes** first) {
  *first = new freenect_device_attributes{nullptr, "A00362"};
  return 1;
}
void freenect_free_device_attributes(freenect_device_attributes* first) { delete first; }

int freenect_open_device(freenect_context*, freenect_device** device, int index) {
  *device = reinterpret_cast<freenect_device*>(&events);
  return index == 0 ? 0 : -1;
}
int freenect_open_device_by_camera_serial(freenect_context* context, freenect_device** device,
                                          const char* serial) {
  return freenect_open_device(context, device, std::string(serial) == "A00362" ? 0 : 1);
}
int freenect_close_device(freenect_device*) { return 0; }

freenect_frame_mode freenect_find_depth_mode(freenect_resolution size,
                                             freenect_depth_format format) {
  return {0, size, {format}, 0, 640, 480, 11, 5, 30, format == FREENECT_DEPTH_11BIT};
}
freenect_frame_mode freenect_find_video_mode(freenect_resolution size,
                                             freenect_video_format format) {
  return {0, size, {format}, 0, 640, 480, 24, 0, 30, format == FREENECT_VIDEO_RGB};
}
int freenect_set_depth_mode(freenect_device*, freenect_frame_mode mode) {
  return mode.is_valid && mode.resolution == FREENECT_RESOLUTION_MEDIUM ? 0 : -1;
}
int freenect_set_video_mode(freenect_device* device, freenect_frame_mode mode) {
  return freenect_set_depth_mode(device, mode);
}
void freenect_set_depth_callback(freenect_device*, freenect_depth_cb call) {
  depth_callback = call;
}
void freenect_set_video_callback(freenect_device*, freenect_video_cb call) {
  video_callback = call;
}
int freenect_start_depth(freenect_device*) { return 0; }
int freenect_start_video(freenect_device*) { return 0; }
int freenect_stop_depth(freenect_device*) { return 0; }
int freenect_stop_video(freenect_device*) { return 0; }

int freenect_set_flag(freenect_device*, freenect_flag flag, freenect_flag_value value) {
  if (flag == FREENECT_AUTO_EXPOSURE)
    telemesh::note_call(value == FREENECT_ON ? "automatic" : "held");
  return flag == FREENECT_AUTO_EXPOSURE || flag == FREENECT_AUTO_WHITE_BALANCE ? 0 : -1;
}

/// Its clock overflows between the first two frames.
int freenect_process_events_timeout(freenect_context*, timeval*) {
  if (events == 6) return -1;
  const std::uint32_t ticks = 0xFFFF'0000U + events / 2 * 2'000'040;
  std::vector<std::uint16_t> depth(640 * 480, 900);
  std::vector<std::array<std::uint8_t, 3>> color(depth.size());
  depth[1] = FREENECT_DEPTH_RAW_NO_VALUE;
  for (int i = 0; i < 640 * 480; ++i) color[i] = telemesh::true_color(i % 640, i / 640);
  events++ % 2 == 0 ? depth_callback(nullptr, depth.data(), ticks)
                    : video_callback(nullptr, color.data(), ticks);
  return 0;
}

freenect_registration freenect_copy_registration(freenect_device*) {
  const telemesh::TrueOptics& optics = telemesh::kTrueKinect1;
  freenect_registration own{};
  own.zero_plane_info = {7.5F, 2.3F, 120, static_cast<float>(60 / optics.depth_focal)};
  own.raw_to_mm_shift = new std::uint16_t[2048];
  own.depth_to_rgb_shift = new std::int32_t[10'000]{};
  own.registration_table = new std::int32_t[640 * 480][2];
  for (int i = 0; i < 2048; ++i) own.raw_to_mm_shift[i] = static_cast<std::uint16_t>(2 * (i + 100));
  for (int mm = 1; mm < 10'000; ++mm) {
    own.depth_to_rgb_shift[mm] = static_cast<int>(
        256 * (optics.color_pixel(0, 0, mm)[0] - optics.color_pixel(0, 0, 1200)[0]));
  }
  for (int y = 0; y < 480; ++y) {
    for (int x = 0; x < 640; ++x) {
      const auto [u, v] = optics.color_pixel(x, y, 1200);
      own.registration_table[y * 640 + x][0] = static_cast<int>(std::lround(256 * (u + 0.5)));
      own.registration_table[y * 640 + x][1] = static_cast<int>(std::lround(v));
    }
  }
  return own;
}

int freenect_destroy_registration(freenect_registration* own) {
  delete[] own->raw_to_mm_shift;
  delete[] own->depth_to_rgb_shift;
  delete[] own->registration_table;
  return 0;
}
