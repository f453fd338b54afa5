# bench/run builds these. One that needs a library is there only if that is.
add_executable(codec_calls EXCLUDE_FROM_ALL codec_calls.cpp)
target_link_libraries(codec_calls PRIVATE popnetcod)

find_package(benchmark CONFIG QUIET)
if(benchmark_FOUND)
  add_executable(hot_structures EXCLUDE_FROM_ALL hot_structures.cpp)
  target_link_libraries(hot_structures PRIVATE popnetcod_internal benchmark::benchmark_main)
endif()

set(ns3_modules point-to-point network core)
foreach(module IN LISTS ns3_modules)
  popnetcod_import(popnetcod_ns3-${module} ns3/${module}-module.h ns3-${module})
endforeach()
if(TARGET popnetcod_ns3-core)
  list(TRANSFORM ns3_modules PREPEND popnetcod_ns3-)
  add_executable(ns3_baseline EXCLUDE_FROM_ALL ns3_baseline.cpp)
  target_link_libraries(ns3_baseline PRIVATE popnetcod_internal ${ns3_modules})
endif()
