# A project that takes HOTV from a git URL, or else some components of an installed one.
cmake_minimum_required(VERSION 3.21)
project(Fetched LANGUAGES CXX)

if(HOTV_URL)
  include(FetchContent)
  FetchContent_Declare(HOTV GIT_REPOSITORY ${HOTV_URL} GIT_TAG main)
  FetchContent_MakeAvailable(HOTV)
else()
  find_package(HOTV REQUIRED COMPONENTS ${COMPONENTS})
endif()

add_executable(fetched hotvFetched.cxx)
target_link_libraries(fetched PRIVATE HOTV::Denoising)
