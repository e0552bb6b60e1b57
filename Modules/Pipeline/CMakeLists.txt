hotv_find_itk(HOTVPipelineITK ITKCommon)
hotv_add_module(Pipeline SOURCES src/hotvException.cxx PUBLIC HOTV::Core HOTVPipelineITK)
