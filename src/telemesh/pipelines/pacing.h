#pragma once

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <future>
#include <thread>

#include "telemesh/core/progress.h"
#include "telemesh/network/packet.h"
#include "telemesh/network/uplink.h"

namespace telemesh {

/// Lowers the priority of the calling thread, which on Linux is not that of the process.
inline void yield_to_other_threads(int niceness = 10) {
  const auto thread = static_cast<id_t>(gettid());
  setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + niceness);
}

template <typename T>
bool is_done(const std::future<T>& work) {
  return work.valid() && work.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

/// For how long a frame of this length is played. Time runs forward, and nobody is kept waiting
/// through a cut or a jump of the clock.
inline std::int64_t paced_length_us(std::int64_t length_us) {
  return std::clamp<std::int64_t>(length_us, 1000, 2'000'000);
}

/// Waits, and lets `progress` cancel the job meanwhile.
inline void wait_until(Moment moment, Progress& progress) {
  for (bool is_due = false; !is_due;) {
    progress.advance("streaming", 0, 0);
    const Moment step = current_moment() + std::chrono::milliseconds(50);
    is_due = moment <= step;
    std::this_thread::sleep_until(std::min(moment, step));
  }
}

/// Says that the sender is away, if it was there, and waits until someone watches. Returns whether
/// it had to.
inline bool rest_while_unwatched(std::span<const std::unique_ptr<Uplink>> uplinks,
                                 Progress& progress) {
  if (uplinks[0]->is_watched()) return false;
  for (const std::unique_ptr<Uplink>& uplink : uplinks)
    uplink->publish(farewell_packet(uplink->sender(), true)->bytes);
  while (!uplinks[0]->is_watched())
    wait_until(current_moment() + std::chrono::milliseconds(10), progress);
  return true;
}

}  // namespace telemesh
