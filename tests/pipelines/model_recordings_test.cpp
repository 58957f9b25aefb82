#include "support/painted_square.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/broadcast/model_recorder.h"
#include "telemesh/pipelines/recording_meshes.h"
#include "telemesh/pipelines/rewrite_recordings.h"

namespace telemesh {

namespace {

constexpr Rgb kRedPaint = {200, 20, 20};
constexpr Rgb kBluePaint = {20, 20, 200};

class ModelRecordings : public testing::Test {
 protected:
  /// Frame k is at 10 + k, a tenth of a second after the one before.
  std::filesystem::path record(std::string_view name, std::vector<Model> models,
                               ModelCodec codec = ModelCodec::kTfan) {
    ModelRecorder recorder(folder / name, {.codec = codec}, "Squares");
    for (int k = 0; k < std::ssize(models); ++k)
      recorder.add_frame(std::move(models[k]), 10 + k, std::int64_t{100'000} * k);
    recorder.commit();
    return folder / name;
  }

  std::filesystem::path rewrite(const std::vector<const Recording*>& recordings,
                                std::string_view frames) {
    RewriteOptions options;
    options.frames = *FrameRanges::parse(frames);
    write_timeline(RecordingTimeline(recordings), options, folder / "out.tmv", serial_executor(),
                   progress);
    return folder / "out.tmv";
  }

  /// Red at 0, 1 and 2, and blue at 3.
  static std::vector<Model> sliding_squares() {
    return {painted_square(0, kRedPaint), painted_square(1, kRedPaint),
            painted_square(2, kRedPaint), painted_square(3, kBluePaint)};
  }

  static void expect_square(const std::filesystem::path& path, int number, float x,
                            const Rgb& color) {
    const Model model = RecordingMeshes(path, {}, serial_executor()).read_model(number);
    EXPECT_EQ(model.triangles.size(), 2);
    EXPECT_NEAR(bounding_box(model.positions).min().x(), x, 1e-3);
    ASSERT_EQ(model.images.size(), 1);
    EXPECT_EQ(decode_color(model.images[0].bytes)->pixels()[0], color);
  }

  static std::size_t copies_in(const std::filesystem::path& path, std::string_view part) {
    const std::string bytes = slurp(path);
    std::size_t count = 0;
    for (auto at = bytes.find(part); at != std::string::npos; at = bytes.find(part, at + 1))
      ++count;
    return count;
  }

  ScratchFolder folder;
  Progress progress;
};

TEST_F(ModelRecordings, AStillIsTheSignatureOneMessageAndTheEnd) {
  const Model square = painted_square(0, kRedPaint);
  for (const ModelCodec codec : {ModelCodec::kQbcr, ModelCodec::kSva, ModelCodec::kTfan}) {
    const std::filesystem::path path = record("prop.tmv", {square}, codec);
    const std::size_t coded = encode_model(square, {.codec = codec})->bytes.size();
    EXPECT_EQ(file_size(path), 16 + (MessageHeader::kSize + 1 + coded) + MessageHeader::kSize);
    EXPECT_EQ(Recording(path).performers()[0].card.name, "prop");
    expect_square(path, 10, 0, kRedPaint);
  }
}

TEST_F(ModelRecordings, AnImageThatFramesShareIsStoredOnceAlsoAfterATrim) {
  const std::string red = painted_square(0, kRedPaint).images[0].bytes;
  const std::filesystem::path path = record("all.tmv", sliding_squares());
  EXPECT_EQ(copies_in(path, red), 1);
  const Recording all(path);
  const std::filesystem::path cut = rewrite({&all}, "11:14");
  EXPECT_EQ(copies_in(cut, red), 1);
  EXPECT_EQ(Recording(cut).performers()[0].frames.size(), 3);
  expect_square(cut, 11, 1, kRedPaint);
  expect_square(cut, 13, 3, kBluePaint);
}

TEST_F(ModelRecordings, AModelTooLargeForOneMessageComesBackWholeUnlessTheFileIsCutOff) {
  Model model = painted_square(0, kRedPaint);
  model.images[0].bytes.append(MessageHeader::kLargestPayload, 'x');
  const std::filesystem::path path = record("large.tmv", {model});
  EXPECT_EQ(Recording(path).performers()[0].model_parts.size(), 1);
  EXPECT_TRUE(RecordingMeshes(path, {}, serial_executor()).read_model(10).images == model.images);
  resize_file(path, file_size(path) - MessageHeader::kSize - 1);
  EXPECT_THAT(refusal_of([&] { RecordingMeshes(path, {}, serial_executor()).read_model(10); }),
              mentions("a part of a model is missing"));
}

TEST_F(ModelRecordings, AStillStandsBesideASequenceForAllOfItAtASizeLikeTheirs) {
  Model wall = painted_square(50, kBluePaint);
  for (Eigen::Vector3f& position : wall.positions) position *= 100;
  const Recording squares(record("squares.tmv", sliding_squares()));
  const Recording still(record("wall.tmv", {wall}));
  RecordingMeshes both(rewrite({&still, &squares}, "2:4"), {}, serial_executor());
  ASSERT_EQ(both.timeline().frame_numbers().size(), 2);
  const Mesh last = both.read(both.timeline().frame_numbers().back());
  EXPECT_EQ(last.triangles.size(), 4);
  EXPECT_NEAR(bounding_box(last.positions).max().y(), 2.5, 1e-3);
}

TEST_F(ModelRecordings, TheFirstVersionsFileStillOpens) {
  const std::filesystem::path path = golden_file("squares-v1.tmv");
  for (int k = 0; k < 4; ++k)
    expect_square(path, 10 + k, static_cast<float>(k), k < 3 ? kRedPaint : kBluePaint);
}

TEST_F(ModelRecordings, AnAvatarThatIsStoredAsAModelIsPosedAsItsGlbIs) {
  const auto posed = [](std::string_view name) {
    return RecordingMeshes(golden_file(name), {}, serial_executor()).read(30);
  };
  const Mesh from_glb = posed("avatar-v1.tmv");
  const Mesh from_model = posed("avatar-model-v1.tmv");
  EXPECT_EQ(from_model.triangles.size(), from_glb.triangles.size());
  const Eigen::AlignedBox3f box = bounding_box(from_glb.positions);
  EXPECT_LT((bounding_box(from_model.positions).min() - box.min()).norm(), 0.002);
  EXPECT_LT((bounding_box(from_model.positions).max() - box.max()).norm(), 0.002);
}

}  // namespace

}  // namespace telemesh
