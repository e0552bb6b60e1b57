# The compiled libraries that the modules link. The installed package reads this file too, so it holds no path of the
# machine that built it.

include(${CMAKE_CURRENT_LIST_DIR}/ITK.cmake)
hotv_find_itk(HOTVPipelineITK ITKCommon)
hotv_find_itk(HOTVImageIOITK ITKIOMeta ITKIONRRD ITKIOPNG ITKIOTIFF)

find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(hwy 1.0 REQUIRED)
find_package(DCMTK REQUIRED CONFIG)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(ISMRMRD 1.8 REQUIRED CONFIG)
find_package(JPEG REQUIRED)
find_package(TIFF REQUIRED)
find_package(ZLIB REQUIRED)

# hotv_find_library(target NAME library header [folder...]) sets HOTV_NAME_LIBRARY and HOTV_NAME_INCLUDE_DIR.
function(hotv_find_library target name library header)
  find_path(HOTV_${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${ARGN} REQUIRED)
  find_library(HOTV_${name}_LIBRARY ${library} REQUIRED)
  if(NOT TARGET ${target})
    add_library(${target} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(${target} PROPERTIES
      IMPORTED_LOCATION ${HOTV_${name}_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${HOTV_${name}_INCLUDE_DIR})
  endif()
endfunction()

# Debian's CMake package for the NIfTI library names files that it does not install, as does that for OpenJPEG,
# and the others have none.
hotv_find_library(HOTVNIfTI NIFTI nifti2 nifti2_io.h nifti)
hotv_find_library(HOTVOpenJPEG OPENJPEG openjp2 openjpeg.h openjpeg-2.5 openjpeg-2.4)
hotv_find_library(HOTVISAL ISAL isal isa-l/igzip_lib.h)
hotv_find_library(HOTVDjVuLibre DJVULIBRE djvulibre libdjvu/ddjvuapi.h)
hotv_find_library(HOTVLCMS LCMS lcms2 lcms2.h)
