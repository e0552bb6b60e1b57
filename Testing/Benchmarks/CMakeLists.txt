find_package(benchmark REQUIRED)

add_executable(hotv-benchmark-kernels hotvKernelBenchmark.cxx)
target_link_libraries(hotv-benchmark-kernels PRIVATE HOTV::IO HOTV::Regularizers benchmark::benchmark)
hotv_set_up_target(hotv-benchmark-kernels)

# ITK's Fourier transforms take long to compile, so this is built only when it is asked for.
hotv_find_itk(HOTVBenchmarkITK ITKDeconvolution)
add_executable(hotv-benchmark-richardson-lucy EXCLUDE_FROM_ALL hotvRichardsonLucy.cxx)
target_link_libraries(hotv-benchmark-richardson-lucy PRIVATE HOTV::IO HOTVBenchmarkITK)
hotv_set_up_target(hotv-benchmark-richardson-lucy)

add_executable(hotv-benchmark-plain-qsm hotvPlainSusceptibility.cxx)
target_include_directories(hotv-benchmark-plain-qsm PRIVATE ${PROJECT_SOURCE_DIR}/Modules/Susceptibility/src)
target_link_libraries(hotv-benchmark-plain-qsm PRIVATE HOTV::Susceptibility HOTV::IO)
hotv_set_up_target(hotv-benchmark-plain-qsm)

add_executable(hotv-benchmark-projector hotvProjectorBenchmark.cxx)
target_link_libraries(hotv-benchmark-projector PRIVATE HOTV::Tomography)
hotv_set_up_target(hotv-benchmark-projector)
