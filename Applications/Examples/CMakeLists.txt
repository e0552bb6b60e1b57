add_executable(hotv-example-own-operator hotvOwnOperator.cxx)
target_link_libraries(hotv-example-own-operator PRIVATE HOTV::IO HOTV::Reconstruction)
target_compile_options(hotv-example-own-operator PRIVATE -O1)
hotv_enable_warnings(hotv-example-own-operator)
