#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "telemesh/animation/model.h"
#include "telemesh/io/output_set.h"
#include "telemesh/io/usd_prims.h"

namespace telemesh {

/// Writes models as they come to one USD layer in text, with its images and its sound beside it, or
/// with all of them in a .usdz. Failures are InputErrors.
///
/// Frames that look alike are the time samples of one mesh for each material. Editors do not follow
/// a texture that changes with time, so other materials begin other meshes, and each is shown in
/// its turn by both its visibility and its scale.
class UsdWriter {
 public:
  /// `files` must outlive this.
  UsdWriter(const std::filesystem::path& path, OutputSet& files, double frames_per_second);

  /// A WAV file that starts with the first frame.
  void add_sound(std::string_view wav);

  /// Frames come in order of time. A rig is ignored.
  void add_frame(const Model& model, int number, std::int64_t timestamp_us);

  void commit();

 private:
  struct Prim {
    std::string type;
    /// Empty if it has none.
    std::string material;
    std::size_t material_index = 0;
    bool is_double_sided = false;
    /// For each frame. A value is empty where it is the same as in the first.
    std::vector<std::vector<UsdAttribute>> frames;
  };

  /// Frames that share their prims.
  struct Run {
    std::string name;
    std::string materials;
    std::vector<Prim> prims;
    std::vector<double> time_codes;
    std::size_t bytes = 0;
  };

  /// The text of the materials that the prims use, in a run of this name.
  std::string materials_of(const Model& model, const std::vector<Prim>& prims,
                           const std::string& name);
  static std::vector<Prim> prims_of(const Model& model);
  [[nodiscard]] bool continues_with(const Model& model, const std::vector<Prim>& prims);
  double time_code_of(std::int64_t timestamp_us);
  /// `end` is when the next run takes over.
  void write_run(std::optional<double> end);
  void write_prim(const Prim& prim, std::size_t index);

  OutputSet* files_;
  /// For a .usdz, what goes into it, and the package itself.
  OutputSet contents_;
  OutputFile* package_ = nullptr;
  OutputFile* layer_;
  double frames_per_second_;
  std::string sound_name_;
  std::optional<std::int64_t> first_us_;
  double last_time_code_ = -1;
  Run run_;
};

}  // namespace telemesh
