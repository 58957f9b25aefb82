#include "telemesh/io/take_writer.h"

#include <algorithm>

#include "telemesh/core/input_error.h"
#include "telemesh/io/output_file.h"
#include "telemesh/io/take.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {

TakeWriter::TakeWriter(const std::filesystem::path& folder, Rig rig, bool overwrite)
    : folder_(std::filesystem::weakly_canonical(std::filesystem::absolute(folder))),
      rig_(std::move(rig)),
      times_(rig_.cameras.size()) {
  if (!folder_.has_filename()) folder_ = folder_.parent_path();
  const bool is_folder = std::filesystem::is_directory(folder_);
  if (std::filesystem::exists(folder_) && !(is_folder && std::filesystem::is_empty(folder_))) {
    if (!is_folder || !is_take(folder_)) {
      throw InputError("{} exists and is not a take. Choose another name.", folder.string());
    }
    if (!overwrite) {
      throw InputError("{} is already a take. Choose another name, or add --overwrite.",
                       folder.string());
    }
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
