#include "telemesh/io/take_writer.h"

#include <algorithm>

#include "telemesh/core/input_error.h"
#include "telemesh/core/text.h"
#include "telemesh/io/files.h"
#include "telemesh/io/folder_lock.h"
#include "telemesh/io/output_file.h"
#include "telemesh/io/shoot_folder.h"
#include "telemesh/io/take.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

/// Whether a file, given by its path inside a take, is a recording or marks another take.
bool outlives_its_take(const std::filesystem::path& file) {
  const std::string extension = extension_of(file);
  const std::string name = to_lower(file.filename().string());
  return extension == ".mkv" || extension == ".bag" || extension == ".oni" || extension == ".tmv" ||
         name == "take.json" ||
         (name == "rig.json" && file.has_parent_path() && file.parent_path() != "truth");
}

/// Throws InputError unless the place is free, or has a take that is nothing more than that.
void check_replaceable(const std::filesystem::path& folder) {
  if (!std::filesystem::exists(folder)) return;
  const bool is_folder = std::filesystem::is_directory(folder);
  if (is_shoot(folder)) {
    throw InputError("{} is a shoot, which is never replaced. Choose another name.",
                     folder.string());
  }
  if (!is_folder || !(is_take(folder) || std::filesystem::is_empty(folder))) {
    throw InputError("{} exists and is not a take. Choose another name.", folder.string());
  }
  const FolderLock lock(folder);
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    // Removing a link leaves what it points to.
    if (entry.is_symlink()) continue;
    if (entry.is_directory()) {
      const FolderLock inner_lock(entry.path());
    } else if (outlives_its_take(entry.path().lexically_relative(folder))) {
      throw InputError(
          "{} holds recordings or another take, so it is not replaced: {}.\nChoose another name.",
          folder.string(), entry.path().string());
    }
  }
}

}  // namespace

TakeWriter::TakeWriter(const std::filesystem::path& folder, Rig rig, bool overwrite)
    : folder_(real_path(folder)), rig_(std::move(rig)), times_(rig_.cameras.size()) {
  if (!folder_.has_filename()) folder_ = folder_.parent_path();
  check_replaceable(folder_);
  if (!overwrite && is_take(folder_) && std::filesystem::exists(folder_)) {
    throw InputError("{} is already a take. Choose another name, or add --overwrite.",
                     folder_.string());
  }
  temporary_ = temporary_name_for(folder_);
}

TakeWriter::~TakeWriter() {
  std::error_code ignored;
  std::filesystem::remove_all(temporary_, ignored);
}

void TakeWriter::write_frame(std::size_t camera, int number, const CameraFrame& frame) {
  const std::string& name = rig_.cameras.at(camera).name;
  if (!frame.depth.empty()) {
    write_extra(fmt::format("{}/depth/{:06}.png", name, number), encode_png(frame.depth));
  }
  if (!frame.mask.empty()) {
    write_extra(fmt::format("{}/mask/{:06}.png", name, number), encode_png(frame.mask));
  }
  if (!frame.color.empty()) {
    write_extra(fmt::format("{}/color/{:06}.jpg", name, number), encode_jpeg(frame.color));
  }
  if (frame.depth.empty() && frame.mask.empty()) return;
  const std::scoped_lock lock(times_mutex_);
  times_[camera].push_back({number, frame.timestamp_us});
}

void TakeWriter::write_background(std::size_t camera, const DepthImage& depth) {
  write_extra(rig_.cameras.at(camera).name + "/background.png", encode_png(depth));
}

void TakeWriter::write_extra(const std::filesystem::path& relative_path, std::string_view bytes) {
  try {
    write_file(temporary_ / relative_path, bytes);
  } catch (const InputError& error) {
    // The user knows the take by the name that it was going to have.
    const std::string_view message = error.what();
    throw InputError("{}{}", folder_.string(), message.substr(temporary_.string().size()));
  }
}

void TakeWriter::commit() {
  for (std::size_t camera = 0; camera < times_.size(); ++camera) {
    std::ranges::sort(times_[camera], {}, &FrameTime::frame);
    write_extra(rig_.cameras[camera].name + "/timestamps.csv", format_timestamps(times_[camera]));
  }
  write_extra("rig.json", format_rig(rig_));

  // A master may have taken the folder while the frames were written.
  check_replaceable(folder_);
  const std::filesystem::path replaced = temporary_name_for(folder_);
  std::error_code error;
  if (std::filesystem::exists(folder_)) std::filesystem::rename(folder_, replaced, error);
  if (!error) std::filesystem::rename(temporary_, folder_, error);
  if (error) {
    std::error_code ignored;
    std::filesystem::rename(replaced, folder_, ignored);
    throw InputError("{} cannot be written: {}.", folder_.string(), error.message());
  }
  temporary_ = replaced;
}

}  // namespace telemesh
