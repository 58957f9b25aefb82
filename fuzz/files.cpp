// A libFuzzer entry for each kind of file that is read by itself.

#include "fuzz_file.h"
#include "telemesh/capture/open_device.h"
#include "telemesh/codec/model_codec.h"
#include "telemesh/codec/model_frame.h"
#include "telemesh/core/bytes.h"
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
#include "telemesh/media/image_codecs.h"
#include "telemesh/media/netpbm.h"
#include "telemesh/media/tiff.h"
#include "telemesh/media/wav_reader.h"
#include "telemesh/network/room_tokens.h"

namespace telemesh {

namespace {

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

void read_first_images(const Path& path) {
  for (const Footage& footage : open_footage(path)) {
    if (!footage.depth_times_us.empty()) std::ignore = footage.checked_depth(0);
    if (!footage.color_times_us.empty()) std::ignore = footage.checked_color(0);
  }
}

void read_motion_and_pack(const Path& path, std::vector<std::string>& warnings) {
  read_gltf_motion(path, "");
  decode_character(read_as_glb(path), "", warnings);
}

/// Each message of the input gets the checksums that it needs, so that what it holds is reached.
std::string with_checksums(std::string_view bytes) {
  std::string file = tmv_beginning();
  for (ByteReader reader(bytes); !reader.rest().empty() && !reader.has_failed();) {
    const MessageHeader header{.track = static_cast<Track>(reader.read<std::uint8_t>()),
                               .is_key = reader.read<std::uint8_t>() != 0,
                               .sender = 1,
                               .number = reader.read<std::uint8_t>()};
    file += write_message(header, reader.read_block());
  }
  return file + tmv_ending();
}

void read_assets_and_models(const Path& path) {
  constexpr std::size_t kMostElements = 5000;
  const Recording recording(path);
  for (const RecordedPerformer& performer : recording.performers()) {
    if (!performer.card.avatar.empty()) std::ignore = recording.read_asset(performer.card.avatar);
    for (const auto& mesh : performer.stored_meshes)
      std::ignore = recording.read_named_asset(mesh.name);
    std::deque<Asset> assets;
    const auto find = [&](const std::string& name) -> std::optional<std::string_view> {
      if (!recording.has_named_asset(name)) return std::nullopt;
      return assets.emplace_back(recording.read_named_asset(name)).bytes;
    };
    const std::string key = recording.read_payload(performer.frames[0]);
    const Result<ModelFrame> frame = read_model_frame(std::array{std::string_view(key)});
    if (!frame) continue;
    const Result<std::string> coded = coded_model_of(*frame, find);
    if (coded && decode_model(*coded, kMostElements))
      std::ignore = decode_model_frame(*frame, find);
  }
}

void read_whole_pipe(const Path& path) {
  const std::unique_ptr<Device> device = open_device("pipe:" + path.string());
  for (DeviceFrame frame; !device->has_ended();) device->read(frame, std::chrono::seconds(1));
}

}  // namespace

FUZZ_FILE(obj, read_any_model(path), "a.obj")
FUZZ_FILE(mtl, read_with_an_obj(path), "a.mtl")
FUZZ_FILE(ply, read_any_model(path), "a.ply")
FUZZ_FILE(stl, read_any_model(path), "a.stl")
FUZZ_FILE(x3d, read_any_model(path), "a.x3d")
FUZZ_FILE(collada, read_any_model(path), "a.dae")
FUZZ_FILE(gltf, read_any_model(path), "a.gltf")
FUZZ_FILE(character, read_character(path, warnings), "a.glb")
FUZZ_FILE(gltf_motion, read_motion_and_pack(path, warnings), "a.gltf")
FUZZ_FILE(bvh, read_motion(path), "a.bvh")
FUZZ_FILE(trc, read_trc(path), "a.trc")
FUZZ_FILE(skeleton_table, read_skeleton_table(path), "a.csv")
FUZZ_FILE(timestamps, read_timestamps(path), "a.csv")
FUZZ_FILE(calibration, read_calibration(path, warnings), "rig.json", "a.toml", "a.yaml")
FUZZ_FILE(pipe, read_whole_pipe(path), "a.pipe")
FUZZ_FILE(openpose, read_openpose(path), "a.json")
FUZZ_FILE(bone_map, read_bone_map(path), "a.json")
FUZZ_FILE(tokens, read_room_tokens(path), "a.json")
FUZZ_FILE(footage, read_first_images(path), "a.mkv", "a.bag")
FUZZ_FILE(tmv, Recording{path}, "a.tmv")
FUZZ_FILE(wav, read_some_sound(path), "a.wav")

extern "C" int fuzz_assets(const std::uint8_t* data, std::size_t size) {
  return fuzz_file(with_checksums(as_bytes(data, size)), {"a.tmv"}, read_assets_and_models);
}

/// Our part in reading the formats that libraries decode.
extern "C" int fuzz_image(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes = as_bytes(data, size);
  if (is_tiff(bytes)) {
    std::ignore = decode_tiff_depth(bytes);
    std::ignore = decode_tiff_color(bytes);
    return 0;
  }
  std::ignore = decode_depth(bytes);
  std::ignore = decode_color(bytes);
  std::ignore = decode_mask(bytes);
  std::ignore = decode_alpha(bytes);
  return 0;
}

extern "C" int fuzz_netpbm(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes = as_bytes(data, size);
  std::ignore = decode_netpbm_depth(bytes);
  std::ignore = decode_netpbm_color(bytes);
  return 0;
}

}  // namespace telemesh
