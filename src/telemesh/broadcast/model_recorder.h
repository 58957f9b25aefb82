#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>

#include "telemesh/broadcast/sound_broadcaster.h"
#include "telemesh/codec/model_codec.h"
#include "telemesh/codec/model_frame.h"
#include "telemesh/io/tmv_writer.h"

namespace telemesh {

/// Writes models as the frames of a .tmv. One model makes the smallest file there can be: it has no
/// performer's message. An image that two frames in a row have is stored once. Failures are
/// InputErrors.
class ModelRecorder {
 public:
  /// `name` is the performer's. A sequence stands on the floor by `coding.bounds`, or else by its
  /// first frame.
  ModelRecorder(const std::filesystem::path& path, ModelCoding coding, std::string name);

  /// Before the first frame. The file's first sample is at `start_us` on the frames' clock.
  void add_sound(const std::filesystem::path& wav, std::int64_t start_us);

  /// Numbers and times must rise. A model is coded when the next one comes.
  void add_frame(Model model, int number, std::int64_t timestamp_us);

  /// After at least one frame.
  void commit();

 private:
  struct Frame {
    Model model;
    MessageHeader header;
  };

  /// `next` is null after the last.
  void write(Frame frame, const Frame* next);
  void introduce(const Frame& first);
  /// Takes the images that other frames have too out of this one, and stores those that are new.
  std::vector<ModelFrame::SharedImage> share_images(Frame& frame, const Frame* next);

  std::string where_;
  TmvWriter writer_;
  ModelCoding coding_;
  std::string name_;
  std::optional<SoundBroadcaster> sound_;
  std::optional<Frame> waiting_;
  std::size_t written_ = 0;
  std::int64_t first_us_ = 0;
  /// The hashes of all images so far, and of those that are assets.
  std::set<std::string> seen_;
  std::set<std::string> stored_;
};

}  // namespace telemesh
