cmake_minimum_required(VERSION 3.25)
project(popnetcod VERSION 1.0.0 LANGUAGES CXX DESCRIPTION "A testbed for caching in network-coded Named Data Networking")

set(POPNETCOD_CUDA AUTO CACHE STRING "Build the CUDA back end: AUTO, ON or OFF")
set(POPNETCOD_MPI AUTO CACHE STRING "Build with MPI: AUTO, ON or OFF")
set(POPNETCOD_SANITIZERS "" CACHE STRING "For -fsanitize=, such as address,undefined")
option(POPNETCOD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(POPNETCOD_BENCHMARKS "Add the benchmark targets" ${PROJECT_IS_TOP_LEVEL})
option(POPNETCOD_FUZZERS "Link the fuzz targets with libFuzzer (needs Clang)" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(GNUInstallDirs)
include(cmake/compiler.cmake)
include(cmake/dependencies.cmake)

add_subdirectory(kernels)
add_subdirectory(src)
include(cmake/install.cmake)

if(POPNETCOD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(POPNETCOD_BENCHMARKS)
  add_subdirectory(bench)
endif()
