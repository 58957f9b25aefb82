#include "telemesh/capture/devices/pipe_bytes.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <limits>

#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

constexpr std::size_t kPipeChunkBytes = 1 << 20;

}  // namespace

PipeBytes::PipeBytes(const std::optional<std::string>& path) : name_(path.value_or("stdin")) {
  if (!path && isatty(STDIN_FILENO) != 0) {
    throw InputError(
        "stdin is a terminal.\nPipe a camera's frames in, as examples/pipe_camera.py shows.");
  }
  // Without O_NONBLOCK, opening would wait for a writer, and no signal could end that.
  descriptor_ = path ? open(path->c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC)
                     : fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
  if (descriptor_ < 0) {
    throw InputError("\"{}\" cannot be opened: {}.\nA named pipe is made with mkfifo.", name_,
                     std::strerror(errno));
  }
  // The usual 64 KiB would wake the writer forty times for one frame.
  fcntl(descriptor_, F_SETPIPE_SZ, static_cast<int>(kPipeChunkBytes));
}

PipeBytes::~PipeBytes() { close(descriptor_); }

std::optional<std::string_view> PipeBytes::take(std::size_t count, Deadline deadline) {
  while (waiting().size() < count) {
    if (!receive(std::min(count - waiting().size(), kPipeChunkBytes), deadline))
      return std::nullopt;
  }
  const std::string_view bytes = waiting().substr(0, count);
  begin_ += count;
  return bytes;
}

std::optional<std::string_view> PipeBytes::take_line(std::size_t longest, Deadline deadline) {
  while (true) {
    const std::size_t end = waiting().substr(0, longest).find('\n');
    if (end != std::string_view::npos) return take(end + 1, deadline);
    if (waiting().size() >= longest) return take(longest, deadline);
    if (!receive(longest, deadline)) return std::nullopt;
  }
}

bool PipeBytes::receive(std::size_t most, Deadline deadline) {
  if (is_closed_) return false;
  const auto left =
      std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
  pollfd watched{descriptor_, POLLIN, 0};
  const std::int64_t left_ms =
      std::clamp<std::int64_t>(left.count(), 0, std::numeric_limits<int>::max());
  if (poll(&watched, 1, static_cast<int>(left_ms)) <= 0) return false;

  if (begin_ > 0) std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  end_ -= std::exchange(begin_, 0);
  if (buffer_.size() < end_ + most) buffer_.resize(end_ + most);
  const ssize_t count = read(descriptor_, buffer_.data() + end_, most);
  if (count < 0 && errno != EAGAIN && errno != EINTR) {
    throw InputError("{} cannot be read: {}.", name_, std::strerror(errno));
  }
  end_ += std::max<ssize_t>(count, 0);
  is_closed_ = count == 0;
  return !is_closed_;
}

}  // namespace telemesh
