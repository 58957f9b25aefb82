#include "telemesh/io/take.h"

#include <algorithm>
#include <array>
#include <utility>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"
#include "telemesh/io/shoot_folder.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

NumberedFiles list_images(const std::filesystem::path& camera_folder, std::string_view name) {
  // JPEG depth is listed too, so that it is refused by name and not overlooked.
  constexpr std::array<std::string_view, 4> kExtensions = {".png", ".jpg", ".jpeg", ".webp"};
  const std::optional<std::filesystem::path> folder = find_entry(camera_folder, name);
  return folder ? NumberedFiles(*folder, kExtensions) : NumberedFiles();
}

template <typename Pixel>
using Decoder = Result<Image<Pixel>> (*)(std::string_view, Image<Pixel>);

template <typename Pixel>
void read_image(const std::filesystem::path& path, Decoder<Pixel> decode, const Camera& camera,
                const Lens& lens, std::string_view advice, Image<Pixel>& image) {
  std::error_code error;
  if (!std::filesystem::exists(path, error) && !error) {
    throw InputError("{} is missing.\nCopy it again, or leave the frame out with --frames.",
                     path.string());
  }
  Result<Image<Pixel>> decoded = decode(read_file(path), std::exchange(image, {}));
  if (!decoded) throw InputError("{} {}.", path.string(), decoded.error().message);
  image = *std::move(decoded);
  if (image.width() != lens.width || image.height() != lens.height) {
    throw InputError("{} is {}x{}, but rig.json gives {} {}x{}.\n{}", path.string(), image.width(),
                     image.height(), camera.name, lens.width, lens.height, advice);
  }
}

constexpr std::string_view kDepthSizeAdvice = "Was the rig calibrated in another depth mode?";

}  // namespace

bool is_take(const std::filesystem::path& path) {
  return find_entry(path, "rig.json") || to_lower(path.filename().string()) == "rig.json";
}

CameraFolder::CameraFolder(const std::filesystem::path& take, Camera camera)
    : camera_(std::move(camera)) {
  const std::optional<std::filesystem::path> folder = find_entry(take, camera_.name);
  if (!folder) {
    refuse_shoot(take);
    throw InputError(
        "{} is missing, but rig.json lists that camera.\nRestore the folder, or choose the other "
        "cameras with --cameras.",
        (take / camera_.name).string());
  }
  depth_ = list_images(*folder, "depth");
  color_ = list_images(*folder, "color");
  mask_ = list_images(*folder, "mask");
  for (const NumberedFiles* files : {&depth_, &color_, &mask_}) {
    std::vector<int> merged;
    std::ranges::set_union(numbers_, files->numbers(), std::back_inserter(merged));
    numbers_ = std::move(merged);
  }
  if (depth_.empty() && (mask_.empty() || find_entry(*folder, "depth"))) {
    throw InputError("{} is missing: {} has no depth images.\nName them by frame number.",
                     (*folder / "depth/000000.png").string(), camera_.name);
  }
  background_ = find_entry(*folder, "background.png");
  sound_ = find_entry(*folder, "audio.wav");
  if (const auto path = find_entry(*folder, "timestamps.csv")) times_ = read_timestamps(*path);
  if (const auto path = find_entry(*folder, "no_color.csv")) colorless_ = read_timestamps(*path);
}

bool CameraFolder::dropped(int number) const {
  return has_timestamps() && !std::ranges::binary_search(times_, number, {}, &FrameTime::frame) &&
         !std::ranges::binary_search(frame_numbers(), number);
}

std::int64_t CameraFolder::timestamp_us(int number) const {
  if (times_.empty()) return default_timestamp_us(number);
  const auto after = std::ranges::upper_bound(times_, number, {}, &FrameTime::frame);
  const FrameTime& nearest = after == times_.begin() ? *after : *(after - 1);
  const std::int64_t period_us = times_.size() < 2
                                     ? default_timestamp_us(1)
                                     : (times_.back().timestamp_us - times_[0].timestamp_us) /
                                           (times_.back().frame - times_[0].frame);
  // A frame that the camera missed must still come before its next one.
  const std::int64_t step_us =
      after == times_.begin() || after == times_.end()
          ? period_us
          : std::min(period_us,
                     (after->timestamp_us - nearest.timestamp_us) / (after->frame - nearest.frame));
  return nearest.timestamp_us + step_us * (number - nearest.frame);
}

void CameraFolder::read(int number, CameraFrame& frame) const {
  frame.timestamp_us = timestamp_us(number);
  const auto read_if_present = [&](const NumberedFiles& files, auto decode, const Lens& lens,
                                   std::string_view advice, auto& image) {
    if (files.empty() || dropped(number)) {
      image.resize(0, 0);
    } else {
      read_image(files.path_of(number), decode, camera_, lens, advice, image);
    }
  };
  read_if_present(depth_, decode_depth, camera_.depth, kDepthSizeAdvice, frame.depth);
  read_if_present(mask_, decode_mask, camera_.depth, "Masks lie on the depth image's pixels.",
                  frame.mask);
  if (std::ranges::binary_search(colorless_, number, {}, &FrameTime::frame)) {
    frame.color.resize(0, 0);
    return;
  }
  read_if_present(color_, decode_color, camera_.color_lens(),
                  camera_.color ? "Was the rig calibrated in another colour mode?"
                                : "Colour that is not registered to depth needs a \"color\" lens.",
                  frame.color);
}

DepthImage CameraFolder::read_background() const {
  DepthImage image;
  if (background_) {
    read_image(*background_, decode_depth, camera_, camera_.depth, kDepthSizeAdvice, image);
  }
  return image;
}

Take open_take(const std::filesystem::path& path) {
  require_existing(path);
  refuse_shoot(path);
  if (!is_take(path)) {
    throw InputError(
        "{} is not a take: it has no rig.json.\nGive the folder that holds rig.json and a folder "
        "for each camera.",
        path.string());
  }
  Take take;
  take.rig_path = find_entry(path, "rig.json").value_or(path);
  take.folder = take.rig_path.has_parent_path() ? take.rig_path.parent_path() : ".";
  take.rig = read_rig(take.rig_path);
  return take;
}

}  // namespace telemesh
