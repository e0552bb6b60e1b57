# Released headers that now lie in detail/. Other projects get a header of the old name that includes the new one.
# An entry Old=New is for one whose name has changed as well.
set(HOTV_MOVED_HEADERS
  Buffer Checkpoint DataPreparation DataTerm DifferenceTGVRegularizer Exception FilterSupport FixedSteps
  FourierTransform GaussianBlur GaussianDataTerm ImageGrid ImageLayout ImagePairFilter ImageSample InstructionSets
  Minimizer ModelPlan Morphology NoiseDataTerm NoiseModel PixelAccess PlanAndApply PreconditionedTerm Problem Random
  RiskEstimator SampleStatistics Solver Statistics Stopwatch Sweep Tactics=StepConstants TensorImageFilterBase
  TensorPlan Threads WholeImageFilter)

function(hotv_forward_moved_headers module)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/moved)
  foreach(entry IN LISTS HOTV_MOVED_HEADERS)
    string(REGEX REPLACE "=.*" "" old ${entry})
    string(REGEX REPLACE ".*=" "" new ${entry})
    if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/include/detail/hotv${new}.h)
      file(CONFIGURE OUTPUT ${folder}/hotv${old}.h CONTENT "#include \"detail/hotv${new}.h\"\n")
      if(HOTV_INSTALL)
        install(FILES ${folder}/hotv${old}.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/hotv)
      endif()
    endif()
  endforeach()
  if(EXISTS ${folder})
    target_include_directories(HOTV${module} INTERFACE $<BUILD_INTERFACE:$<${HOTV_IS_OUTSIDE}:${folder}>>)
  endif()
endfunction()
