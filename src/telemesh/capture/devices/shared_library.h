#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace telemesh {

/// A library that is loaded at run time. It stays loaded, since vendors' libraries leave threads
/// and exit handlers behind.
class SharedLibrary {
 public:
  /// Becomes the pointer to a function that it is assigned to.
  struct Symbol {
    void* address;

    template <typename Function>
    operator Function*() const {
      return reinterpret_cast<Function*>(address);
    }
  };

  /// The path in the environment's `variable`, or else the first of `files` that loads. Throws
  /// InputError, which tells how to `install` it.
  SharedLibrary(std::span<const std::string> files, const std::string& variable,
                std::string_view install);

  [[nodiscard]] const std::string& file() const { return file_; }

  /// Throws InputError if it is not there.
  Symbol operator[](const char* name) const;

  /// Null if it is not there.
  [[nodiscard]] Symbol optional(const char* name) const;

 private:
  std::string file_;
  void* handle_ = nullptr;
};

/// Owns what a library made, and gives it back through that library's function.
using VendorHandle = std::shared_ptr<void>;

template <typename Release>
VendorHandle own_handle(void* handle, Release release) {
  return handle ? VendorHandle(handle, release) : VendorHandle();
}

}  // namespace telemesh
