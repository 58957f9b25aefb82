#include "telemesh/capture/open_device.h"

#include <array>

#include "telemesh/capture/devices/driver.h"
#include "telemesh/capture/devices/pipe_device.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"

namespace telemesh {
namespace {

constexpr std::string_view kPipePrefix = "pipe:";

std::array<Driver, 5> all_drivers() {
  return {openni2_driver(), freenect_driver(), realsense_driver(), freenect2_driver(),
          k4a_driver()};
}

std::optional<Driver> driver_of(std::string_view source) {
  for (const Driver& driver : all_drivers()) {
    if (source.substr(0, source.find_first_of(":,")) == driver.name) return driver;
  }
  return std::nullopt;
}

SharedLibrary library_of(const Driver& driver) {
  return {driver.files, std::string(driver.variable), driver.install};
}

std::string cameras_of(const Driver& driver) {
  try {
    const SharedLibrary library = library_of(driver);
    std::string text = fmt::format("{} is installed.", library.file());
    const std::vector<FoundCamera> cameras = driver.list(library);
    if (cameras.empty()) text += " It finds no camera.";
    for (const FoundCamera& camera : cameras) {
      const std::string line = fmt::format("{}:{}  {}", driver.name, camera.which, camera.model);
      text += "\n" + printable(line, 400);
    }
    return text;
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace

bool is_device(std::string_view source) {
  return source == "-" || source.starts_with(kPipePrefix) || driver_of(source);
}

std::unique_ptr<Device> open_device(const std::string& source) {
  if (source == "-") return open_pipe_device(std::nullopt);
  if (source.starts_with(kPipePrefix)) return open_pipe_device(source.substr(kPipePrefix.size()));
  const std::optional<Driver> driver = driver_of(source);
  if (!driver) {
    throw InputError(
        "{} is no device.\nGive openni2, freenect, realsense, freenect2, k4a, pipe:PATH or -.",
        source);
  }
  const DeviceRequest request = parse_device_request(source, driver->settings);
  return driver->open(library_of(*driver), request);
}

std::string list_devices() {
  std::string text;
  for (const Driver& driver : all_drivers()) {
    text += fmt::format("{} ({})\n  {}\n", driver.name, driver.models,
                        fmt::join(split(cameras_of(driver), '\n'), "\n  "));
  }
  return text + "- and pipe:PATH (any other camera)\n  See examples/pipe_camera.py.\n";
}

}  // namespace telemesh
