# find_package(HOTV) defines HOTV::Denoising, HOTV::IO and so on: one static library for each module.

enable_language(C) # the packages of ITK and HDF5 test the C compiler
include(${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/HOTVTargets.cmake)

foreach(hotv_component IN LISTS HOTV_FIND_COMPONENTS)
  if(TARGET HOTV::${hotv_component})
    set(HOTV_${hotv_component}_FOUND TRUE)
  elseif(HOTV_FIND_REQUIRED_${hotv_component})
    set(HOTV_FOUND FALSE)
    set(HOTV_NOT_FOUND_MESSAGE "HOTV has no module ${hotv_component}")
  endif()
endforeach()
