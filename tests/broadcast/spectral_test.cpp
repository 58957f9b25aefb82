#include "support/bending_bar.h"
#include "support/made_models.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/broadcast/cage_owner.h"
#include "telemesh/broadcast/recorded_spectra.h"
#include "telemesh/broadcast/spectral_source.h"
#include "telemesh/io/harmonics_cache.h"
#include "telemesh/playback/detail_control.h"
#include "telemesh/playback/spectral_receiver.h"

namespace telemesh {
namespace {

/// A bar at a sender, and a receiver that has nothing but messages and assets.
struct SpectralPair {
  explicit SpectralPair(const SpectralOptions& options = {}, bool is_cloud = false)
      : bar(bar_of(is_cloud)),
        rest(bar, {}, "bar", serial_executor()),
        source(rest, options),
        at_rest(rest.in_own_order(bar.positions)) {}

  static Model bar_of(bool is_cloud) {
    Model model = square_bar(6, 48);
    if (is_cloud) model.triangles.clear();
    return model;
  }

  void send(std::span<const Eigen::Vector3f> shape, std::int64_t time_us, std::size_t assets = 100,
            bool is_light = false) {
    std::string bytes = encoder.encode(source.frame_of(shape), {.timestamp_us = time_us});
    if (is_light) bytes = light_spectral_message(*read_message(bytes));
    ASSERT_TRUE(receiver.add(*read_message(bytes), time_us + 5'000'000));
    for (const Asset& asset : source.assets().first(std::min(assets, source.assets().size())))
      ASSERT_TRUE(receiver.add_asset(asset.name, asset.bytes));
  }

  float miss(std::span<const Eigen::Vector3f> shape, std::int64_t time_us) {
    return farthest_apart(receiver.show(time_us, 1)->model.positions, shape);
  }

  [[nodiscard]] std::vector<Eigen::Vector3f> moved(const Eigen::Affine3f& transform) const {
    std::vector<Eigen::Vector3f> shape = at_rest;
    for (Eigen::Vector3f& position : shape) position = transform * position;
    return shape;
  }

