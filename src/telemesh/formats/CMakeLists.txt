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
  LIBRARIES meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json PkgConfig::DRACO TinyGLTF::TinyGLTF)
