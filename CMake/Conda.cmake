# A toolchain file for the conda environment in $CONDA_PREFIX. The system's libraries were built for another libstdc++
# and another HDF5, so they are kept out: a format whose library the environment lacks is left out instead.
list(APPEND CMAKE_PREFIX_PATH $ENV{CONDA_PREFIX})
set(CMAKE_IGNORE_PREFIX_PATH / /usr /usr/local)
