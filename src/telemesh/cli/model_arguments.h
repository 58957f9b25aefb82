#pragma once

#include <set>
#include <string>

#include "telemesh/cli/arguments.h"
#include "telemesh/io/model_reader.h"
#include "telemesh/pipelines/convert.h"

namespace telemesh {

/// --unit, --up and --allow-outside-files. `options` must outlive them.
void add_model_read_arguments(ModelReadOptions& options, Arguments& arguments);

/// The options of `convert` that say how models are coded and simplified.
class ModelArguments {
 public:
  /// They store into `job`, which must outlive this.
  explicit ModelArguments(ConvertJob& job) : job_(&job) {}

  void add_to(Arguments& arguments);

  /// What --codec named. Empty if it was not given.
  [[nodiscard]] const std::string& codec() const { return codec_; }

  /// Completes the job. Throws UsageError for options that contradict each other or its files.
  void apply(Progress& progress);

  /// Throws UsageError if any was given that only models have. `what` is converted instead.
  void refuse_for(std::string_view what) const;

 private:
  Argument noted(Argument argument);
  void add_coding_arguments(Arguments& arguments);
  void choose_codec();
  void choose_poses();
  void check_coding() const;
  void refuse_any_of(std::initializer_list<std::string_view> names, std::string_view reason) const;

  ConvertJob* job_;
  std::string codec_;
  std::filesystem::path repository_;
  /// Those that were given, of the options that only models have.
  std::set<std::string, std::less<>> model_options_;
};

}  // namespace telemesh
