#include "telemesh/pipelines/deforming_input.h"

#include <numeric>

#include "telemesh/animation/drawable_model.h"
#include "telemesh/capture/open_frames.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"
#include "telemesh/io/harmonics_cache.h"

namespace telemesh {
namespace {

/// Those that are apart in this frame are twins no more.
void part_twins(std::span<const Eigen::Vector3f> positions, std::vector<std::uint32_t>& twins) {
  std::map<std::tuple<std::uint32_t, float, float, float>, std::uint32_t> parted;
  for (std::uint32_t v = 0; v < twins.size(); ++v) {
    const Eigen::Vector3f& place = positions[v];
    if (place != positions[twins[v]])
      twins[v] = parted.try_emplace({twins[v], place.x(), place.y(), place.z()}, v).first->second;
  }
}

std::string shell_word(const std::filesystem::path& path) {
  const std::string text = path.string();
  if (std::ranges::all_of(text, [](unsigned char c) {
        return std::isalnum(c) != 0 ||
               std::string_view("/._-%+").find(static_cast<char>(c)) != std::string_view::npos;
      }))
    return text;
  return fmt::format("'{}'", fmt::join(split(text, '\''), "'\\''"));
}

}  // namespace

DeformingInput::DeformingInput(DeformingChoice choice, Executor& executor, Progress& progress)
    : choice_(std::move(choice)), progress_(&progress) {
  if (has_frames(path())) {
    throw InputError(
        "{} is a take, whose meshes share no connectivity.\nUse: telemesh convert {} --codec pose "
        "-o OUT.tmv",
        path().string(), shell_word(path()));
  }
  choose_animation();
  if (!animated_) {
    frames_ =
        std::make_unique<MeshInput>(path(), executor, progress, PaintOptions(), choice_.reading);
    numbers_.assign(frames_->frame_numbers().begin(), frames_->frame_numbers().end());
  }
  numbers_ = choice_.frames.select(numbers_, path().string());

  Model rest;
  if (choice_.rest.empty()) {
    rest = read(numbers_[0], true);
  } else {
    std::vector<std::string> warnings;
    rest = read_model(choice_.rest, warnings, choice_.reading);
    stand_at_rest(rest);
    warn_once(warnings);
  }
  std::vector<std::uint32_t> twins = first_in_same_place(rest.positions);
  const std::vector<int> sampled = spread_sample(numbers_, 16);
  std::vector<std::vector<Eigen::Vector3f>> shapes;
  for (std::size_t i = 0; i < numbers_.size(); ++i) {
    progress.advance("reading", i, numbers_.size());
    const Model frame = read(numbers_[i]);
    check_connectivity(rest, frame, numbers_[i]);
    part_twins(frame.positions, twins);
    if (std::ranges::binary_search(sampled, numbers_[i])) shapes.push_back(frame.positions);
  }
  rest_.emplace(std::move(rest), twins, (choice_.rest.empty() ? path() : choice_.rest).string(),
                executor, shapes);
}

void DeformingInput::choose_animation() {
  const std::string extension = extension_of(path());
  std::vector<ModelAnimation> all;
  if ((extension == ".glb" || extension == ".gltf" || extension == ".vrm") &&
      !NamePattern::parse(path())) {
    animated_ = std::make_unique<ModelFile>(path(), choice_.reading);
    all = animated_->animations();
  }
  std::vector<std::string> names;
  names.reserve(all.size());
  for (const ModelAnimation& one : all) names.push_back(printable(one.name, 80));
  if (!choice_.animation.empty()) {
    animation_ = static_cast<std::size_t>(
        std::ranges::find(all, choice_.animation, &ModelAnimation::name) - all.begin());
    if (animation_ == all.size())
      animation_ = static_cast<std::size_t>(parse_integer(choice_.animation).value_or(-1));
    if (animation_ >= all.size()) {
      throw InputError("{} has no animation \"{}\".\n{}", path().string(), choice_.animation,
                       all.empty() ? "Leave out --animation."
                                   : fmt::format("It has {}.", fmt::join(names, ", ")));
    }
  } else if (all.size() > 1) {
    progress_->note(
        fmt::format("Of its animations ({}), this is the first. --animation picks another.",
                    fmt::join(names, ", ")));
  }
  if (all.empty()) return animated_.reset();
  const double last =
      std::round(all[animation_].duration_s * choice_.frames_per_second.value_or(30));
  if (last > 1e6)
    throw InputError("{}: its animation lasts {:g} s, which is too long.\nExport a part of it.",
                     path().string(), all[animation_].duration_s);
  numbers_.resize(static_cast<std::size_t>(last) + 1);
  std::iota(numbers_.begin(), numbers_.end(), 0);
}

std::int64_t DeformingInput::timestamp_us(int number) const {
  if (frames_ && !choice_.frames_per_second) return frames_->timestamp_us(number);
  return std::llround(number * 1e6 / choice_.frames_per_second.value_or(30));
}

void DeformingInput::warn_once(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) {
    if (warned_.insert(warning).second) progress_->warn(warning);
  }
}

Model DeformingInput::read(int number, bool with_images) {
  std::vector<std::string> warnings;
  Model model =
      frames_ ? frames_->read_model(number)
              : animated_->read_at(animation_, static_cast<double>(timestamp_us(number)) / 1e6,
                                   with_images, warnings);
  warn_once(warnings);
  stand_at_rest(model);
  return model;
}

void DeformingInput::check_connectivity(const Model& rest, const Model& frame, int number) const {
  if (frame.positions.size() == rest.positions.size() && frame.triangles == rest.triangles) return;
  std::string how =
      fmt::format("it has {} vertices and {} triangles, and not {} and {}", frame.positions.size(),
                  frame.triangles.size(), rest.positions.size(), rest.triangles.size());
  if (frame.positions.size() == rest.positions.size() &&
      frame.triangles.size() == rest.triangles.size())
    how = fmt::format(
        "its triangle {} has other vertices",
        std::ranges::mismatch(frame.triangles, rest.triangles).in1 - frame.triangles.begin());
  throw InputError(
      "{}: frame {} has another connectivity than {}: {}.\n{}", path().string(), number,
      choice_.rest.empty() ? fmt::format("frame {}", numbers_[0]) : choice_.rest.string(), how,
      number == numbers_[0]
          ? "Give a rest shape with the frames' own vertices and faces, or leave out --rest."
          : fmt::format("Such a sequence is coded frame by frame: telemesh convert {} -o OUT.tmv",
                        shell_word(path())));
}

SpectralRest& DeformingInput::rest_for(const SpectralOptions& options) {
  progress_->advance("solving", 0, 0);
  rest_->solve(rest_->harmonics_for(options),
               [&](const Mesh& mesh, int count, std::span<const VertexTie> ties) {
                 return value_or_throw(HarmonicsCache().solve(mesh, count, rest_->executor(), ties),
                                       rest_->where());
               });
  return *rest_;
}

}  // namespace telemesh