  Model bar;
  SpectralRest rest;
  SpectralSource source;
  std::vector<Eigen::Vector3f> at_rest;
  SpectralEncoder encoder;
  SpectralReceiver receiver;
};

TEST(Spectral, TheRestPoseAndRigidMotionsComeBackWithinQuantisation) {
  for (int variant = 0; variant < 4; ++variant) {
    SpectralPair pair({.form = static_cast<SpectralForm>(variant % 2), .harmonics = 40},
                      variant >= 2);
    for (std::int64_t i = 0; i < 4; ++i) {
      const auto size = static_cast<float>(i);
      const auto shape = pair.moved(Eigen::Translation3f(size, 0, -3 * size) *
                                    Eigen::AngleAxisf(1.1F * size, Eigen::Vector3f(2, 1, 2) / 3));
      pair.send(shape, i);
      // Half a step of 14 bits along each axis, and as much again for the placement.
      EXPECT_LT(pair.miss(shape, i), std::sqrt(3.0F) / 16383) << variant << " " << i;
    }
  }
}

TEST(Spectral, ABentAndTwistedBarIsWithinThePapersErrorsAndFewerCoefficientsAreASmootherOne) {
  for (const bool is_cloud : {false, true}) {
    SpectralPair pair({}, is_cloud);
    const auto shape = twisted_and_bent(pair.at_rest, 1.5F, 1.5F);
    pair.send(shape, 0);
    const float full = pair.miss(shape, 0);
    EXPECT_LT(full, 0.0101F) << is_cloud;
    pair.send(shape, 2'000'000, 0, true);
    EXPECT_GT(pair.miss(shape, 2'000'000), full);
    EXPECT_LT(pair.miss(shape, 2'000'000), 0.04F);
  }
}

TEST(Spectral, InThePapersFormTheDetailTurnsWithTheSmoothShape) {
  SpectralPair pair({.form = SpectralForm::kPaper});
  const auto shape = twisted_and_bent(pair.at_rest, 0, 2);
  pair.send(shape, 0);
  // An eighth of the bar's width.
  EXPECT_LT(pair.miss(shape, 0), 1.0F / 64);
}

TEST(Spectral, ManyLooseStudsFollowTheBarThatTheyMoveWithAndNotTheOneThatTheyTouch) {
  // Two bars side by side with studs between them, of which all go with the first.
  Mesh all = bare_mesh_of(square_bar(4, 40));
  for (int stud = 0; stud <= 30; ++stud) {
    Mesh part = bare_mesh_of(stud < 30 ? square_bar(1, 1) : square_bar(4, 40));
    const Eigen::Affine3f place =
        Eigen::Translation3f(stud < 30 ? 0.068F : 0.125F, static_cast<float>(stud % 30) / 30, 0) *
        Eigen::Scaling(stud < 30 ? 0.01F : 1.0F);
    for (Eigen::Vector3f& position : part.positions) position = place * position;
    append(part, all);
  }
  std::vector<Eigen::Vector3f> shape = all.positions;
  for (Eigen::Vector3f& position : shape)
    position = position.x() < 0.074F ? twisted_and_bent({position}, 0, -1)[0] : position;
  Model model;
  model.positions = all.positions;
  model.triangles = all.triangles;
  SpectralRest rest(model, {}, "studs", serial_executor(), {&shape, 1});
  SpectralSource source(rest, {.harmonics = 24});
  std::vector<Eigen::Vector3f> decoded = shape = rest.in_own_order(shape);
  source.object().place(source.object().pose_of(source.frame_of(shape)), decoded);
  EXPECT_LT(farthest_apart(decoded, shape), 0.01F) << "a stud's width, where the bars part by 0.46";
}

TEST(Spectral, MaxErrorHoldsForEveryVertexEvenOfNoise) {
  for (const double bound : {0.02, 1e-3, 4e-5}) {
    SpectralPair pair({.harmonics = 8, .max_error = bound});
    auto shape = twisted_and_bent(pair.at_rest, 3, 2);
    for (std::size_t v = 0; v < shape.size(); v += 7) shape[v].z() += 0.05F;
    pair.send(shape, 0);
    EXPECT_LE(pair.miss(shape, 0), bound);
    EXPECT_GT(pair.miss(shape, 0), bound / 2) << "it spends no more than it must";
  }
  EXPECT_THAT(refusal_of([] { SpectralPair({.max_error = 1e-9}); }),
              mentions("--max-error", "at least"));
}

TEST(Spectral, SomethingShowsAfterThreeKilobytesAndThenMore) {
  SpectralPair pair({.harmonics = 20});
  const auto shape = twisted_and_bent(pair.at_rest, 0, 1);
  pair.send(shape, 0, 0);
  EXPECT_EQ(pair.receiver.show(0, 1), nullptr);
  EXPECT_LT(pair.source.assets()[0].bytes.size(), 3000U);
  pair.send(shape, 1, 1);
  EXPECT_EQ(pair.receiver.show(1, 1)->model.triangles.size(), 2U * 256 - 4);
  pair.send(shape, 2);
  EXPECT_EQ(pair.receiver.show(2, 1)->model.triangles.size(), pair.bar.triangles.size());
  const SpectralReceiver::Picture& half = *pair.receiver.show(2, 0.5);
  ASSERT_EQ(half.vertices, shape.size() / 2);
  EXPECT_LT(farthest_apart(half.model.positions, std::span(shape).first(half.vertices)), 0.01F);
}

TEST(Spectral, BetweenFramesItMixesAndAfterThemItGuessesForOneIntervalOnly) {
  SpectralPair pair({.harmonics = 4});
  const auto at = [&](float x) {
    return pair.moved(Eigen::Translation3f(x, 0, 0) * Eigen::Scaling(1.0F, 1 + x / 10, 1.0F));
  };
  pair.send(at(0), 0);
  pair.send(at(1), 40'000);
  for (const auto& [time_us, x] :
       {std::pair(-9000, 0.0F), {10'000, 0.25F}, {60'000, 1.5F}, {80'000, 2.0F}, {900'000, 2.0F}}) {
    EXPECT_LT(pair.miss(at(x), time_us), 2e-3F) << time_us;
    EXPECT_EQ(pair.receiver.show(time_us, 1)->is_moving, time_us < 80'000);
  }
  const std::int64_t shown_us = pair.receiver.live_time_us(5'040'000);
  EXPECT_TRUE(shown_us > -40'000 && shown_us <= 0) << shown_us;
  const SpectralFrame middle =
      pair.source.frame_between(pair.source.frame_of(at(0)), pair.source.frame_of(at(1)), 0.5F);
  std::vector<Eigen::Vector3f> shape = pair.at_rest;
  pair.source.object().place(pair.source.object().pose_of(middle), shape);
  EXPECT_LT(farthest_apart(shape, at(0.5F)), 2e-3F);
}

TEST(Spectral, NoChangedByteOfAnAssetGivesAModelWithAFault) {
  SpectralRest rest(bumpy_torus(20, 14), {}, "torus", serial_executor());
  SpectralSource source(rest, {.harmonics = 3});
  const std::string message =
      SpectralEncoder().encode(source.frame_of(rest.surface().positions), {});
  int refused = 0;
  for (const Asset& victim : source.assets().first(3)) {
    for (std::size_t at = 0; at < victim.bytes.size(); at += at < 200 ? 1 : 29) {
      SpectralReceiver receiver;
      ASSERT_TRUE(receiver.add(*read_message(message), 0));
      for (Asset asset : source.assets()) {
        if (asset.name == victim.name) asset.bytes[at] ^= 0x6B;
        refused += receiver.add_asset(asset.name, asset.bytes) ? 0 : 1;
      }
      const SpectralReceiver::Picture* picture = receiver.show(0, 1);
      ASSERT_FALSE(picture != nullptr && find_fault(picture->model)) << at;
    }
  }
  EXPECT_GT(refused, 20);
}

// It is square_bar(4, 24) in three frames, bent by 0, 0.5 and 1, within 1 mm.
TEST(Spectral, TheGoldenFileOfVersion1Opens) {
  const Recording recording(golden_file("bar-v1.tmv"));
  RecordedSpectra spectra(recording, recording.performers()[0]);
  const Model bar = square_bar(4, 24);
  for (const std::size_t index : {2, 0, 1}) {
    const Model model = spectra.decode(index);
    EXPECT_LE(farthest_apart(model.positions,
                             twisted_and_bent(bar.positions, 0, 0.5F * static_cast<float>(index))),
              1e-3F);
    EXPECT_EQ(model.triangles.size(), bar.triangles.size());
  }
}

TEST(DetailControl, SharesFallWithDistanceAndSettleWhereTheFrameRateHolds) {
  EXPECT_EQ(DetailControl().share_at(1), 1);
  EXPECT_DOUBLE_EQ(DetailControl().share_at(6), 2 * DetailControl().share_at(12));
  // A machine that draws so many whole objects a second, of six at different distances.
  for (const double speed : {15.0, 40.0, 100.0, 150.0}) {
    DetailControl control;
    std::vector<double> rates;
    for (int step = 0; step < 100; ++step) {
      double load = 0;
      for (const double distance : {2, 3, 4, 6, 8, 12}) load += control.share_at(distance);
      control.note_rate(rates.emplace_back(speed / load));
    }
    EXPECT_NEAR(rates[60], 30, 2) << speed;
    EXPECT_EQ(rates[60], rates[99]) << speed;
  }
  DetailControl slow;
  for (int step = 0; step < 200; ++step) slow.note_rate(1);
  EXPECT_EQ(slow.share_at(1), DetailOptions().least_share);
}

TEST(HarmonicsCache, NeverGivesAnotherModelsNorADamagedFile) {
  const ScratchFolder folder;
  HarmonicsCache cache(folder.path());
  const Mesh bar = bare_mesh_of(square_bar(2, 8));
  Mesh other = bar;
  other.positions[3].x() += 1e-3F;
  const Harmonics first = *cache.solve(bar, 5, serial_executor());
  const std::filesystem::path file = *std::filesystem::directory_iterator(folder.path());
  EXPECT_EQ(cache.solve(bar, 5, serial_executor())->functions, first.functions);
  EXPECT_TRUE(cache.was_found());
  const Harmonics second = *cache.solve(other, 5, serial_executor());
  EXPECT_FALSE(cache.was_found());
  std::string bytes = slurp(file);
  for (const auto& entry : std::filesystem::directory_iterator(folder.path())) spill(entry, bytes);
  EXPECT_EQ(cache.solve(other, 5, serial_executor())->functions, second.functions);
  EXPECT_FALSE(cache.was_found());
  bytes[200] ^= 1;
  spill(file, bytes);
  EXPECT_EQ(cache.solve(bar, 5, serial_executor())->functions, first.functions);
  EXPECT_FALSE(cache.was_found());
  EXPECT_TRUE(HarmonicsCache(file / "below a file").solve(bar, 5, serial_executor()));
}

class CageOwning : public testing::Test {
 protected:
  using Action = CageEdit::Action;

  void drag(std::uint32_t editor, std::vector<std::uint16_t> points, float x,
            std::int64_t now_us = 0) {
    owner.apply({.editor = editor, .points = std::move(points), .by = {x, 0, 0}}, now_us);
  }
  void ask(std::uint32_t editor, Action action) {
    owner.apply({.editor = editor, .action = action}, 0);
  }
  [[nodiscard]] std::array<float, 3> xs() const {
    return {owner.points()[0].x(), owner.points()[1].x(), owner.points()[2].x()};
  }

  CageOwner owner{{{0, 0, 0}, {0, 5, 0}, {0, 0, 5}}, "name"};
};

TEST_F(CageOwning, TwoPeopleCannotHoldTheSamePointAndSilenceLetsGo) {
  drag(1, {0, 1}, 1);
  drag(2, {1}, 7);
  drag(3, {1, 2, 60'000}, 4, 2'000'000);
  drag(1, {0, 1}, 2);
  drag(1, {0, 1}, std::numeric_limits<float>::quiet_NaN());
  EXPECT_THAT(xs(), testing::ElementsAre(2, 2, 4));
  EXPECT_EQ(owner.state().holders,
            (std::map<std::uint16_t, std::uint32_t>{{0, 1}, {1, 1}, {2, 3}}));
  owner.release_the_silent(3'100'000);
  drag(2, {1, 2}, 7);
  EXPECT_THAT(xs(), testing::ElementsAre(2, 9, 4));
}

TEST_F(CageOwning, EachUndoesTheirOwnAndAResetSparesWhatIsHeld) {
  drag(1, {0}, 1);
  ask(1, Action::kRelease);
  drag(2, {1}, 2);
  ask(2, Action::kRelease);
  drag(3, {2}, 3);
  ask(1, Action::kReset);
  EXPECT_THAT(xs(), testing::ElementsAre(0, 0, 3));
  ask(1, Action::kUndo);
  EXPECT_THAT(xs(), testing::ElementsAre(1, 2, 3));
  ask(1, Action::kUndo);
  ask(1, Action::kUndo);
  EXPECT_THAT(xs(), testing::ElementsAre(0, 2, 3));
  EXPECT_THAT(owner.state().undoers, testing::ElementsAre(2));
}

}  // namespace
}  // namespace telemesh
