hotv_add_module(Core SOURCES src/hotvVersion.cxx)
set_source_files_properties(src/hotvVersion.cxx PROPERTIES COMPILE_DEFINITIONS HOTV_VERSION="${PROJECT_VERSION}")
