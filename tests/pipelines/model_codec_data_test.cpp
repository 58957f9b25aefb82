#include "support/draco_peer.h"
#include "support/model_round_trip.h"
#include "support/test_files.h"
#include "telemesh/io/files.h"
#include "telemesh/io/model_reader.h"

namespace telemesh {

namespace {

/// Every model, and two frames of each sequence.
std::vector<std::filesystem::path> real_model_files() {
  std::set<std::filesystem::path> files;
  for (const char* folder : {"meshes", "mesh-sequences"}) {
    for (const std::filesystem::path& file :
         std::filesystem::recursive_directory_iterator(real_data(folder))) {
      if (is_model_extension(extension_of(file))) files.insert(file);
    }
  }
  std::vector<std::filesystem::path> chosen;
  std::map<std::filesystem::path, int> frames;
  for (const std::filesystem::path& file : files) {
    const std::filesystem::path folder = file.parent_path();
    if (folder.parent_path().filename() != "mesh-sequences" || ++frames[folder] <= 2)
      chosen.push_back(file);
  }
  return chosen;
}

TEST(ModelCodecOnRealData, EveryModelComesBackAndIsSmallerThanDracos) {
  SKIP_WITHOUT_REAL_DATA();
  std::map<int, std::array<std::size_t, 2>> sums;
  for (const std::filesystem::path& file : real_model_files()) {
    SCOPED_TRACE(file.string());
    std::vector<std::string> warnings;
    const Model model = read_model(file, warnings);
    expect_round_trip(model, {.codec = ModelCodec::kQbcr});
    expect_round_trip(model, {.codec = ModelCodec::kSva, .keeps_order = true});
    const DracoPeer draco(model);
    for (const AttributeBits& bits :
         {AttributeBits(), AttributeBits{.position = 11, .normal = 8, .uv = 10}}) {
      std::size_t ours = expect_round_trip(model, {.bits = bits}).size();
      for (const ModelImage& image : model.images) ours -= image.bytes.size();
      const std::size_t theirs =
          std::min(draco.encode(bits, 10).size(), draco.encode(bits, 7).size());
      EXPECT_LE(ours, 1.1 * theirs);
      sums[bits.position][0] += ours;
      sums[bits.position][1] += theirs;
    }
  }
  ASSERT_EQ(sums.size(), 2U);
  for (const auto& [bits, sum] : sums) EXPECT_LE(sum[0], sum[1]) << bits;
}

}  // namespace

}  // namespace telemesh
