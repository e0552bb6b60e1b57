# The installed CMake package, and the Debian package that CPack makes of everything installed.

include(CMakePackageConfigHelpers)
set(destination ${CMAKE_INSTALL_LIBDIR}/cmake/HOTV)
# Every release takes the programs written for an earlier one.
write_basic_package_version_file(HOTVConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
set(built "set(HOTV_BUILT_MODULES ${HOTV_BUILT_MODULES})\n")
foreach(module IN LISTS HOTV_BUILT_MODULES)
  install(EXPORT HOTV${module}Targets NAMESPACE HOTV:: DESTINATION ${destination})
  string(APPEND built "set(HOTV_${module}_LINKS ${HOTV_${module}_LINKS})\n")
endforeach()
file(CONFIGURE OUTPUT BuiltModules.cmake CONTENT "${built}")
install(FILES ${PROJECT_BINARY_DIR}/HOTVConfigVersion.cmake ${PROJECT_BINARY_DIR}/BuiltModules.cmake
  CMake/HOTVConfig.cmake CMake/ModuleTable.cmake CMake/Dependencies.cmake CMake/ITK.cmake CMake/hotvITKUnderClang.h
  DESTINATION ${destination})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/hotv RENAME copyright)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/hotv)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/hotv)
install(DIRECTORY Applications/Examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/hotv/examples)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME hotv)
  set(CPACK_PACKAGE_CONTACT "The HOTV project" CACHE STRING "The maintainer of the Debian package")
  set(CPACK_PACKAGE_DESCRIPTION "Denoising, deconvolution and reconstruction of images with nothing to tune:\n\
the hotv program, and ITK filters as static libraries with a CMake package.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # What find_package(HOTV) looks for. The program runs without these.
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libinsighttoolkit5-dev, libdcmtk-dev, libhwy-dev, libisal-dev, \
libjpeg-dev, libdjvulibre-dev, liblcms2-dev, \
libopenjp2-7-dev, libtiff-dev, zlib1g-dev, libfftw3-dev, libeigen3-dev, libhdf5-dev, libismrmrd-dev")
  include(CPack)
endif()
