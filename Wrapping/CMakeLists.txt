find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 REQUIRED CONFIG)

pybind11_add_module(_core MODULE NO_EXTRAS src/hotvExtension.cxx)
target_link_libraries(_core PRIVATE HOTVSubcommands)
target_compile_options(_core PRIVATE -O1)
hotv_set_up_target(_core)
hotv_link_as_needed(_core)
# The itk and SimpleITK wheels hold other versions of ITK, whose templates have the same names as ours.
target_link_options(_core PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/src/exports.map)

if(SKBUILD)
  install(TARGETS _core DESTINATION hotv)
  install(TARGETS hotv DESTINATION ${SKBUILD_SCRIPTS_DIR})
endif()
