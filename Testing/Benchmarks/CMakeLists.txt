find_package(benchmark REQUIRED)

add_executable(hotv-benchmark-kernels hotvKernelBenchmark.cxx)
target_link_libraries(hotv-benchmark-kernels PRIVATE HOTV::IO HOTV::Regularizers benchmark::benchmark)
hotv_enable_warnings(hotv-benchmark-kernels)
