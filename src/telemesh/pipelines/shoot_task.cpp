#include "telemesh/pipelines/shoot_task.h"

#include "telemesh/core/input_error.h"

namespace telemesh {

class ShootTask::Watcher final : public Progress {
 public:
  Watcher(ShootTask& task, std::stop_token stop) : task_(&task), stop_(std::move(stop)) {}

  void advance(std::string_view text, std::size_t done, std::size_t total) override {
    if (stop_.stop_requested()) throw std::runtime_error("It was cancelled.");
    const std::lock_guard lock(task_->mutex_);
    task_->step_->text = text;
    task_->step_->share =
        total == 0 ? std::nullopt
                   : std::optional(static_cast<double>(done) / static_cast<double>(total));
  }

  void warn(std::string_view message) override {
    const std::lock_guard lock(task_->mutex_);
    warnings_ += fmt::format("{}\n", message);
  }

  [[nodiscard]] const std::string& warnings() const { return warnings_; }

 private:
  ShootTask* task_;
  std::stop_token stop_;
  std::string warnings_;
};

void ShootTask::start(std::string name, std::function<std::string(Progress&)> job) {
  const std::lock_guard lock(mutex_);
  if (step_) throw InputError("Wait until the task \"{}\" has ended.", step_->name);
  step_ = {std::move(name)};
  ending_.reset();
  thread_ = std::jthread([this, job = std::move(job)](const std::stop_token& stop) {
    Watcher watcher(*this, stop);
    Ending ending;
    try {
      ending = {true, job(watcher)};
    } catch (const std::exception& error) {
      ending = {false, error.what()};
    }
    ending.text.insert(0, watcher.warnings());
    ending.is_good ? log_->note(ending.text) : log_->warn(ending.text);
    const std::lock_guard done(mutex_);
    step_.reset();
    ending_ = std::move(ending);
  });
}

std::optional<ShootTask::Step> ShootTask::step() const {
  const std::lock_guard lock(mutex_);
  return step_;
}

std::optional<ShootTask::Ending> ShootTask::ending() const {
  const std::lock_guard lock(mutex_);
  return ending_;
}

}  // namespace telemesh
