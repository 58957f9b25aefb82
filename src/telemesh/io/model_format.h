#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/animation/model.h"

namespace telemesh {

enum class ModelFormat : std::uint8_t { kPly, kObj, kGlb, kGltf, kStl, kCollada, kX3d, kUsd };

/// For messages.
inline constexpr std::string_view kWrittenModelExtensions =
    ".glb, .gltf, .obj, .ply, .stl, .dae, .x3d, .usd, .usda or .usdz";

/// The format that a model in a file of this name is written in, if any.
std::optional<ModelFormat> model_format_of(const std::filesystem::path& path);

inline bool is_gltf_format(std::optional<ModelFormat> format) {
  return format == ModelFormat::kGlb || format == ModelFormat::kGltf;
}

/// Whether one file can hold several frames.
inline bool holds_frames(ModelFormat format) {
  return is_gltf_format(format) || format == ModelFormat::kUsd;
}

/// Brings a model into the form that the format's writer takes, and returns what of it the file
/// will lack, such as "the normal maps". A skinned model that loses its rig stands at rest.
std::vector<std::string> fit_to_format(Model& model, ModelFormat format, bool shares_its_file,
                                       bool keeps_order);

}  // namespace telemesh
