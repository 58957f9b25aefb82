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
  if (handed_out_ == numbers_.size()) throw std::out_of_range("ReadAhead: no frame is left");
  std::unique_lock lock(mutex_);
  released_ = handed_out_;
  changed_.notify_all();
  Slot& slot = slots_[handed_out_++ % slots_.size()];
  changed_.wait(lock, [&] { return slot.ready; });
  slot.ready = false;
  if (slot.error) std::rethrow_exception(slot.error);
  return slot.group;
}

}  // namespace telemesh
