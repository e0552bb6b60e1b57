# The tools that build the portable wheel, and the C libraries that it takes from conda-forge as they are.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - sysroot_linux-64=2.17 # the glibc of manylinux2014
  - gcc_linux-64=12
  - gxx_linux-64=12
  - cmake>=3.21,<4
  - ninja
  - patchelf
  - eigen=3.4
  - cli11
  - nlohmann_json
  - zlib
  - libpng
  - libjpeg-turbo
  - openjpeg
  - lcms2
  - isa-l
  - zstd
  - liblzma-devel
