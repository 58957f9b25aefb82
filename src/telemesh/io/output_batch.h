#pragma once

#include <filesystem>
#include <vector>

namespace telemesh {

/// Makes the outputs of one job appear together. While it lives, each OutputFile that this thread
/// commits keeps its temporary name until commit() here, so a failure with the last file leaves all
/// earlier ones as they were. A ScratchFile is not held back.
class OutputBatch {
 public:
  OutputBatch();
  OutputBatch(const OutputBatch&) = delete;
  OutputBatch& operator=(const OutputBatch&) = delete;
  ~OutputBatch();

  /// For OutputFile. Whether this thread has a batch, which then owns the draft.
  static bool hold(const std::filesystem::path& draft, const std::filesystem::path& target);

  /// Where an output's bytes can be read now.
  [[nodiscard]] std::filesystem::path draft_of(const std::filesystem::path& output) const;

  /// Throws InputError.
  void commit();

 private:
  struct Held {
    std::filesystem::path draft;
    std::filesystem::path target;
  };

  OutputBatch* outer_;
  std::vector<Held> held_;
};

}  // namespace telemesh
