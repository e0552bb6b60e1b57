# How each library in ModuleTable.cmake is found. The installed package reads this file too, so it holds no path of the
# machine that built it.

include(${CMAKE_CURRENT_LIST_DIR}/ITK.cmake)

# hotv_wrap_package(Package [WITH arguments of find_package] TARGETS targets) defines ${target} if the package is there.
macro(hotv_wrap_package package)
  cmake_parse_arguments(arg "" "" "TARGETS;WITH" ${ARGN})
  find_package(${package} ${arg_WITH} QUIET)
  if(${package}_FOUND)
    add_library(${target} INTERFACE IMPORTED GLOBAL)
    target_link_libraries(${target} INTERFACE ${arg_TARGETS})
  endif()
endmacro()

# hotv_wrap_files(NAME library header [folder...]) does the same from HOTV_NAME_LIBRARY and HOTV_NAME_INCLUDE_DIR.
macro(hotv_wrap_files name library header)
  find_path(HOTV_${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${ARGN})
  find_library(HOTV_${name}_LIBRARY ${library})
  if(HOTV_${name}_INCLUDE_DIR AND HOTV_${name}_LIBRARY)
    add_library(${target} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(${target} PROPERTIES
      IMPORTED_LOCATION ${HOTV_${name}_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${HOTV_${name}_INCLUDE_DIR})
  endif()
endmacro()

# Defines the target HOTVLibrary::<library> if the library is there.
function(hotv_find_library library)
  set(target HOTVLibrary::${library})
  if(TARGET ${target})
    return()
  elseif(library STREQUAL "OpenMP")
    hotv_wrap_package(OpenMP WITH COMPONENTS CXX TARGETS OpenMP::OpenMP_CXX)
  elseif(library STREQUAL "Highway")
    hotv_wrap_package(hwy WITH 1.0 TARGETS hwy::hwy)
    # Every kernel is compiled once for each instruction set. SSSE3 is not worth its build time, and the kernels'
    # layout needs vectors whose length is known at compile time, so processors with scalable ones use their
    # fixed-length set.
    if(TARGET ${target})
      target_compile_definitions(${target} INTERFACE
        "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
    endif()
  elseif(library STREQUAL "Eigen")
    hotv_wrap_package(Eigen3 WITH 3.3 CONFIG TARGETS Eigen3::Eigen)
  elseif(library STREQUAL "JSON")
    hotv_wrap_package(nlohmann_json WITH 3.9 CONFIG TARGETS nlohmann_json::nlohmann_json)
  elseif(library STREQUAL "CLI11")
    hotv_wrap_package(CLI11 WITH 2.1 CONFIG TARGETS CLI11::CLI11)
  elseif(library STREQUAL "ITK")
    hotv_find_itk(${target} ITKCommon)
  elseif(library STREQUAL "ITKInterpolation")
    hotv_find_itk(${target} ITKCommon HEADERS_OF ITKImageFunction)
  elseif(library STREQUAL "ITKFormats")
    hotv_find_itk(${target} ITKIOMeta ITKNrrdIO ITKIOPNG)
  elseif(library STREQUAL "ZLIB")
    hotv_wrap_package(ZLIB TARGETS ZLIB::ZLIB)
  elseif(library STREQUAL "DCMTK")
    hotv_wrap_package(DCMTK WITH CONFIG TARGETS DCMTK::dcmdata DCMTK::dcmjpeg DCMTK::dcmjpls)
  elseif(library STREQUAL "TIFF")
    hotv_wrap_package(TIFF WITH 4.1 TARGETS TIFF::TIFF)
  elseif(library STREQUAL "PugiXML")
    hotv_wrap_package(pugixml WITH CONFIG TARGETS pugixml::pugixml)
  elseif(library STREQUAL "HDF5")
    hotv_wrap_package(HDF5 WITH COMPONENTS C TARGETS HDF5::HDF5)
  elseif(library STREQUAL "ISMRMRD")
    hotv_wrap_package(ISMRMRD WITH 1.8 CONFIG TARGETS ISMRMRD::ISMRMRD)
  elseif(library STREQUAL "JPEG")
    hotv_wrap_package(JPEG TARGETS JPEG::JPEG)
  # Debian's CMake package for the NIfTI library names files that it does not install, as does that for OpenJPEG,
  # and the others have none.
  elseif(library STREQUAL "NIfTI")
    hotv_wrap_files(NIFTI nifti2 nifti2_io.h nifti)
  elseif(library STREQUAL "OpenJPEG")
    hotv_wrap_files(OPENJPEG openjp2 openjpeg.h openjpeg-2.5 openjpeg-2.4)
  elseif(library STREQUAL "ISAL")
    hotv_wrap_files(ISAL isal isa-l/igzip_lib.h)
  elseif(library STREQUAL "DjVuLibre")
    hotv_wrap_files(DJVULIBRE djvulibre libdjvu/ddjvuapi.h)
  elseif(library STREQUAL "LCMS")
    hotv_wrap_files(LCMS lcms2 lcms2.h)
  else()
    message(FATAL_ERROR "HOTV does not know the library ${library}")
  endif()
endfunction()
