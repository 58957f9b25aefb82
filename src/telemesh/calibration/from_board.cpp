#include "telemesh/calibration/from_board.h"

#include <set>

#include "telemesh/calibration/board_view.h"
#include "telemesh/calibration/procrustes.h"
#include "telemesh/calibration/still_frames.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/statistics.h"

namespace telemesh {
namespace {

constexpr std::size_t kMostBoardFrames = 150;
constexpr std::size_t kLeastSharedCorners = 6;
constexpr std::size_t kLeastSharedInstants = 2;
/// Of each pair's instants, so many are kept whole, to check the result on.
constexpr std::size_t kCheckedInstants = 3;
constexpr double kBoardAgreementM = 0.02;

/// For each instant, each camera's view.
using BoardViews = std::vector<std::vector<std::optional<BoardView>>>;

/// The corners that two cameras both saw at one instant.
struct SharedCorners {
  std::size_t instant = 0;
  std::vector<Eigen::Vector3d> first;
  std::vector<Eigen::Vector3d> second;

  [[nodiscard]] double error_m(const Eigen::Isometry3d& first_from_second) const {
    double sum = 0;
    for (std::size_t i = 0; i < first.size(); ++i) {
      sum += (first_from_second * second[i] - first[i]).norm();
    }
    return sum / static_cast<double>(first.size());
  }
};

struct BoardLink {
  std::array<std::size_t, 2> cameras;
  std::vector<SharedCorners> shared;
  Eigen::Isometry3d first_from_second = Eigen::Isometry3d::Identity();
};

BoardViews view_all_boards(const FrameSource& source, std::span<const int> numbers,
                           const CharucoBoard& board, Executor& executor, Progress& progress) {
  const std::span<const Camera> cameras = source.cameras();
  std::vector<Image<Eigen::Vector2f>> rays(cameras.size());
  executor.for_each(rays.size(),
                    [&](std::size_t c) { rays[c] = make_ray_table(cameras[c].depth); });
  BoardViews views(numbers.size(), std::vector<std::optional<BoardView>>(cameras.size()));
  FrameGroup group;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    progress.advance("finding the board", i, numbers.size());
    source.read(numbers[i], group);
    executor.for_each(cameras.size(), [&](std::size_t c) {
      views[i][c] = view_board(cameras[c], rays[c], group.views[c], board);
    });
  }
  progress.advance("finding the board", numbers.size(), numbers.size());
  return views;
}

/// Says how often each camera sees the board, and how large it is to that camera.
void report_board_views(const FrameSource& source, const BoardViews& views,
                        const CharucoBoard& board, Progress& progress) {
  std::vector<std::string> blind;
  for (std::size_t c = 0; c < source.cameras().size(); ++c) {
    std::vector<double> squares_m;
    for (const auto& instant : views) {
      if (instant[c]) squares_m.push_back(instant[c]->square_m);
    }
    if (squares_m.empty()) {
      blind.push_back(source.cameras()[c].name);
      continue;
    }
    progress.note(fmt::format("{} sees the board in {} of {} frames, with squares of {:.1f} mm.",
                              source.cameras()[c].name, squares_m.size(), views.size(),
                              1000 * median(squares_m)));
  }
  if (blind.empty()) return;
  throw InputError(
      "{}: {} a board of {}x{} squares.\nIt must be in both the colour and the depth images, and "
      "rig.json must have the colour lens. --squares sets another number of squares.",
      source.name(),
      blind.size() == source.cameras().size()
          ? "no camera sees"
          : fmt::format("{} never see{}", fmt::join(blind, ", "), blind.size() == 1 ? "s" : ""),
      board.columns, board.rows);
}

std::vector<SharedCorners> corners_shared_by(const BoardViews& views, std::size_t a,
                                             std::size_t b) {
  std::vector<SharedCorners> list;
  for (std::size_t i = 0; i < views.size(); ++i) {
    if (!views[i][a] || !views[i][b]) continue;
    SharedCorners shared = {i, {}, {}};
    for (std::size_t k = 0; k < views[i][a]->corners.size(); ++k) {
      if (!views[i][a]->corners[k] || !views[i][b]->corners[k]) continue;
      shared.first.push_back(*views[i][a]->corners[k]);
      shared.second.push_back(*views[i][b]->corners[k]);
    }
    if (shared.first.size() >= kLeastSharedCorners) list.push_back(std::move(shared));
  }
  return list;
}

Eigen::Isometry3d pose_of_shared(std::span<const SharedCorners> list) {
  SharedCorners all;
  for (const SharedCorners& shared : list) {
    all.first.insert(all.first.end(), shared.first.begin(), shared.first.end());
    all.second.insert(all.second.end(), shared.second.begin(), shared.second.end());
  }
  return solve_procrustes(all.second, all.first);
}

/// Keeps the instants that agree with the pose of the most typical one.
void settle_link(BoardLink& link) {
  const auto typical_error_m = [&](const Eigen::Isometry3d& pose) {
    std::vector<double> errors;
    for (const SharedCorners& shared : link.shared) errors.push_back(shared.error_m(pose));
    return median(errors);
  };
  std::vector<std::pair<double, Eigen::Isometry3d>> candidates;
  for (const SharedCorners& shared : link.shared) {
    const Eigen::Isometry3d pose = pose_of_shared({&shared, 1});
    candidates.emplace_back(typical_error_m(pose), pose);
  }
  const auto best = std::ranges::min(candidates, {}, [](const auto& one) { return one.first; });
  const double limit_m = std::clamp(2.5 * best.first, 0.003, kBoardAgreementM);
  std::erase_if(link.shared, [&](const auto& one) { return one.error_m(best.second) > limit_m; });
  if (!link.shared.empty()) link.first_from_second = pose_of_shared(link.shared);
}

/// The strongest first.
std::vector<BoardLink> link_by_board(const BoardViews& views, std::size_t camera_count) {
  std::vector<BoardLink> links;
  for (std::size_t a = 0; a < camera_count; ++a) {
    for (std::size_t b = a + 1; b < camera_count; ++b) {
      BoardLink link = {{a, b}, corners_shared_by(views, a, b)};
      if (!link.shared.empty()) settle_link(link);
      if (link.shared.size() >= kLeastSharedInstants) links.push_back(std::move(link));
    }
  }
  std::ranges::stable_sort(links, std::greater(),
                           [](const BoardLink& link) { return link.shared.size(); });
  return links;
}

/// Along a maximum spanning tree.
std::vector<Camera> chain_cameras(const FrameSource& source, std::span<const BoardLink> links) {
  std::vector<Camera> cameras(source.cameras().begin(), source.cameras().end());
  for (Camera& camera : cameras) camera.world_from_depth.reset();
  cameras[links.empty() ? 0 : links.front().cameras[0]].world_from_depth =
      Eigen::Isometry3d::Identity();
  const auto is_halfway = [&](const BoardLink& link) {
    return cameras[link.cameras[0]].world_from_depth.has_value() !=
           cameras[link.cameras[1]].world_from_depth.has_value();
  };
  for (auto link = std::ranges::find_if(links, is_halfway); link != links.end();
       link = std::ranges::find_if(links, is_halfway)) {
    auto& first = cameras[link->cameras[0]].world_from_depth;
    auto& second = cameras[link->cameras[1]].world_from_depth;
    if (first) {
      second = *first * link->first_from_second;
    } else {
      first = *second * link->first_from_second.inverse();
    }
  }
  std::array<std::vector<std::string>, 2> names;
  for (const Camera& camera : cameras)
    names[camera.world_from_depth ? 1 : 0].push_back(camera.name);
  if (names[0].empty()) return cameras;
  throw InputError(
      "{}: the board does not tie {} to {}.\nHold it still, in several places, where two "
      "neighbouring cameras both see its face. The cameras must be synchronised.",
      source.name(), fmt::join(names[0], ", "), fmt::join(names[1], ", "));
}

}  // namespace

