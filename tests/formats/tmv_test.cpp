#include "telemesh/formats/tmv.h"

#include "telemesh/codec/crc32.h"
#include "telemesh/core/bytes.h"

#include <gmock/gmock.h>

namespace telemesh {
namespace {

Result<TmvIndex> index_of(std::string_view bytes) {
  return index_tmv(bytes.size(), [&](std::uint64_t offset, std::size_t count) {
    return bytes.substr(std::min<std::size_t>(offset, bytes.size()), count);
  });
}

constexpr std::size_t kTmvFrameSize = MessageHeader::kSize + 10;

/// Six frames, with keys at 0 and 3.
std::string small_tmv() {
  std::string bytes = tmv_beginning();
  for (int number = 0; number < 6; ++number) {
    bytes += write_message({.track = Track::kMesh, .is_key = number % 3 == 0, .number = number},
                           "TM TM TM !");
  }
  return bytes + tmv_ending();
}

std::vector<int> numbers_in(const TmvIndex& index) {
  std::vector<int> numbers;
  numbers.reserve(index.entries.size());
  for (const TmvEntry& entry : index.entries) numbers.push_back(entry.header.number);
  return numbers;
}

TEST(Tmv, EveryTruncationIsReportedAndKeepsTheWholeFrames) {
  const std::string bytes = small_tmv();
  EXPECT_EQ(index_of(bytes)->problem, "");
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    const Result<TmvIndex> index = index_of(bytes.substr(0, size));
    ASSERT_EQ(index.ok(), size >= 16) << size;
    if (!index) continue;
    EXPECT_THAT(index->problem, testing::HasSubstr("cut off"));
    EXPECT_EQ(index->entries.size(), (size - 16) / kTmvFrameSize);
  }
}

TEST(Tmv, AfterADamagedHeaderItGoesOnAtTheNextKey) {
  std::string bytes = small_tmv();
  bytes[16 + kTmvFrameSize + 13] = '\x7F';
  const Result<TmvIndex> index = index_of(bytes);
  EXPECT_THAT(numbers_in(*index), testing::ElementsAre(0, 3, 4, 5));
  EXPECT_THAT(index->problem, testing::HasSubstr("damaged at byte 66"));
}

TEST(Tmv, RefusesOtherFilesAndLaterVersions) {
  EXPECT_THAT(index_of("ply\nformat ascii 1.0\n").error().message,
              testing::HasSubstr("not a telemesh stream"));
  std::string later = tmv_beginning().substr(0, 12);
  later[8] = 2;
  ByteWriter(later).write<std::uint32_t>(crc32_of(later));
  EXPECT_THAT(index_of(later).error().message, testing::HasSubstr("Update telemesh"));
}

}  // namespace

}  // namespace telemesh
