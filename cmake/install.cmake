# cmake --install, and the Debian packages. docs/packages.md says what each component holds.
include(CMakePackageConfigHelpers)
set(share "${CMAKE_INSTALL_DATADIR}")

install(TARGETS telemesh COMPONENT program)
if(TARGET telemesh-freenect2)
  install(TARGETS telemesh-freenect2 DESTINATION "${CMAKE_INSTALL_BINDIR}" COMPONENT program)
endif()

# The program prints these from its own options, so they are never out of date.
function(install_manual form folder name)
  set(output "${PROJECT_BINARY_DIR}/manual/${name}")
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/manual")
  install(CODE "execute_process(COMMAND [[$<TARGET_FILE:telemesh>]] --manual ${form}
    OUTPUT_FILE [[${output}]] COMMAND_ERROR_IS_FATAL ANY)" COMPONENT program)
  install(FILES "${output}" DESTINATION "${folder}" COMPONENT program)
endfunction()
install_manual(man "${CMAKE_INSTALL_MANDIR}/man1" telemesh.1)
install_manual(bash "${share}/bash-completion/completions" telemesh)
install_manual(zsh "${share}/zsh/vendor-completions" _telemesh)
install_manual(fish "${share}/fish/vendor_completions.d" telemesh.fish)

install(FILES "${PROJECT_BINARY_DIR}/viewer/viewer.html" blender/telemesh_clips.py deploy/reconstruct.sbatch deploy/nginx.conf
  DESTINATION "${share}/telemesh" COMPONENT program)
install(FILES deploy/telemesh.service DESTINATION lib/systemd/system COMPONENT program)
install(FILES README.md TYPE DOC COMPONENT program)
install(FILES viewer/README.md DESTINATION "${CMAKE_INSTALL_DOCDIR}/viewer" COMPONENT program)
install(DIRECTORY docs examples TYPE DOC USE_SOURCE_PERMISSIONS COMPONENT program)

set(layers ${TELEMESH_LAYERS})
list(REMOVE_ITEM layers cli)
foreach(layer IN LISTS layers)
  install(TARGETS telemesh_${layer} EXPORT telemesh-targets COMPONENT dev)
  install(DIRECTORY src/telemesh/${layer} DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/telemesh"
    COMPONENT dev FILES_MATCHING PATTERN "*.h")
endforeach()
set(config "${CMAKE_INSTALL_LIBDIR}/cmake/telemesh")
write_basic_package_version_file(telemesh-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT telemesh-targets NAMESPACE telemesh:: DESTINATION "${config}" COMPONENT dev)
install(FILES cmake/telemesh-config.cmake cmake/dependencies.cmake
  "${PROJECT_BINARY_DIR}/telemesh-config-version.cmake" DESTINATION "${config}" COMPONENT dev)

execute_process(COMMAND bash -c "source scripts/packages.sh && packages_for library | xargs | sed 's/ /, /g'"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" OUTPUT_VARIABLE CPACK_DEBIAN_DEV_PACKAGE_DEPENDS
  OUTPUT_STRIP_TRAILING_WHITESPACE)
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "telemesh" CACHE STRING "The packages' maintainer")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME telemesh)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_RECOMMENDS opencv-data)
set(CPACK_DEBIAN_DEV_PACKAGE_NAME libtelemesh-dev)
set(CPACK_DEBIAN_PYTHON_PACKAGE_NAME python3-telemesh)
set(CPACK_DEBIAN_PYTHON_PACKAGE_DEPENDS python3-numpy)
include(CPack)
