// Pose streaming on simulated takes with our own tracker's skeletons: the three experiments of
// Raghuraman and Prabhakaran 2015, and each strategy's error against the true surface. Two
// characters play seven clips; without the real data, or with --quick, the built-in performer
// dances.
//
//   bench_poses [--quick] [--every N] [--clip TEXT] [errors] [supply] [ranks] [searches]
//
// The takes are filmed once. They, the plots and the pictures are kept in bench-poses/ of the
// build.

#include <fmt/format.h>

#include <cstdlib>
#include <ctime>
#include <deque>
#include <numeric>
#include <set>

#include "pose_figures.h"
#include "pose_strategies.h"
#include "subject.h"
#include "telemesh/codec/performer_card.h"
#include "telemesh/codec/pose_codec.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/statistics.h"
#include "telemesh/io/tmv_writer.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh::bench {
namespace {

constexpr std::size_t kStrategies = kStrategyNames.size();

struct PoseSetup {
  bool is_quick = false;
  /// The error is measured in one frame of this many.
  int every = 1;
  std::string clip;
  std::set<std::string> experiments;
  std::filesystem::path folder = TELEMESH_BINARY_DIR "/bench-poses";
};

using PoseClips = std::vector<std::unique_ptr<PoseClip>>;

float mean_of_all(std::span<const float> values) {
  return std::reduce(values.begin(), values.end()) / static_cast<float>(values.size());
}

/// This thread's, so that other work on the machine does not count.
double cpu_ms() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return 1e3 * static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) / 1e6;
}

PoseClips load_clips(const PoseSetup& setup) {
  const std::filesystem::path data = data_folder();
  std::vector<Role> roles;
  for (const char* character : {"valid-man.glb", "Sintel.glb"}) {
    for (const char* motion :
         {"cmu/01_01_jumps_turn", "cmu/02_04_jump", "cmu/02_05_punch", "cmu/02_06_bend_scoop",
          "cmu/05_02_dance_pirouette", "cmu/141_16_wave", "exporters/boxing"}) {
      if (fmt::format("{}-{}", character, motion).find(setup.clip) == std::string::npos) continue;
      roles.push_back(
          {data / "characters" / character, data / "motion" / (motion + std::string(".bvh"))});
    }
  }
  if (setup.is_quick || !std::filesystem::exists(data)) roles = {Role()};
  if (roles.empty()) throw InputError("No clip has \"{}\" in its name.", setup.clip);
  std::filesystem::create_directories(setup.folder);
  PoseClips clips(roles.size());
  default_executor().for_each(roles.size(), [&](std::size_t c) {
    clips[c] = std::make_unique<PoseClip>(roles[c], setup.is_quick ? 12 : 240, setup.folder);
  });
  return clips;
}

struct ErrorTally {
  /// For each strategy, the root mean square of each frame, and every distance.
  std::array<std::vector<float>, kStrategies> frames_mm;
  std::array<std::vector<float>, kStrategies> points_mm;
  std::vector<float> times_s;
  /// The truth and each strategy, in the baseline's worst frame.
  std::vector<Mesh> worst;
  std::vector<std::size_t> pose_bytes;
  std::size_t meshes = 0;
  std::size_t held_frames = 0;

  void add(const ErrorTally& other) {
    const auto extend = [](auto& all, const auto& more) {
      all.insert(all.end(), more.begin(), more.end());
    };
    for (std::size_t s = 0; s < kStrategies; ++s) {
      extend(frames_mm[s], other.frames_mm[s]);
      extend(points_mm[s], other.points_mm[s]);
    }
    extend(pose_bytes, other.pose_bytes);
    meshes += other.meshes;
    held_frames += other.held_frames;
  }

  void print(std::string_view name) const {
    fmt::print("{:<36}{:>7}{:>7}", name, frames_mm[0].size(), meshes);
    for (const std::vector<float>& errors : frames_mm)
      fmt::print("{:>9.1f}{:>6.1f}", mean_of_all(errors), quantile(errors, 0.95));
  }
};

