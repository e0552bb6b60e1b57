# Debian's FFTW comes with no CMake package.
find_path(HOTV_FFTW_INCLUDE_DIR fftw3.h REQUIRED)
find_library(HOTV_FFTW_LIBRARY fftw3f REQUIRED)
add_library(HOTVFFTW INTERFACE IMPORTED GLOBAL)
target_include_directories(HOTVFFTW SYSTEM INTERFACE ${HOTV_FFTW_INCLUDE_DIR})
target_link_libraries(HOTVFFTW INTERFACE ${HOTV_FFTW_LIBRARY})
