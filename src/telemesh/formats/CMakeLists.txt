telemesh_layer(formats
  SOURCES
    bvh_reader.cpp
    bvh_writer.cpp
    euler_curves.cpp
    glb_packing.cpp
    gltf_accessor.cpp
    gltf_animation.cpp
    gltf_container.cpp
    gltf_document.cpp
    gltf_draco.cpp
    gltf_material.cpp
    gltf_model.cpp
    gltf_motion.cpp
    gltf_nodes.cpp
    gltf_primitive.cpp
    gltf_reader.cpp
    gltf_writer.cpp
    tmv.cpp
    uri.cpp
  USES animation codec
  LIBRARIES meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json PkgConfig::DRACO)

set(tinygltf "${PROJECT_SOURCE_DIR}/cmake/tinygltf.cpp")
target_sources(telemesh_formats PRIVATE "${tinygltf}")
set_source_files_properties("${tinygltf}" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(telemesh_formats SYSTEM PRIVATE "${TINYGLTF_INCLUDE_DIR}")
target_compile_definitions(telemesh_formats PRIVATE
  TINYGLTF_NO_FS TINYGLTF_NO_STB_IMAGE TINYGLTF_NO_STB_IMAGE_WRITE)
