#include "telemesh/capture/devices/shared_library.h"

#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>

#include "telemesh/core/input_error.h"

namespace telemesh {
namespace {

/// conda-forge's libraries bring a C++ library of their own, but the system's is loaded by now.
std::string remedy_for(std::string_view why, const std::filesystem::path& file,
                       std::string_view usual) {
  if (why.find("libstdc++.so.6: version") == std::string_view::npos) return std::string(usual);
  return fmt::format("It needs a newer C++ library. If it came with one, set LD_PRELOAD={}",
                     (file.parent_path() / "libstdc++.so.6").string());
}

}  // namespace

SharedLibrary::SharedLibrary(std::span<const std::string> files, const std::string& variable,
                             std::string_view install) {
  const auto load = [&](const std::string& file) {
    file_ = file;
    handle_ = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
    return handle_ != nullptr;
  };
  if (const char* path = std::getenv(variable.c_str()); path && *path) {
    if (load(path)) return;
    const std::string why = dlerror();
    throw InputError("{} names a library that does not load: {}.\n{}", variable, why,
                     remedy_for(why, path, "Correct it, or unset it."));
  }
  for (const std::string& file : files) {
    if (load(file)) return;
    if (const std::string why = dlerror(); !why.starts_with(file + ": cannot open")) {
      throw InputError("{} is there, but does not load: {}.\n{}", file, why,
                       remedy_for(why, file, install));
    }
  }
  throw InputError("{} is not installed.\n{}\nIf it is in an unusual place, set {} to its path.",
                   files.back(), install, variable);
}

SharedLibrary::Symbol SharedLibrary::operator[](const char* name) const {
  const Symbol symbol = optional(name);
  if (symbol.address) return symbol;
  throw InputError(
      "{} has no function {}.\nIt is another library, or too old: install a newer one.", file_,
      name);
}

SharedLibrary::Symbol SharedLibrary::optional(const char* name) const {
  return {dlsym(handle_, name)};
}

}  // namespace telemesh
