hotv_add_module(Masking src/hotvBalls.cxx src/hotvCoarseGrid.cxx src/hotvExtractBrain.cxx)