ErrorTally measure_errors(const PoseClip& clip, const MeshSupply& supply, int every) {
  PosePlayer player(clip, supply);
  ErrorTally tally;
  for (int frame = 0; frame < std::ssize(clip.bodies); ++frame) {
    // Not in step with the frames that are stored, which have no error to speak of.
    if (!player.play(frame) || frame % every != every / 2) continue;
    std::vector<Mesh> meshes = {clip.truth(frame)};
    const TrueSurface truth(meshes[0]);
    for (std::size_t s = 0; s < kStrategies; ++s) {
      const std::vector<float> distances =
          truth.distances_mm(meshes.emplace_back(player.shown(static_cast<Strategy>(s))));
      tally.frames_mm[s].push_back(root_mean_square(distances));
      tally.points_mm[s].insert(tally.points_mm[s].end(), distances.begin(), distances.end());
    }
    tally.times_s.push_back(static_cast<float>(frame) / 30);
    if (tally.frames_mm[0].back() == std::ranges::max(tally.frames_mm[0]))
      tally.worst = std::move(meshes);
  }
  if (tally.worst.empty()) throw InputError("{}: nobody was ever shown.", clip.name);
  tally.pose_bytes = player.pose_bytes;
  tally.meshes = player.meshes_sent;
  tally.held_frames = player.held_frames;
  return tally;
}

std::vector<ErrorTally> measure_clips(const PoseClips& clips, const MeshSupply& supply, int every) {
  std::vector<ErrorTally> tallies(clips.size());
  default_executor().for_each(
      clips.size(), [&](std::size_t c) { tallies[c] = measure_errors(*clips[c], supply, every); });
  return tallies;
}

void print_error_heading(std::string_view first) {
  fmt::print(
      "\nRMS distance to the true surface in mm: the mean over the frames, and their 95th "
      "percentile\n{:<36}{:>7}{:>7}",
      first, "frames", "meshes");
  for (const std::string_view name : kStrategyNames) fmt::print("{:>15}", name);
}

void draw_errors(const PoseClip& clip, const ErrorTally& tally,
                 const std::filesystem::path& folder) {
  std::vector<PlotSeries> series;
  std::vector<std::string> captions = {"truth"};
  for (std::size_t s = 0; s < kStrategies; ++s) {
    series.push_back({captions.emplace_back(kStrategyNames[s]), {}});
    for (std::size_t i = 0; i < tally.times_s.size(); ++i)
      series[s].points.emplace_back(tally.times_s[i], tally.frames_mm[s][i]);
  }
  write_plot(folder / (clip.name + ".svg"), "seconds", "RMS error, mm", series);
  write_line_up(folder / (clip.name + ".png"), tally.worst, captions);
}

/// The floor under every strategy: the error of a frame's own reconstruction.
void print_capture_errors(const PoseClips& clips) {
  std::vector<float> frames_mm;
  std::vector<float> points_mm;
  for (const auto& clip : clips) {
    for (const auto& [frame, snapshot] : clip->snapshots) {
      if (frame % 30 != 0) continue;
      const std::vector<float> distances =
          TrueSurface(clip->truth(frame))
              .distances_mm(snapshot.stage(StageSnapshot::kStoredVoxelM));
      frames_mm.push_back(root_mean_square(distances));
      points_mm.insert(points_mm.end(), distances.begin(), distances.end());
    }
  }
  fmt::print(
      "The full meshes themselves, one a second: {:.1f} and {:.1f}; of the points, {:.1f}.\n",
      mean_of_all(frames_mm), quantile(frames_mm, 0.95), quantile(points_mm, 0.95));
}

