# Most of a file's build time goes to its headers, so the files of a few folders are compiled as one part. The parts
# together are the shared library, and a static one for the tests.
set(objects "")
function(popnetcod_part part)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" OPTIMISE "FOLDERS;LIBRARIES")
  list(TRANSFORM arg_FOLDERS APPEND /*.cpp)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${arg_FOLDERS})
  if(NOT popnetcod_has_mpi)
    list(FILTER sources EXCLUDE REGEX "/mpi_cluster.cpp$")
  endif()
  add_library(popnetcod_${part} OBJECT ${sources})
  target_link_libraries(popnetcod_${part} PUBLIC popnetcod_kernels ${arg_LIBRARIES})
  target_compile_options(popnetcod_${part} PRIVATE $<$<CONFIG:Release>:${arg_OPTIMISE}>)
  set_target_properties(popnetcod_${part} PROPERTIES UNITY_BUILD ${POPNETCOD_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  set(objects ${objects} popnetcod_${part} PARENT_SCOPE)
endfunction()

# Where no hot loop is, less optimisation only shortens the build. Link-time optimisation and other allocators each
# gain under 3 %.
popnetcod_part(coding OPTIMISE -O3 FOLDERS base coding)
popnetcod_part(codec OPTIMISE -O3 FOLDERS codec benchmark LIBRARIES popnetcod_xxhash ${CMAKE_DL_LIBS})
popnetcod_part(engine OPTIMISE -O2 FOLDERS engine host)
popnetcod_part(nodes OPTIMISE -O3 FOLDERS content workload ndn net strategy congestion adaptation)
popnetcod_part(policies OPTIMISE -O2 FOLDERS policy)
popnetcod_part(input OPTIMISE -O2 FOLDERS text formats LIBRARIES pugixml::pugixml tomlplusplus::tomlplusplus
  nlohmann_json::nlohmann_json popnetcod_zlib popnetcod_lzma popnetcod_zstd popnetcod_bzip2)
popnetcod_part(simulation OPTIMISE -O2 FOLDERS plan central parts measure run)
popnetcod_part(scenario OPTIMISE -O1 FOLDERS scenario)
popnetcod_part(front OPTIMISE -Og FOLDERS experiment report api cli
  LIBRARIES CLI11::CLI11 nlohmann_json::nlohmann_json popnetcod_xxhash Threads::Threads)

target_compile_definitions(popnetcod_coding PRIVATE POPNETCOD_VERSION="${PROJECT_VERSION}")
if(popnetcod_has_mpi)
  target_compile_definitions(popnetcod_engine PRIVATE POPNETCOD_WITH_MPI)
  target_link_libraries(popnetcod_engine PRIVATE MPI::MPI_CXX)
endif()
if(popnetcod_has_xxhash_dispatch)
  target_compile_definitions(popnetcod_codec PRIVATE POPNETCOD_WITH_XXHASH_DISPATCH)
endif()
if(TARGET popnetcod_metis)
  target_compile_definitions(popnetcod_engine PRIVATE POPNETCOD_WITH_METIS)
  target_link_libraries(popnetcod_engine PUBLIC popnetcod_metis)
endif()

# The kernels come last, so that the linker prefers copies of inline functions that run on any CPU.
list(APPEND objects popnetcod_kernels)
add_library(popnetcod_internal STATIC EXCLUDE_FROM_ALL)
target_link_libraries(popnetcod_internal PUBLIC ${objects})

add_library(popnetcod SHARED)
add_library(popnetcod::popnetcod ALIAS popnetcod)
target_link_libraries(popnetcod PRIVATE ${objects})
target_link_options(popnetcod PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)
target_compile_features(popnetcod PUBLIC cxx_std_20)
target_include_directories(popnetcod PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(popnetcod PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(NOT SKBUILD) # A wheel cannot hold symbolic links.
  # Headers stay source-compatible, but their structures grow, so each minor version has a library of its own.
  set_target_properties(popnetcod PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
endif()

add_executable(popnetcod_program main.cpp)
target_link_libraries(popnetcod_program PRIVATE popnetcod)
set_target_properties(popnetcod_program PROPERTIES OUTPUT_NAME popnetcod RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
