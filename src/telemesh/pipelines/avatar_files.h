#pragma once

#include <filesystem>
#include <memory>

#include "telemesh/broadcast/avatar_sender.h"
#include "telemesh/codec/asset.h"
#include "telemesh/core/progress.h"
#include "telemesh/io/recording.h"
#include "telemesh/playback/avatar.h"

namespace telemesh {

/// A humanoid glTF or GLB, as the asset that a stream carries. Throws InputError.
std::shared_ptr<const Asset> read_avatar_asset(const std::filesystem::path& path,
                                               Progress& progress);

/// What read_avatar_asset() gave, as a `tfan` model without its animations. Null, after a warning,
/// if it cannot be one.
std::shared_ptr<const Asset> code_avatar(const Asset& glb, Progress& progress);

/// Makes the form that an outfit lacks from the other, where it can.
Outfit complete_outfit(Outfit outfit, Progress& progress);

/// The forms of a recorded performer's character that are stored. Throws InputError if none is.
Outfit read_recorded_outfit(const Recording& recording, const RecordedPerformer& performer);

/// The character that a recorded performer wears. Throws InputError.
Avatar read_recorded_avatar(const Recording& recording, const RecordedPerformer& performer);

/// The tracked skeleton, with a point at each heel and under each ball so that it finds the floor.
Character bare_tracked_body(const Physique& physique);

/// Writes a BVH file's motion as a .tmv of one person who wears `avatar`, at up to 30 frames a
/// second. Throws InputError.
void write_motion_recording(const std::filesystem::path& motion, const Asset& avatar,
                            const std::filesystem::path& output);

}  // namespace telemesh
