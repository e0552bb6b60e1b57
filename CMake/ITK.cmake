# hotv_find_itk(target COMPONENT... [HEADERS_OF COMPONENT]) defines an imported target for just those ITK modules, if ITK is
# there. ITK's own use-file would add flags to the whole directory and load every image format at start-up.
function(hotv_find_itk target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" HEADERS_OF "")
  set(CMAKE_MESSAGE_LOG_LEVEL WARNING) # Debian's GDCM package lists every optional file that is absent
  find_package(ITK 5.2 QUIET COMPONENTS ${arg_UNPARSED_ARGUMENTS})
  if(NOT ITK_FOUND)
    return()
  endif()
  add_library(${target} INTERFACE IMPORTED GLOBAL)
  target_include_directories(${target} SYSTEM INTERFACE ${ITK_INCLUDE_DIRS})
  target_link_libraries(${target} INTERFACE ${ITK_LIBRARIES})
  if(arg_HEADERS_OF) # as a component it would link all that it depends on
    itk_module_load(${arg_HEADERS_OF})
    target_include_directories(${target} SYSTEM INTERFACE ${${arg_HEADERS_OF}_INCLUDE_DIRS})
  endif()
  # For every compiler, since clang-tidy reads GCC's command lines. As two words, ccache can make the path relative.
  target_compile_options(${target} INTERFACE "SHELL:-include \"${CMAKE_CURRENT_FUNCTION_LIST_DIR}/hotvITKUnderClang.h\"")
endfunction()
