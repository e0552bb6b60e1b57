# What filters, readers and writers owe to a pipeline of ITK.
hotv_add_tests(Contract
  SOURCES hotvFilterBaselineTest.cxx hotvFilterContractTest.cxx hotvMetaDataContractTest.cxx
  LIBRARIES HOTV::Testing HOTVTestFilters HOTVTestHead HOTV::Deconvolution HOTV::Denoising HOTV::DiffusionTensor HOTV::Manifold
    HOTV::Motion HOTV::MRPET HOTV::Reconstruction HOTV::Simulation HOTV::Susceptibility HOTV::Tomography)
if(TARGET ContractTests)
  target_include_directories(ContractTests PRIVATE
    ${PROJECT_SOURCE_DIR}/Modules/DiffusionTensor/test ${PROJECT_SOURCE_DIR}/Modules/Susceptibility/test)
endif()
