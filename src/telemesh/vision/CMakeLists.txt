telemesh_layer(vision
  SOURCES
    aruco_markers.cpp
    box_structure.cpp
    charuco_board.cpp
    charuco_corners.cpp
    face_finder.cpp
    grey_image.cpp
    homography.cpp
    qr_codes.cpp
  USES geometry
  LIBRARIES "${OPENCV_CORE_LIBRARY}" "${OPENCV_IMGPROC_LIBRARY}" PkgConfig::ZXING)
target_include_directories(telemesh_vision SYSTEM PRIVATE "${OPENCV_INCLUDE_DIR}")
set_source_files_properties(face_finder.cpp PROPERTIES
  COMPILE_DEFINITIONS TELEMESH_FACE_CASCADE="${TELEMESH_FACE_CASCADE}")
