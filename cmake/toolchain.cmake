# Compiler settings shared by every target.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

# -O2 compiles much faster than -O3, and the hot loops are vectorised by hand.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
add_compile_options(-Wall -Wextra -Wshadow -fno-math-errno)
# The libraries also go into shared ones, such as the Python module. Programs get the same flags, so
# that they can share precompiled headers.
add_compile_options(-fPIC -fno-semantic-interposition)
add_compile_options("$<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>")
# GCC takes each source of a batch for a header, and warns of its anonymous namespace.
add_compile_options("$<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>")

if(TELEMESH_SANITIZERS)
  add_compile_options(-fsanitize=${TELEMESH_SANITIZERS} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${TELEMESH_SANITIZERS})
endif()

find_program(TELEMESH_MOLD mold)
if(TELEMESH_MOLD)
  add_link_options(-fuse-ld=mold)
endif()
