# A project that takes HOTV from a git URL.
cmake_minimum_required(VERSION 3.21)
project(Fetched LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(HOTV GIT_REPOSITORY ${HOTV_URL} GIT_TAG main)
FetchContent_MakeAvailable(HOTV)

add_executable(fetched hotvFetched.cxx)
target_link_libraries(fetched PRIVATE HOTV::Denoising)
