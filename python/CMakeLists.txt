# Debian's Python has Debian's NumPy. -DPython_EXECUTABLE=... chooses another.
if(NOT Python_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The Python that the module is for")
endif()
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
set(Python_EXECUTABLE "${Python_EXECUTABLE}" PARENT_SCOPE)
find_package(pybind11 2.10 REQUIRED CONFIG)

# The library is the package's __init__, so that type checkers find its stub.
set(package "${CMAKE_CURRENT_BINARY_DIR}/telemesh")
Python_add_library(telemesh_python MODULE WITH_SOABI clips.cpp meshes.cpp module.cpp takes.cpp)
target_link_libraries(telemesh_python PRIVATE telemesh::pipelines pybind11::headers)
target_compile_definitions(telemesh_python PRIVATE TELEMESH_VERSION="${PROJECT_VERSION}")
target_link_options(telemesh_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(telemesh_python PROPERTIES
  OUTPUT_NAME __init__ LIBRARY_OUTPUT_DIRECTORY "${package}" UNITY_BUILD ON CXX_VISIBILITY_PRESET hidden)
foreach(name __init__.pyi py.typed)
  configure_file(telemesh/${name} "${package}/${name}" COPYONLY)
endforeach()

set(TELEMESH_PYTHON_FOLDER lib/python3/dist-packages CACHE STRING "Where the Python package is installed")
install(TARGETS telemesh_python DESTINATION "${TELEMESH_PYTHON_FOLDER}/telemesh" COMPONENT python)
install(DIRECTORY telemesh DESTINATION "${TELEMESH_PYTHON_FOLDER}" COMPONENT python)
