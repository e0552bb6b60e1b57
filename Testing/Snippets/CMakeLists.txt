# Every piece of C++ in the manual and in the reference is compiled and run. They are taken out while CMake configures,
# so that the lint finds them without a build.
if(NOT HOTV_IS_COMPLETE)
  return()
endif()
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md ${PROJECT_SOURCE_DIR}/Modules/*/include/*.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages} ${PROJECT_SOURCE_DIR}/README.md extract.py)
set(snippets ${PROJECT_BINARY_DIR}/snippets)
execute_process(COMMAND ${Python_EXECUTABLE} -B extract.py ${PROJECT_SOURCE_DIR} ${snippets}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} COMMAND_ERROR_IS_FATAL ANY)

add_executable(hotv-readme hotvReadme.cxx)
target_link_libraries(hotv-readme PRIVATE HOTV::Denoising HOTV::IO)
target_compile_options(hotv-readme PRIVATE -O1)
target_include_directories(hotv-readme PRIVATE ${snippets})
hotv_set_up_target(hotv-readme)

hotv_add_tests(Snippets
  SOURCES hotvFileSnippetsTest.cxx hotvModelSnippetsTest.cxx hotvScanSnippetsTest.cxx
  LIBRARIES HOTV::Testing HOTVTestFilters HOTVLibrary::JSON HOTV::Decompression HOTV::Deconvolution HOTV::DiffusionTensor
    HOTV::MRPET HOTV::Preview HOTV::Reconstruction HOTV::Simulation HOTV::Susceptibility)
target_include_directories(SnippetsTests PRIVATE ${snippets})
add_dependencies(SnippetsTests hotv hotv-readme)
