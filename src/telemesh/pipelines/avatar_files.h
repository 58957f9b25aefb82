#pragma once

#include <filesystem>
#include <memory>

#include "telemesh/codec/asset.h"
#include "telemesh/core/progress.h"
#include "telemesh/io/recording.h"
#include "telemesh/playback/avatar.h"

namespace telemesh {

/// A humanoid glTF or GLB, as the asset that a stream carries. Throws InputError.
std::shared_ptr<const Asset> read_avatar_asset(const std::filesystem::path& path,
                                               Progress& progress);

/// The character that a recorded performer wears. Throws InputError.
Avatar read_recorded_avatar(const Recording& recording, const RecordedPerformer& performer);

/// Writes a BVH file's motion as a .tmv of one person who wears `avatar`, at up to 30 frames a
/// second. Throws InputError.
void write_motion_recording(const std::filesystem::path& motion, const Asset& avatar,
                            const std::filesystem::path& output);

}  // namespace telemesh