FirstGuess guess_from_board(const FrameSource& source, const CharucoBoard& board,
                            Executor& executor, Progress& progress) {
  board.validate();
  const std::vector<int> numbers = spread_frames(source, kMostBoardFrames);
  const BoardViews views = view_all_boards(source, numbers, board, executor, progress);
  report_board_views(source, views, board, progress);
  const std::vector<BoardLink> links = link_by_board(views, source.cameras().size());

  FirstGuess guess;
  guess.cameras = chain_cameras(source, links);
  guess.backgrounds = source.backgrounds();
  std::set<std::size_t> checked;
  for (const BoardLink& link : links) {
    for (const SharedCorners& shared : link.shared) {
      for (std::size_t k = 0; k < shared.first.size(); ++k) {
        guess.ties.push_back({link.cameras, {shared.first[k], shared.second[k]}});
      }
    }
    for (std::size_t k = 0; k < kCheckedInstants; ++k) {
      checked.insert(
          link.shared[(2 * k + 1) * link.shared.size() / (2 * kCheckedInstants)].instant);
    }
  }
  FrameGroup group;
  for (const std::size_t i : checked) {
    source.read(numbers[i], group);
    std::vector<CameraFrame>& frames = guess.instants.emplace_back(guess.cameras.size());
    for (std::size_t c = 0; c < frames.size(); ++c) {
      if (!views[i][c]) continue;
      frames[c] = {group.views[c].timestamp_us, group.views[c].depth, {}, views[i][c]->mask};
    }
  }
  return guess;
}

}  // namespace telemesh
