#include "telemesh/codec/model_frame.h"

#include <gtest/gtest.h>

#include "telemesh/codec/performer_card.h"

namespace telemesh {

namespace {

std::vector<std::string_view> payloads_of_model(const std::vector<std::string>& messages) {
  std::vector<std::string_view> payloads;
  for (const std::string& message : messages) payloads.push_back(read_message(message)->payload);
  return payloads;
}

const std::string kBodyName(Asset::kNameSize, 'b');
const std::string kImageName(Asset::kNameSize, 'i');

TEST(ModelFrame, APlainModelCostsOneByteBesideItsHeader) {
  const std::vector<std::string> messages = write_model_messages({.coded = "model"}, {});
  ASSERT_EQ(messages.size(), 1);
  EXPECT_EQ(messages[0].size(), MessageHeader::kSize + 1 + 5);
}

TEST(ModelFrame, ALargeOneIsAKeyAndPartsOfTheSameNumberAndNeedsThemAll) {
  const ModelFrame frame{{kBodyName}, {{2, kImageName}}, std::string(250, 'x') + "end"};
  const std::vector<std::string> messages = write_model_messages(frame, {.number = 7}, 100);
  ASSERT_GT(messages.size(), 2);
  for (const std::string& message : messages) {
    const MessageHeader header = read_message(message)->header;
    EXPECT_EQ(header.is_key, &message == messages.data());
    EXPECT_EQ(header.number, 7);
    EXPECT_LE(header.payload_size, 100);
  }
  std::vector<std::string_view> payloads = payloads_of_model(messages);
  const Result<ModelFrame> back = read_model_frame(payloads);
  ASSERT_TRUE(back);
  EXPECT_EQ(back->coded, frame.coded);
  EXPECT_EQ(back->images[0].index, 2);
  EXPECT_EQ(assets_named_in(*read_message(messages[0])), (std::vector{kBodyName, kImageName}));
  payloads.pop_back();
  EXPECT_FALSE(read_model_frame(payloads));
}

TEST(ModelFrame, ACutListOfAssetsAndANewerVersionAreRefused) {
  const std::vector<std::string> messages =
      write_model_messages({{kBodyName}, {{0, kImageName}}}, {});
  const std::string_view payload = payloads_of_model(messages)[0];
  for (std::size_t size = 0; size < payload.size(); ++size)
    EXPECT_FALSE(read_model_names(payload.substr(0, size))) << size;
  EXPECT_NE(read_model_names("\x02").error().message.find("Update"), std::string::npos);
}

TEST(ModelFrame, ABodyThatWasMovedToAssetsIsJoinedAgain) {
  ModelFrame frame{.coded = "a coded model"};
  const std::vector<Asset> assets = move_body_to_assets(frame);
  EXPECT_EQ(frame.coded, "");
  EXPECT_EQ(frame.assets(), std::vector{assets.at(0).name});
  EXPECT_EQ(
      *coded_model_of(frame, [&](const std::string&) { return std::string_view(assets[0].bytes); }),
      "a coded model");
  EXPECT_FALSE(coded_model_of(frame, [](const std::string&) { return std::nullopt; }));
}

TEST(ModelFrame, ACardNamesItsAvatarsModelAfterTheGlb) {
  const std::string old_card = write_performer_message(1, {.name = "Ada", .avatar = kImageName});
  const std::string card =
      write_performer_message(1, {.name = "Ada", .avatar = kImageName, .avatar_model = kBodyName});
  EXPECT_TRUE(read_message(card)->payload.starts_with(read_message(old_card)->payload));
  EXPECT_EQ(assets_named_in(*read_message(card)), std::vector{kBodyName});
  EXPECT_TRUE(assets_named_in(*read_message(old_card)).empty());
}

}  // namespace

}  // namespace telemesh
