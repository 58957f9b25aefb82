#pragma once

#include <deque>
#include <map>

#include "telemesh/animation/drawable_model.h"
#include "telemesh/playback/spectral_object.h"

namespace telemesh {

/// Turns one sender's spectral messages and assets into something to draw, at any time and with any
/// share of its vertices. It knows no clock. All of it is safe on untrusted bytes.
class SpectralReceiver {
 public:
  /// A frame that is late is guessed at for no longer than this, nor than frames are apart.
  static constexpr std::int64_t kLongestGuessUs = 100'000;

  /// Takes the messages of a group in order. `now_us` is on any steady clock.
  Status add(const Message& message, std::int64_t now_us);

  /// The assets that the newest frame's object is made of, as far as they are known, the most
  /// useful first.
  [[nodiscard]] std::vector<std::string> assets() const;
  /// Whether add_asset() is waiting for it. It takes no images.
  [[nodiscard]] bool lacks(const std::string& name) const;
  Status add_asset(const std::string& name, std::string bytes);

  /// The sender's time to show at `now_us` of a live stream: late enough to have a frame on either
  /// side.
  [[nodiscard]] std::int64_t live_time_us(std::int64_t now_us) const;

  struct Picture {
    /// With split seams. Its images have no bytes.
    Model model;
    std::vector<MaterialRun> runs;
    /// Of the last frame that is not after that time.
    MessageHeader header;
    /// Whether a later time would look otherwise, with the frames that are here.
    bool is_moving = false;
    /// Before the seams were split.
    std::size_t vertices = 0;
  };

  /// Null before a frame and the head have come. A held frame gets all vertices that are here. It
  /// is valid until the next call.
  const Picture* show(std::int64_t time_us, double share);

  /// Null before the head has come.
  [[nodiscard]] const SpectralHead* head() const { return object_ ? &object_->head() : nullptr; }

 private:
  struct Arrival {
    MessageHeader header;
    SpectralFrame frame;
    std::int64_t came_us;
  };

  SpectralPose pose_at(std::int64_t time_us);
  void prepare_level(std::size_t count);

  SpectralDecoder decoder_;
  std::deque<Arrival> frames_;
  std::unique_ptr<SpectralObject> object_;
  /// By name. Those that the object is done with are empty.
  std::map<std::string, std::string> parts_;
  Picture picture_;
  /// Of the level on show: its triangles with closed seams, and which vertex each drawn one is.
  std::vector<Triangle> triangles_;
  std::vector<std::uint32_t> sources_;
  std::vector<Eigen::Vector3f> positions_;
};

}  // namespace telemesh
