// Writes each fuzzer's first inputs, from made models and cameras, and from the messages of
// recordings.
//
//   fuzz_seeds FOLDER [FILE.tmv...]

#include <fmt/format.h>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "../tests/support/made_models.h"
#include "../tests/support/recorder_files.h"
#include "telemesh/codec/asset.h"
#include "telemesh/codec/mesh_frame.h"
#include "telemesh/codec/message.h"
#include "telemesh/codec/model_codec.h"
#include "telemesh/core/bytes.h"
#include "telemesh/formats/tmv.h"
#include "telemesh/io/packed_frame.h"

namespace telemesh {

namespace {

class SeedFolder {
 public:
  explicit SeedFolder(std::filesystem::path path) : path_(std::move(path)) {}

  void add(std::string_view target, std::string_view bytes) {
    std::filesystem::create_directories(path_ / target);
    std::ofstream(path_ / target / fmt::format("seed-{}", count_++), std::ios::binary) << bytes;
  }

  void add_models() {
    for (std::uint32_t seed = 0; seed < 3 * 35; ++seed) {
      ModelCoding coding{.codec = static_cast<ModelCodec>(seed / 35), .keeps_order = seed % 2 == 0};
      const Model model = seed % 3 == 0 ? bumpy_torus(8, 5) : triangle_soup(seed, 12, seed % 4 * 8);
      const std::string_view target = kModelCodecNames[seed / 35];
      add(target, encode_model(model, coding)->bytes);
      if (coding.codec == ModelCodec::kQbcr) continue;
      coding.prediction = static_cast<Prediction>(seed % 7);
      coding.binarization = static_cast<Binarization>(seed % 5);
      add(target, encode_model(model, coding)->bytes);
    }
  }

  void add_cameras() {
    BagFile bag;
    bag.add_lens("sensor_0/Depth_0", 3);
    bag.add_lens("sensor_1/Color_0", 3);
    for (const std::int64_t time_us : {1'000'000, 1'033'000}) {
      bag.add_image("sensor_0/Depth_0", time_us, time_us, "mono16", "ab");
      bag.add_image("sensor_1/Color_0", time_us, time_us, "rgb8", "abc");
    }
    add("footage", bag.bytes());
    add("footage", AzureFile{.captures = {{.time_us = 0, .depth_mm = 1000}}}.bytes());

    const PackedFrame packed = pack_frame({.depth = DepthImage(16, 12, 1000),
                                           .color = ColorImage(16, 12, {200, 100, 0}),
                                           .mask = MaskImage(16, 12, 255)});
    add("node_frame", BagFile::pack(packed.depth, packed.jpeg, packed.mask));
  }

  void add_recording(const std::filesystem::path& path) {
    std::stringstream file;
    file << std::ifstream(path, std::ios::binary).rdbuf();
    const std::string bytes = file.str();
    const auto read = [&](std::uint64_t offset, std::size_t count) {
      return std::string_view(bytes).substr(offset, count);
    };
    const Result<TmvIndex> index = index_tmv(bytes.size(), read);
    std::string spectral;
    std::string assets;
    for (const TmvEntry& entry : index->entries) {
      const Track track = entry.header.track;
      const std::string_view payload =
          read(entry.offset + MessageHeader::kSize, entry.header.payload_size);
      add(track == Track::kSkeleton || track == Track::kPose ? "skeleton" : "payload", payload);
      if (track == Track::kGraph || track == Track::kMatrix) add("graph", payload);
      if (is_mesh_track(track)) add("surface", read_mesh_frame(payload)->surface);
      if (track == Track::kNamedAsset) add("stored_mesh", read_asset_piece(payload)->bytes);
      if (track == Track::kNamedAsset)
        ByteWriter(assets).write_block(read_asset_piece(payload)->bytes);
      if (is_spectral_track(track) && entry.header.number < 2)
        ByteWriter(spectral).write_block(payload);
    }
    if (!spectral.empty()) add("spectral", spectral + assets);
  }

 private:
  std::filesystem::path path_;
  int count_ = 0;
};

}  // namespace

}  // namespace telemesh

int main(int argc, char** argv) {
  if (argc < 2) return 2;
  telemesh::SeedFolder seeds(argv[1]);
  seeds.add_models();
  seeds.add_cameras();
  for (int a = 2; a < argc; ++a) seeds.add_recording(argv[a]);
  return 0;
}
