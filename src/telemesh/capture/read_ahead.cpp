#include "telemesh/capture/read_ahead.h"

#include <algorithm>
#include <stdexcept>

namespace telemesh {

ReadAhead::ReadAhead(const FrameSource& source, std::vector<int> numbers, int threads)
    : source_(&source), numbers_(std::move(numbers)), slots_(std::max(threads, 1) + 1) {
  for (std::size_t i = 1; i < slots_.size(); ++i) threads_.emplace_back([this] { work(); });
}

ReadAhead::~ReadAhead() {
  const std::scoped_lock lock(mutex_);
  stopping_ = true;
  changed_.notify_all();
}

void ReadAhead::work() {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [&] { return stopping_ || started_ < released_ + slots_.size(); });
    if (stopping_ || started_ == numbers_.size()) return;
    const std::size_t index = started_++;
    Slot& slot = slots_[index % slots_.size()];
    lock.unlock();
    slot.error = nullptr;
    try {
      source_->read(numbers_[index], slot.group);
    } catch (...) {
      slot.error = std::current_exception();
    }
    lock.lock();
    slot.ready = true;
    changed_.notify_all();
  }
}

const FrameGroup& ReadAhead::next() {
  return next([](const FrameGroup&) {});
}

const FrameGroup& ReadAhead::next(FunctionRef<void(const FrameGroup&)> first) {
  if (handed_out_ == numbers_.size()) throw std::out_of_range("ReadAhead: no frame is left");
  const std::size_t index = handed_out_++;
  const auto release_before = [&](std::size_t frame) {
    const std::scoped_lock lock(mutex_);
    released_ = std::max(released_, frame);
    changed_.notify_all();
  };
  // The call before this one has done so already, unless it threw.
  if (index > 0) release_before(index - 1);
  Slot& slot = slots_[index % slots_.size()];
  {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return slot.ready; });
    slot.ready = false;
  }
  if (slot.error) std::rethrow_exception(slot.error);
  first(slot.group);
  release_before(index);
  return slot.group;
}

}  // namespace telemesh
