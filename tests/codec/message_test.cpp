#include "telemesh/codec/message.h"

#include "telemesh/codec/crc32.h"
#include "telemesh/codec/mesh_frame.h"
#include "telemesh/codec/performer_card.h"

#include <gmock/gmock.h>

namespace telemesh {
namespace {

TEST(Crc32, GivesTheStandardCheckValue) {
  EXPECT_EQ(crc32_of("123456789"), 0xCBF43926U);
  EXPECT_EQ(crc32_of("The quick brown fox jumps over the lazy dog"), 0x414FA339U);
}

TEST(Message, HasItsFieldsWhereTheProtocolSays) {
  const std::string bytes = write_message({.track = Track::kMeshLight,
                                           .sender = 0x04030201,
                                           .number = 7,
                                           .timestamp_us = -2,
                                           .arrival_us = 9},
                                          "123456789");
  using namespace std::string_view_literals;
  EXPECT_EQ(
      bytes.substr(0, 36),
      "TM\3\1\1\2\3\4\7\0\0\0\x09\0\0\0\xFE\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x09\0\0\0\0\0\0\0\x26\x39\xF4\xCB"sv);
  EXPECT_EQ(read_message(bytes)->payload, "123456789");
}

TEST(Message, EveryTruncationAndEveryFlippedBitIsAnError) {
  const std::string bytes = write_message({.track = Track::kMesh, .number = 3}, "a payload");
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    EXPECT_FALSE(read_message(bytes.substr(0, at)));
    for (int bit = 0; bit < 8; ++bit) {
      std::string damaged = bytes;
      damaged[at] = static_cast<char>(damaged[at] ^ (1 << bit));
      EXPECT_FALSE(read_message(damaged)) << at;
    }
  }
  EXPECT_FALSE(read_message(bytes + "x"));
}

MeshFrame frame_with_tile(int x) {
  Viewpoint viewpoint;
  viewpoint.lens.width = viewpoint.lens.height = 32;
  viewpoint.lens.fx = viewpoint.lens.fy = 500;
  viewpoint.lens.distortion[1] = 0.25;
  viewpoint.camera_from_world =
      Eigen::Translation3f(1, 2, 3) * Eigen::AngleAxisf(1, Eigen::Vector3f::UnitY());
  return {"shape", ColorCodec::kJpeg, "colour", MosaicLayout{64, 32, {{x, 0, viewpoint}}}};
}

TEST(MeshFrame, ComesBackWholeAndRefusesEveryTruncation) {
  const MeshFrame frame = frame_with_tile(32);
  const std::string bytes = write_mesh_frame(frame);
  const Result<MeshFrame> read = read_mesh_frame(bytes);
  ASSERT_TRUE(read);
  EXPECT_EQ(read->surface, "shape");
  EXPECT_EQ(read->color, "colour");
  const Viewpoint sent = frame.layout.value_or(MosaicLayout()).tiles.at(0).viewpoint;
  const Viewpoint got = read->layout.value_or(MosaicLayout()).tiles.at(0).viewpoint;
  EXPECT_EQ(got.lens, sent.lens);
  EXPECT_TRUE(got.camera_from_world.isApprox(sent.camera_from_world));
  for (std::size_t size = 0; size < bytes.size(); ++size)
    EXPECT_FALSE(read_mesh_frame(bytes.substr(0, size)));
}

TEST(MeshFrame, RefusesATileThatLeavesTheMosaic) {
  EXPECT_FALSE(read_mesh_frame(write_mesh_frame(frame_with_tile(33))));
}

TEST(PerformerCard, KeepsAnyNameAsPrintableText) {
  const auto sent = [](const std::string& name) {
    const std::string bytes = write_performer_message(1, {name});
    return read_performer_card(read_message(bytes)->payload)->name;
  };
  EXPECT_EQ(sent("<b>Zoë</b> 山田"), "<b>Zoë</b> 山田");
  EXPECT_EQ(sent("a\033[2Jb\n\xFF"), "a?[2Jb??");
  EXPECT_EQ(sent(std::string(63, 'x').append("é")), std::string(63, 'x'));
}

}  // namespace

}  // namespace telemesh
