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
#include "telemesh/media/image_codecs.h"
#include "telemesh/network/control.h"
#include "telemesh/network/node_messages.h"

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

  void add_images() {
    const ColorImage color(9, 7, {200, 100, 0});
    for (const std::string& bytes : {encode_png(DepthImage(9, 7, 1000)), encode_png(color),
                                     encode_png(MaskImage(9, 7, 255)), encode_jpeg(color)})
      add("image", bytes);
  }

  void add_colmap_records() {
    std::string lenses = "c";
    ByteWriter lens(lenses);
    lens.write<std::uint64_t>(1);
    for (const int number : {1, 1}) lens.write<std::uint32_t>(number);
    for (const int side : {64, 48}) lens.write<std::uint64_t>(side);
    for (const int number : {50, 50, 32, 24}) lens.write<double>(number);
    add("sidecar", lenses);
    std::string images = "c";
    ByteWriter image(images);
    image.write<std::uint64_t>(1);
    image.write<std::uint32_t>(1);
    for (const int number : {1, 0, 0, 0, 0, 0, 2}) image.write<double>(number);
    image.write<std::uint32_t>(1);
    add("sidecar", images + "a.png" + std::string(9, '\0'));
  }

  void add_texts() {
    for (const Control& control : std::initializer_list<Control>{
             Hello{.role = RoomRole::kSend}, Welcome(), Dismissal(), Roster{1, {"a"}}, Demand(),
             Subscription(), AssetRequest(), Feedback{1, Allowance()}, HoldingsNews(),
             Needs{.sender = 1, .questions = {{}}}, CageEdit{.sender = 1, .points = {1}}, Ping(),
             Pong(), Presence{.edge = 7, .roster = {1}, .senders = {2}}}) {
      add("control", write_control(control));
      std::string block = std::holds_alternative<Presence>(control) ? "\1" : "\2";
      ByteWriter(block).write_block(write_control(control));
      add("bridge", block);
    }
    for (const NodeMessage& message : std::initializer_list<NodeMessage>{
             NodeCard(), TimeQuestion(), NodeStatus(), NodeOrders(), FileQuestion{"a"},
             FileOffer{"a"}, PieceRequest(), FileReceipt{"a"}})
      add("control", write_node_message(message));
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
    std::string messages;
    std::string pieces;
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
      if (entry.header.number < 3 && payload.size() < 8000) {
        const auto byte = [](auto value) { return static_cast<char>(value); };
        messages += {byte(track), byte(entry.header.is_key), byte(entry.header.number)};
        pieces += {byte(entry.header.is_key ? 7 : 3), byte(track), byte(entry.header.number)};
        for (std::string* all : {&messages, &pieces}) ByteWriter(*all).write_block(payload);
      }
      if (is_spectral_track(track) && entry.header.number < 2)
        ByteWriter(spectral).write_block(payload);
    }
    if (!spectral.empty()) add("spectral", spectral + assets);
    add("assets", messages);
    add("bridge", pieces);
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
  seeds.add_images();
  seeds.add_colmap_records();
  seeds.add_texts();
  for (int a = 2; a < argc; ++a) seeds.add_recording(argv[a]);
  return 0;
}
