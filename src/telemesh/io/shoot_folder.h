#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace telemesh {

/// Whether it is a master's folder. That may have a rig.json, but is no take: its takes lie in it.
bool is_shoot(const std::filesystem::path& path);

/// The names of the folders in it that a master began as takes, in order.
std::vector<std::string> takes_in_shoot(const std::filesystem::path& shoot);

/// Throws InputError, which names the takes, if it is a shoot.
void refuse_shoot(const std::filesystem::path& path);

/// The Unix time at which the master stopped a take, by the take.json in `folder`. Nothing if that
/// is absent, is of another take, or has no stop. One that cannot be read adds a warning.
std::optional<std::int64_t> read_take_stop_us(const std::filesystem::path& folder,
                                              const std::string& take_id,
                                              std::vector<std::string>& warnings);

}  // namespace telemesh
