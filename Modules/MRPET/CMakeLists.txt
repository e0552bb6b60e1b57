hotv_add_module(MRPET src/hotvReconstructMRPET.cxx)
