add_library(popnetcod_kernels OBJECT cpu/cpu_backend.cpp cpu/isal.cpp cpu/scalar.cpp)
target_link_libraries(popnetcod_kernels PUBLIC popnetcod_options popnetcod_isal TBB::tbb Boost::context fmt::fmt)

# Only these files are compiled for newer CPUs; coding/backends.cpp checks the CPU before it calls one.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(avx2 -mavx2)
  set(avx2_gfni ${avx2} -mgfni)
  set(avx512 -mavx512f -mavx512bw -mavx512dq -mavx512vl)
  set(avx512_gfni ${avx512} -mgfni)
  foreach(isa IN ITEMS avx2 avx2_gfni avx512 avx512_gfni)
    target_sources(popnetcod_kernels PRIVATE cpu/${isa}.cpp)
    set_source_files_properties(cpu/${isa}.cpp PROPERTIES COMPILE_OPTIONS "${${isa}}" SKIP_UNITY_BUILD_INCLUSION ON)
  endforeach()
endif()
