# find_package(telemesh) gives a target for each layer, such as telemesh::reconstruction. They are
# static, so what they were built against must be there too.
include("${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/telemesh-targets.cmake")
