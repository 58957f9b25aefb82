// A libFuzzer entry for each kind of file and text that is parsed outside the codec layer. A reader
// may refuse with an InputError, and with nothing else.

#include <unistd.h>
#include <fstream>

#include "telemesh/capture/devices/device_request.h"
#include "telemesh/capture/frame_ranges.h"
#include "telemesh/capture/open_device.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/bone_map_file.h"
#include "telemesh/io/calibration_files.h"
#include "telemesh/io/character_file.h"
#include "telemesh/io/model_reader.h"
#include "telemesh/io/motion_file.h"
#include "telemesh/io/open_footage.h"
#include "telemesh/io/openpose_reader.h"
#include "telemesh/io/recording.h"
#include "telemesh/io/timestamps.h"
#include "telemesh/io/trc_file.h"
#include "telemesh/media/netpbm.h"
#include "telemesh/media/wav_reader.h"
#include "telemesh/network/control.h"
#include "telemesh/network/holdings.h"
#include "telemesh/network/node_messages.h"
#include "telemesh/network/room_tokens.h"
#include "telemesh/network/room_url.h"

namespace telemesh {

namespace {

using Path = std::filesystem::path;

/// Reads the bytes as a file with each of these names.
template <typename Read>
int fuzz_file(const std::uint8_t* data, std::size_t size, std::initializer_list<const char*> names,
              Read read) {
  static const Path folder =
      std::filesystem::temp_directory_path() / fmt::format("fuzz-{}", getpid());
  std::filesystem::create_directory(folder);
  for (const char* name : names) {
    // ext4 takes a file that is overwritten to the disk at once, which is slower than any parser.
    std::filesystem::remove(folder / name);
    std::ofstream(folder / name, std::ios::binary)
        .write(reinterpret_cast<const char*>(data), static_cast<std::streamsize>(size));
    try {
      read(folder / name);
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}

void read_any_model(const Path& path) {
  std::vector<std::string> warnings;
  if (find_fault(read_model(path, warnings))) std::abort();
}

void read_some_sound(const Path& path) {
  std::array<std::int16_t, 4096> samples{};
  WavReader(path).read(samples);
}

void read_with_an_obj(const Path& library) {
  std::ofstream(library.parent_path() / "a.obj")
      << "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl m\nf 1/1 2/1 3/1\n";
  read_any_model(library.parent_path() / "a.obj");
}

/// The file is one of a model's two, and the other is sound.
void read_with_other_colmap_file(const Path& path, std::vector<std::string>& warnings) {
  const bool has_cameras = path.filename() == "cameras.txt";
  std::ofstream(path.parent_path() / (has_cameras ? "images.txt" : "cameras.txt"))
      << (has_cameras ? "1 1 0 0 0 0 0 2 1 a.png\n\n" : "1 PINHOLE 64 48 50 50 32 24\n");
  read_calibration(path.parent_path(), warnings);
}

void read_first_images(const Path& path) {
  for (const Footage& footage : open_footage(path)) {
    if (!footage.depth_times_us.empty()) std::ignore = footage.checked_depth(0);
    if (!footage.color_times_us.empty()) std::ignore = footage.checked_color(0);
  }
}

void read_whole_pipe(const Path& path) {
  const std::unique_ptr<Device> device = open_device("pipe:" + path.string());
  for (DeviceFrame frame; !device->has_ended();) device->read(frame, std::chrono::seconds(1));
}

}  // namespace

#define FUZZ_FILE(target, read, ...)                                         \
  extern "C" int fuzz_##target(const std::uint8_t* data, std::size_t size) { \
    return fuzz_file(data, size, {__VA_ARGS__}, [](const Path& path) {       \
      [[maybe_unused]] std::vector<std::string> warnings;                    \
      read;                                                                  \
    });                                                                      \
  }

FUZZ_FILE(obj, read_any_model(path), "a.obj")
FUZZ_FILE(mtl, read_with_an_obj(path), "a.mtl")
FUZZ_FILE(ply, read_any_model(path), "a.ply")
FUZZ_FILE(stl, read_any_model(path), "a.stl")
FUZZ_FILE(x3d, read_any_model(path), "a.x3d")
FUZZ_FILE(collada, read_any_model(path), "a.dae")
FUZZ_FILE(gltf, read_any_model(path), "a.gltf")
FUZZ_FILE(character, read_character(path, warnings), "a.glb")
FUZZ_FILE(bvh, read_motion(path), "a.bvh")
FUZZ_FILE(trc, read_trc(path), "a.trc")
FUZZ_FILE(skeleton_table, read_skeleton_table(path), "a.csv")
FUZZ_FILE(timestamps, read_timestamps(path), "a.csv")
FUZZ_FILE(calibration, read_calibration(path, warnings), "rig.json", "a.toml", "a.yaml")
FUZZ_FILE(colmap, read_with_other_colmap_file(path, warnings), "cameras.txt", "images.txt")
FUZZ_FILE(pipe, read_whole_pipe(path), "a.pipe")
FUZZ_FILE(openpose, read_openpose(path), "a.json")
FUZZ_FILE(bone_map, read_bone_map(path), "a.json")
FUZZ_FILE(tokens, read_room_tokens(path), "a.json")
FUZZ_FILE(footage, read_first_images(path), "a.mkv", "a.bag")
FUZZ_FILE(tmv, Recording{path}, "a.tmv")
FUZZ_FILE(wav, read_some_sound(path), "a.wav")

extern "C" int fuzz_netpbm(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  std::ignore = decode_netpbm_depth(bytes);
  std::ignore = decode_netpbm_color(bytes);
  return 0;
}

/// What strangers say to a server, and the values of options.
extern "C" int fuzz_control(const std::uint8_t* data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  std::ignore = read_control(text);
  std::ignore = read_node_message(text);
  std::ignore = read_advice(text);
  std::ignore = RoomUrl::parse(text);
  std::ignore = FrameRanges::parse(text);
  try {
    parse_device_request(std::string(text), std::array<std::string_view, 5>{"depth", "color", "fps",
                                                                            "sync", "delay_us"});
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}

/// What a node sends of a camera with 16 by 12 pixels.
extern "C" int fuzz_node_frame(const std::uint8_t* data, std::size_t size) {
  const Result<PackedFrame> packed = read_frame_packet(
      *packet_of({.track = kFrameTrack}, {reinterpret_cast<const char*>(data), size}));
  if (!packed) return 0;
  Camera camera;
  camera.depth = {.width = 16, .height = 12};
  CameraFrame frame;
  try {
    unpack_frame(*packed, camera, frame, ColorUnpacking::kLater);
    if (!frame.color.empty()) unpack_color_part(*packed, camera, {3, 2, 9, 8}, frame);
    unpack_frame(*packed, camera, frame);
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}

}  // namespace telemesh
