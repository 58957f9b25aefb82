#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "telemesh/io/recording.h"
#include "telemesh/playback/pose_receiver.h"
#include "telemesh/reconstruction/painter.h"

namespace telemesh {

/// A figure's layer as a closed mesh. `texture` is its decoded image, or null.
Mesh mesh_of_layer(const PoseLayer& layer, const std::shared_ptr<const ColorImage>& texture,
                   Appearance appearance = Appearance::kTexture);

/// Plays a recorded performer's poses as a receiver would. What a frame shows depends on all before
/// it, so it is quickest in order.
class RecordedPoses {
 public:
  /// Both must outlive this.
  RecordedPoses(const Recording& recording, const RecordedPerformer& performer)
      : recording_(&recording), performer_(&performer) {}

  /// `index` counts in the performer's frames, and is of a pose. During a switch of meshes it gives
  /// the shape in between, in the colours of the nearer one. Throws InputError if that frame is
  /// damaged, or no stored mesh can show it.
  Mesh read(std::size_t index, Appearance appearance);

 private:
  std::span<const PoseFigure> play(std::size_t index);
  std::shared_ptr<const ColorImage> texture_of(const PoseMesh& mesh);

  const Recording* recording_;
  const RecordedPerformer* performer_;
  PoseReceiver receiver_;
  std::size_t next_frame_ = 0;
  std::size_t next_mesh_ = 0;
  /// Why the last stored mesh that was damaged could not be used.
  std::string fault_;
  /// Of the last few that were shown, by name.
  std::map<std::string, std::shared_ptr<const ColorImage>> textures_;
};

}  // namespace telemesh
