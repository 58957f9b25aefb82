#include "telemesh/reconstruction/field.h"

#include <sys/mman.h>

namespace telemesh {
namespace {

/// A field is read across its planes, which takes too many small pages. This is only advice.
void ask_for_huge_pages(void* memory, std::size_t bytes) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  if (std::align(kHugePage, kHugePage, memory, bytes) != nullptr) {
    madvise(memory, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
}

}  // namespace

void AlignedFloats::resize(std::size_t size) {
  if (size > capacity_) {
    values_.reset();
    values_.reset(static_cast<float*>(::operator new(size * sizeof(float), kAlignment)));
    capacity_ = size;
    ask_for_huge_pages(data(), size * sizeof(float));
  }
  size_ = size;
}

}  // namespace telemesh
