# Runs the shell examples of each page that has any, and checks the links.
function(hotv_add_manual_test name test)
  add_test(NAME Manual.${name} COMMAND ${Python_EXECUTABLE} -B -m unittest -v test.test_manual.${test}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(Manual.${name} PROPERTIES
    ENVIRONMENT HOTV_PROGRAMS=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} SKIP_REGULAR_EXPRESSION "OK \\(skipped")
endfunction()

hotv_add_manual_test(Text Text)
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(page IN LISTS pages ITEMS ${PROJECT_SOURCE_DIR}/README.md)
  file(STRINGS ${page} calls REGEX "^hotv ")
  if(calls)
    cmake_path(GET page STEM name)
    hotv_add_manual_test(${name} Examples.test_${name})
  endif()
endforeach()
