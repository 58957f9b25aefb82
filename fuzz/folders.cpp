// A libFuzzer entry for the files that are read as one of several in a folder. The others are
// sound.

#include "fuzz_file.h"
#include "telemesh/io/calibration_files.h"
#include "telemesh/io/harmonics_cache.h"
#include "telemesh/io/open_footage.h"
#include "telemesh/io/shoot_folder.h"
#include "telemesh/media/image_codecs.h"
#include "telemesh/network/take_ledger.h"

namespace telemesh {
namespace {

void read_colmap_model(const Path& path, std::vector<std::string>& warnings) {
  const bool has_cameras = path.stem() == "cameras";
  put_file(path.parent_path() / (has_cameras ? "images.txt" : "cameras.txt"),
           has_cameras ? "1 1 0 0 0 0 0 2 1 a.png\n\n" : "1 PINHOLE 64 48 50 50 32 24\n");
  read_calibration(path.parent_path(), warnings);
}

/// The file is each of kinect2_bridge's.
void read_kinect2_folder(const Path& path, std::vector<std::string>& warnings) {
  for (const char* name : {"calib_color.yaml", "calib_pose.yaml", "calib_depth.yaml"}) {
    std::filesystem::remove(path.parent_path() / name);
    std::filesystem::create_hard_link(path, path.parent_path() / name);
  }
  read_calibration(path.parent_path(), warnings);
}

void open_with_an_image(const Path& folder, std::string_view name) {
  static const std::string png = encode_png(DepthImage(8, 6, 1000));
  std::filesystem::remove_all(folder / "depth");
  put_file(folder / "depth" / name, png);
  open_footage(folder);
}

void read_shoot(const Path& path, std::vector<std::string>& warnings) {
  std::ignore = read_take_stop_us(path.parent_path(), "a", warnings);
  const TakeLedger ledger(path.parent_path().parent_path(), warnings);
}

/// Puts the bytes after the start of a sound file, or in its place.
void read_cached_harmonics(std::string_view bytes) {
  Mesh mesh;
  mesh.positions = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  mesh.triangles = {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {0, 3, 2}};
  const Path folder = fuzz_folder() / "harmonics";
  HarmonicsCache cache(folder);
  if (!cache.solve(mesh, 2, serial_executor())) std::abort();
  const Path file = std::filesystem::directory_iterator(folder)->path();
  std::filesystem::resize_file(file, bytes.size() % std::filesystem::file_size(file));
  std::ofstream(file, std::ios::binary | std::ios::app) << bytes;
  if (!cache.solve(mesh, 2, serial_executor())) std::abort();
}

}  // namespace

FUZZ_FILE(colmap, read_colmap_model(path, warnings), "cameras.txt", "images.txt")

/// The first byte says which file the rest is.
extern "C" int fuzz_sidecar(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return -1;
  const std::string_view bytes = as_bytes(data + 1, size - 1);
  std::vector<std::string> warnings;
  const auto warned = [&](auto read) {
    return [&, read](const Path& path) { read(path, warnings); };
  };
  const auto beside_images = [](const Path& path) {
    open_with_an_image(path.parent_path(), "1.png");
  };
  switch (data[0]) {
    case 'c':
      return fuzz_file(bytes, {"c/cameras.bin", "i/images.bin"}, warned(read_colmap_model));
    case 'k':
      return fuzz_file(bytes, {"k/calib_ir.yaml"}, warned(read_kinect2_folder));
    case 'o':
      return fuzz_file(bytes, {"o/intrinsic.json"}, beside_images);
    case 't':
      return fuzz_file(bytes, {"t/depth.txt"}, beside_images);
    case 's':
      return fuzz_file(bytes, {"s/take/take.json"}, warned(read_shoot));
    case 'n':
      if (size > 200 || bytes.find_first_of(std::string_view("/\0", 2)) != std::string::npos)
        return -1;
      return fuzz_file(bytes, {"n/name"}, [&](const Path& path) {
        open_with_an_image(path.parent_path(), fmt::format("{}.png", bytes));
      });
    case 'h':
      read_cached_harmonics(bytes);
      return 0;
    default:
      return -1;
  }
}

}  // namespace telemesh
