#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/capture/frame_source.h"

namespace telemesh {

/// The indices of the named cameras, in order and each once; all of them for no names. Throws
/// InputError, which begins with `where`, for a name that none has.
std::vector<std::size_t> find_cameras(std::span<const Camera> cameras,
                                      std::span<const std::string> names, std::string_view where);

/// The named cameras of a source, which must outlive it. Frames keep their numbers and times.
class ChosenCameras final : public FrameSource {
 public:
  ChosenCameras(const FrameSource& source, std::span<const std::string> names);

  [[nodiscard]] std::string name() const override { return source_->name(); }
  [[nodiscard]] std::span<const Camera> cameras() const override { return cameras_; }
  [[nodiscard]] std::span<const int> frame_numbers() const override {
    return source_->frame_numbers();
  }
  [[nodiscard]] std::vector<DepthImage> backgrounds() const override;
  [[nodiscard]] std::int64_t timestamp_us(int number) const override {
    return source_->timestamp_us(number);
  }
  [[nodiscard]] std::optional<SourceSound> sound() const override { return source_->sound(); }
  void read(int number, FrameGroup& group) const override;

 private:
  const FrameSource* source_;
  std::vector<std::size_t> indices_;
  std::vector<Camera> cameras_;
};

/// The items at `indices`.
template <typename Item>
std::vector<Item> items_at(std::vector<Item> items, std::span<const std::size_t> indices) {
  std::vector<Item> chosen;
  chosen.reserve(indices.size());
  for (const std::size_t index : indices) chosen.push_back(std::move(items[index]));
  return chosen;
}

}  // namespace telemesh
