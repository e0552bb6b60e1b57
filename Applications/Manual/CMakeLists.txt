# The manual page and the completion come from the subcommands' own declarations, so they cannot fall behind.
add_executable(hotv-manual hotvCompletion.cxx hotvManualMain.cxx hotvManualPage.cxx)
set_target_properties(hotv-manual PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(hotv-manual PRIVATE HOTVSubcommands)
target_compile_options(hotv-manual PRIVATE -O0)
hotv_set_up_target(hotv-manual)
hotv_link_as_needed(hotv-manual)

add_custom_command(OUTPUT hotv.1 hotv.bash COMMAND hotv-manual hotv.1 hotv.bash DEPENDS hotv-manual)
add_custom_target(manual ALL DEPENDS hotv.1 hotv.bash)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/hotv.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/hotv.bash
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME hotv)
