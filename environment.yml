# What HOTV needs from conda-forge to build and to test. Off Debian, or without root, ./quickstart makes this
# environment by itself. By hand: conda env create -f environment.yml
name: hotv
channels:
  - conda-forge
  - nodefaults
dependencies:
  # Tools
  - gcc_linux-64
  - gxx_linux-64
  - cmake>=3.21
  - ninja
  - ccache
  - python>=3.11,<3.14
  - pip
  # Libraries
  - libitk-devel>=5.4,<6
  - dcmtk>=3.7
  - eigen>=5
  - libhwy
  - cli11
  - nlohmann_json
  - pybind11
  - zlib
  - isa-l
  - libtiff
  - pugixml
  - openjpeg
  - libjpeg-turbo
  - lcms2
  - hdf5
  # Tests
  - gtest
  - gmock
  - benchmark
  - dcm2niix
  - ffmpeg
  - git
  - universal-ctags
