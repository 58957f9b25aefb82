#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "telemesh/formats/tmv.h"
#include "telemesh/io/output_file.h"

namespace telemesh {

/// Writes a .tmv, which has its name after commit(). Until then it is NAME.partial.tmv, and a crash
/// leaves that readable up to its last whole frame. Failures are InputErrors.
class TmvWriter {
 public:
  explicit TmvWriter(std::filesystem::path path,
                     OutputFile::Draft draft = OutputFile::Draft::kVisible)
      : file_(std::move(path), draft) {
    file_.write(tmv_beginning());
  }

  void add(std::string_view message) { file_.write(message); }

  /// Makes the draft whole. Nothing may be added after it.
  void end() {
    if (!std::exchange(is_ended_, true)) file_.write(tmv_ending());
  }

  void commit() {
    end();
    file_.commit();
  }

  /// In place of commit(), leaves what was written where it is, and returns that name.
  std::filesystem::path keep_draft() { return file_.keep_draft(); }

  [[nodiscard]] const std::filesystem::path& draft() const { return file_.draft(); }
  [[nodiscard]] std::uint64_t size() const { return file_.size(); }

 private:
  OutputFile file_;
  bool is_ended_ = false;
};

}  // namespace telemesh
