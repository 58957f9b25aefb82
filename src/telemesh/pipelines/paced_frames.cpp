#include "telemesh/pipelines/paced_frames.h"

#include <algorithm>

#include "telemesh/capture/read_ahead.h"
#include "telemesh/core/input_error.h"
#include "telemesh/pipelines/pacing.h"

namespace telemesh {
namespace {

std::size_t bytes_in(const FrameGroup& group) {
  std::size_t bytes = 0;
  for (const CameraFrame& view : group.views) {
    bytes +=
        2 * view.depth.pixels().size() + 3 * view.color.pixels().size() + view.mask.pixels().size();
  }
  return bytes;
}

}  // namespace

PacedFrames::PacedFrames(const FrameSource& source, std::vector<int> numbers, bool loops,
                         Progress& progress, std::size_t most_kept_bytes)
    : source_(&source), numbers_(std::move(numbers)), loops_(loops), progress_(&progress) {
  std::int64_t time_us = source.timestamp_us(numbers_.front());
  for (const int number : numbers_) {
    times_us_.push_back(time_us);
    time_us += paced_length_us(end_of_frame_us(source, number) - source.timestamp_us(number));
  }
  round_us_ = time_us - times_us_.front();
  keep_if_short(most_kept_bytes);
}

void PacedFrames::keep_if_short(std::size_t most_bytes) {
  ReadAhead frames(*source_, numbers_, 2);
  try {
    for (std::size_t i = 0; i < numbers_.size(); ++i) {
      progress_->advance("loading", i, numbers_.size());
      kept_.push_back(frames.next());
      if (bytes_in(kept_.back()) * numbers_.size() > most_bytes) return kept_.clear();
    }
  } catch (const InputError&) {
    kept_.clear();  // The frame is reported when its time comes.
  }
  progress_->advance("loading", numbers_.size(), numbers_.size());
}

std::int64_t PacedFrames::time_us(Step step) const {
  return times_us_[index_of(step)] + step / std::ssize(numbers_) * round_us_;
}

Moment PacedFrames::due(Step step) const {
  return start_.value_or(Moment()) +
         std::chrono::microseconds(time_us(step) - time_us(first_step_));
}

PacedFrames::Step PacedFrames::latest_due(Step least, Moment moment) const {
  const Step last =
      loops_ ? std::numeric_limits<Step>::max() : first_step_ + std::ssize(numbers_) - 1;
  while (least < last && due(least + 1) <= moment) ++least;
  return least;
}

void PacedFrames::begin_reading(Step step) {
  reading_step_ = step;
  reading_ = std::async(std::launch::async, [this, step, &group = buffers_.at(free_buffer_)] {
    const Moment begun = current_moment();
    source_->read(numbers_[index_of(step)], group);
    return Reading{step, &group, current_moment(), current_moment() - begun};
  });
}

void PacedFrames::rewind() {
  reading_ = {};
  const Step count = std::ssize(numbers_);
  first_step_ = next_step_ = (next_step_ + count - 1) / count * count;
  start_.reset();
  handed_out_.reset();
}

std::optional<PacedFrames::Frame> PacedFrames::next() {
  const Step count = std::ssize(numbers_);
  const auto work_took = current_moment() - handed_out_.value_or(current_moment());
  Reading reading;
  while (reading.group == nullptr) {
    if (!loops_ && next_step_ == first_step_ + count) return std::nullopt;
    if (!kept_.empty()) {
      reading.step = start_ ? latest_due(next_step_, current_moment()) : next_step_;
      reading.group = &kept_[index_of(reading.step)];
      break;
    }
    if (!reading_.valid()) begin_reading(next_step_);
    try {
      reading = reading_.get();
    } catch (const InputError& error) {
      if (++failures_in_a_row_ == numbers_.size()) throw;
      if (!std::exchange(has_warned_, true))
        progress_->warn(fmt::format("frames are skipped: {}", error.what()));
      next_step_ = reading_step_ + 1;
    }
  }
  failures_in_a_row_ = 0;
  if (!start_)
    start_ =
        current_moment() - std::chrono::microseconds(time_us(reading.step) - time_us(first_step_));
  skipped_ += static_cast<std::size_t>(reading.step - next_step_);
  next_step_ = reading.step + 1;
  wait_until(due(reading.step), *progress_);
  handed_out_ = current_moment();

  if (kept_.empty() && (loops_ || next_step_ < first_step_ + count)) {
    free_buffer_ ^= 1;
    begin_reading(latest_due(next_step_, *handed_out_ + std::max(work_took, reading.took)));
  }
  const std::int64_t span = numbers_.back() - numbers_.front() + 1;
  const std::int64_t number = numbers_[index_of(reading.step)] + reading.step / count * span;
  return Frame{reading.group, static_cast<int>(number & std::numeric_limits<int>::max()),
               time_us(reading.step), std::max(due(reading.step), reading.done)};
}

}  // namespace telemesh