void compare_strategies(const PoseClips& clips, const PoseSetup& setup) {
  const std::vector<ErrorTally> tallies = measure_clips(clips, {"2 s"}, setup.every);
  print_error_heading("a mesh every 2 s");
  fmt::print("{:>10}\n", "touching");
  ErrorTally all;
  for (std::size_t c = 0; c < clips.size(); ++c) {
    const auto touching = std::ranges::count_if(clips[c]->snapshots, [](const auto& one) {
      return RigidMesh(one.second, StageSnapshot::kScoredVoxelM).has_welds;
    });
    tallies[c].print(clips[c]->name);
    fmt::print("{:>5} of {}\n", touching, clips[c]->snapshots.size());
    draw_errors(*clips[c], tallies[c], setup.folder);
    all.add(tallies[c]);
  }
  all.print("all");
  fmt::print("\n{:<50}", "all, 95th percentile of the points");
  for (const std::vector<float>& points : all.points_mm)
    fmt::print("{:>15.1f}", quantile(points, 0.95));
  fmt::print("\nA skeleton takes a median of {} bytes, and at most {}. {} frames were held.\n",
             median(all.pose_bytes), std::ranges::max(all.pose_bytes), all.held_frames);
  print_capture_errors(clips);
}

void vary_supply(const PoseClips& clips, const PoseSetup& setup) {
  std::vector<MeshSupply> supplies = {
      {"every 1 s", 1'000'000},   {"every 2 s", 2'000'000},         {"every 4 s", 4'000'000},
      {"1 Mbit/s", 660'000, 1e6}, {"256 kbit/s", 2'000'000, 256e3}, {"56 kbit/s", 2'000'000, 56e3}};
  if (setup.is_quick) supplies = {supplies[0], supplies[3]};
  print_error_heading("meshes");
  fmt::print("\n");
  std::vector<PlotSeries> series;
  for (const std::string_view name : kStrategyNames) series.push_back({std::string(name), {}});
  for (const MeshSupply& supply : supplies) {
    ErrorTally all;
    for (const ErrorTally& one : measure_clips(clips, supply, std::max(setup.every, 10)))
      all.add(one);
    all.print(supply.name);
    fmt::print("\n");
    for (std::size_t s = 0; s < kStrategies && !supply.bit_rate; ++s) {
      series[s].points.emplace_back(static_cast<float>(supply.interval_us) / 1e6F,
                                    quantile(all.frames_mm[s], 0.95));
    }
  }
  write_plot(setup.folder / "supply.svg", "seconds between meshes", "95th percentile, mm", series);
}

/// Spearman's, of values without ties.
float rank_correlation(std::span<const float> a, std::span<const float> b) {
  const auto rank = [](std::span<const float> all, std::size_t i) {
    return static_cast<float>(std::ranges::count_if(all, [&](float v) { return v < all[i]; }));
  };
  float squares = 0;
  for (std::size_t i = 0; i < a.size(); ++i) squares += std::pow(rank(a, i) - rank(b, i), 2.0F);
  const auto n = static_cast<float>(a.size());
  return 1 - 6 * squares / (n * (n * n - 1));
}

struct RankTally {
  /// For each target pose: with the paper's rigging, and with ours.
  std::vector<float> rigid;
  std::vector<float> rigged;
  /// The score, and our error.
  std::vector<Eigen::Vector2f> pairs;
};

RankTally rank_candidates(const PoseClip& clip) {
  constexpr std::size_t kCandidates = 8;
  std::vector<RigidMesh> rigids;
  std::vector<Asset> assets;
  const std::size_t count = std::min(kCandidates, clip.snapshots.size());
  for (std::size_t i = 0; i < count; ++i) {
    const auto& [frame, snapshot] = *std::next(
        clip.snapshots.begin(), static_cast<std::ptrdiff_t>(i * clip.snapshots.size() / count));
    rigids.emplace_back(snapshot, StageSnapshot::kScoredVoxelM);
    assets.push_back(stored_asset_of(snapshot));
  }
  RankTally tally;
  for (int frame = 5; frame < std::ssize(clip.bodies) && count > 1; frame += 20) {
    if (clip.bodies[frame].empty()) continue;
    const TrackedBody& body = clip.bodies[frame][0];
    const TrueSurface truth(clip.truth(frame));
    std::vector<float> scores;
    std::vector<float> rigid_mm;
    std::vector<float> rigged_mm;
    for (std::size_t i = 0; i < count; ++i) {
      scores.push_back(distortion_score(rigids[i].seams, bone_frames(body.physique, body.pose),
                                        default_region_weights()));
      rigid_mm.push_back(root_mean_square(truth.distances_mm(rigids[i].posed(body))));
      rigged_mm.push_back(root_mean_square(truth.distances_mm(posed_asset(assets[i], body))));
      tally.pairs.emplace_back(scores[i], rigged_mm[i]);
    }
    tally.rigid.push_back(rank_correlation(scores, rigid_mm));
    tally.rigged.push_back(rank_correlation(scores, rigged_mm));
  }
  return tally;
}

void correlate_ranks(const PoseClips& clips, const PoseSetup& setup) {
  std::vector<RankTally> tallies(clips.size());
  default_executor().for_each(clips.size(),
                              [&](std::size_t c) { tallies[c] = rank_candidates(*clips[c]); });
  fmt::print(
      "\nRank correlation of score and true error among a clip's candidates, as a mean over "
      "target poses\n{:<36}{:>8}{:>8}{:>10}\n",
      "clip", "targets", "rigid", "our rig");
  RankTally all;
  const auto print = [](std::string_view name, const RankTally& tally) {
    fmt::print("{:<36}{:>8}{:>8.2f}{:>10.2f}\n", name, tally.rigid.size(), mean_of_all(tally.rigid),
               mean_of_all(tally.rigged));
  };
  for (std::size_t c = 0; c < clips.size(); ++c) {
    print(clips[c]->name, tallies[c]);
    std::ranges::copy(tallies[c].rigid, std::back_inserter(all.rigid));
    std::ranges::copy(tallies[c].rigged, std::back_inserter(all.rigged));
    std::ranges::copy(tallies[c].pairs, std::back_inserter(all.pairs));
  }
  print("all", all);
  write_plot(setup.folder / "ranks.svg", "distortion score", "RMS error, mm",
             std::array{PlotSeries{"our rig", all.pairs, false}});
}

/// The first character's meshes and skeletons, over all of its clips.
struct PoseLibrary {
  std::vector<const StageSnapshot*> snapshots;
  std::vector<PoseRepository::Entry> entries;
  std::vector<TrackedBody> targets;

  explicit PoseLibrary(const PoseClips& clips) {
    for (const auto& clip : std::span(clips).first((clips.size() + 1) / 2)) {
      for (const auto& [frame, snapshot] : clip->snapshots) {
        const TrackedBody& body = snapshot.bodies[0];
        snapshots.push_back(&snapshot);
        entries.push_back({std::to_string(entries.size()),
                           RigidMesh(snapshot, StageSnapshot::kScoredVoxelM).seams,
                           bone_frames(body.physique, body.pose)});
      }
      for (const std::vector<TrackedBody>& bodies : clip->bodies) {
        if (!bodies.empty()) targets.emplace_back(bodies[0]).person = 0;
      }
    }
  }

  /// Evenly spread, and some twice if there are too few. Its order and threshold are those after
  /// all the targets.
  [[nodiscard]] PoseRepository repository(std::size_t count) const {
    PoseRepository result({.search = PoseSearch::kThreshold, .equal_threshold = 0});
    for (std::size_t i = 0; i < count; ++i) {
      PoseRepository::Entry entry = entries[i * entries.size() / count];
      entry.name += fmt::format(" {}", i);
      result.add(std::move(entry));
    }
    for (const TrackedBody& body : targets) result.choose(bone_frames(body.physique, body.pose));
    return result;
  }

  [[nodiscard]] Mesh posed(const PoseRepository::Choice& choice, const TrackedBody& body) const {
    return posed_asset(stored_asset_of(*snapshots[std::stoul(choice.name)]), body);
  }
};

void time_searches(const PoseLibrary& library, const PoseSetup& setup) {
  fmt::print("\nOne search, in ms of processor time\n{:>7}{:>12}{:>12}{:>14}\n", "meshes",
             "exhaustive", "threshold", "meshes tried");
  std::array<PlotSeries, 2> series = {{{"exhaustive", {}}, {"threshold", {}}}};
  for (const std::size_t count : {10, 25, 50, 100, 200}) {
    const PoseRepository repository = library.repository(count);
    const auto targets = static_cast<double>(library.targets.size());
    double tried = 0;
    fmt::print("{:>7}", count);
    for (std::size_t s = 0; s < series.size(); ++s) {
      tried = 0;
      const double start_ms = cpu_ms();
      for (const TrackedBody& body : library.targets) {
        tried += static_cast<double>(
            repository
                .search(bone_frames(body.physique, body.pose),
                        s == 0 ? PoseSearch::kExhaustive : PoseSearch::kThreshold)
                ->tried);
      }
      const double search_ms = (cpu_ms() - start_ms) / targets;
      series[s].points.emplace_back(count, search_ms);
      fmt::print("{:>12.3f}", search_ms);
    }
    fmt::print("{:>14.1f}\n", tried / targets);
  }
  write_plot(setup.folder / "searches.svg", "stored meshes", "one search, ms", series);
}

/// It takes both characters to have 200 meshes that differ. The same stream is written as a file,
/// for timing the browser.
void time_receiver(const PoseClips& clips, const PoseLibrary& library, const PoseSetup& setup) {
  PoseReceiver receiver;
  TmvWriter writer(setup.folder / "searches.tmv");
  writer.add(write_performer_message(1, {"searches"}));
  for (const auto& clip : clips) {
    for (const auto& [frame, snapshot] : clip->snapshots) {
      if (receiver.held().size() == RepositoryOptions().most_meshes) break;
      const Asset asset = stored_asset_of(snapshot);
      ok_or_throw(receiver.add_mesh(asset), clip->name);
      for (const std::string& piece : write_asset_messages(1, asset, 0, Track::kNamedAsset))
        writer.add(piece);
    }
  }
  std::vector<float> times_ms;
  std::size_t vertices = 0;
  for (int number = 0; const TrackedBody& body : library.targets) {
    const std::int64_t time_us = std::int64_t{33'333} * number;
    writer.add(
        write_pose_message({&body, 1}, {.sender = 1, .number = number++, .timestamp_us = time_us}));
    const double start_ms = cpu_ms();
    const std::span<const PoseFigure> figures = receiver.show({&body, 1}, time_us);
    times_ms.push_back(static_cast<float>(cpu_ms() - start_ms));
    if (!figures.empty()) vertices = figures[0].shown.positions.size();
  }
  writer.commit();
  fmt::print(
      "Choosing among {} meshes and skinning {} vertices: a mean of {:.2f} ms, {:.2f} at the "
      "99th percentile and at most {:.2f}, switches included.\n",
      receiver.held().size(), vertices, mean_of_all(times_ms), quantile(times_ms, 0.99),
      std::ranges::max(times_ms));
}

void compare_searches(const PoseLibrary& library, const PoseSetup& setup) {
  const PoseRepository repository =
      library.repository(std::min<std::size_t>(100, library.entries.size()));
  const auto search = [&](const TrackedBody& body, PoseSearch how) {
    return *repository.search(bone_frames(body.physique, body.pose), how);
  };
  std::vector<float> gaps;
  for (const TrackedBody& body : library.targets) {
    gaps.push_back(search(body, PoseSearch::kThreshold).score -
                   search(body, PoseSearch::kExhaustive).score);
  }
  fmt::print(
      "Among {} meshes the threshold settles at {:.2f}. Its search scores worse than the "
      "exhaustive one by a mean of {:.3f}, and by at most {:.3f}.\n",
      repository.entries().size(), repository.threshold(), mean_of_all(gaps),
      std::ranges::max(gaps));
  const TrackedBody& body = library.targets[std::ranges::max_element(gaps) - gaps.begin()];
  const PoseRepository::Choice best = search(body, PoseSearch::kExhaustive);
  const PoseRepository::Choice first = search(body, PoseSearch::kThreshold);
  write_line_up(setup.folder / "widest-gap.png",
                {library.posed(best, body), library.posed(first, body)},
                std::array{fmt::format("exhaustive {:.2f}", best.score),
                           fmt::format("threshold {:.2f}", first.score)});
}

/// One pose from meshes of rising scores, as the paper rigs them and as we do.
void draw_gallery(const PoseLibrary& library, const PoseSetup& setup) {
  const TrackedBody& body = library.targets[2 * library.targets.size() / 3];
  std::vector<PoseRepository::Choice> choices;
  for (const PoseRepository::Entry& entry : library.entries) {
    choices.push_back(
        {entry.name, distortion_score(entry.seams, bone_frames(body.physique, body.pose),
                                      equal_region_weights())});
  }
  std::ranges::sort(choices, {}, &PoseRepository::Choice::score);
  std::vector<Mesh> rigid;
  std::vector<Mesh> rigged;
  std::vector<std::string> captions;
  for (const double share : {0.0, 0.05, 0.3, 0.7, 1.0}) {
    const auto& choice = choices[std::lround(share * static_cast<double>(choices.size() - 1))];
    rigid.push_back(RigidMesh(*library.snapshots[std::stoul(choice.name)]).posed(body));
    rigged.push_back(library.posed(choice, body));
    captions.push_back(fmt::format("score {:.2f}", choice.score));
  }
  write_line_up(setup.folder / "gallery-rigid.png", rigid, captions);
  write_line_up(setup.folder / "gallery.png", rigged, captions);
}

PoseSetup parse_pose_setup(std::span<char*> arguments) {
  const std::set<std::string> all = {"errors", "supply", "ranks", "searches"};
  PoseSetup setup;
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    const std::string word = arguments[i];
    const bool has_value = i + 1 < arguments.size();
    if (word == "--quick") {
      setup.is_quick = true;
      setup.every = 6;
    } else if (word == "--every" && has_value) {
      setup.every = std::max(std::stoi(arguments[++i]), 1);
    } else if (word == "--clip" && has_value) {
      setup.clip = arguments[++i];
    } else if (all.contains(word)) {
      setup.experiments.insert(word);
    } else if (!std::filesystem::is_directory(word)) {
      // scripts/bench gives every benchmark its takes.
      throw InputError("\"{}\" is neither an option nor an experiment.", word);
    }
  }
  if (setup.experiments.empty()) setup.experiments = all;
  return setup;
}

void run_pose_experiments(const PoseSetup& setup) {
  const PoseClips clips = load_clips(setup);
  if (setup.experiments.contains("errors")) compare_strategies(clips, setup);
  if (setup.experiments.contains("supply")) vary_supply(clips, setup);
  if (setup.experiments.contains("ranks")) correlate_ranks(clips, setup);
  if (setup.experiments.contains("searches")) {
    const PoseLibrary library(clips);
    time_searches(library, setup);
    time_receiver(clips, library, setup);
    compare_searches(library, setup);
    draw_gallery(library, setup);
  }
  fmt::print("\nThe plots and pictures are in {}.\n", setup.folder.string());
}

}  // namespace

}  // namespace telemesh::bench

int main(int argc, char** argv) {
  try {
    telemesh::bench::run_pose_experiments(telemesh::bench::parse_pose_setup({argv, argv + argc}));
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", error.what());
    return 1;
  }
}
