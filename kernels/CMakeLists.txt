add_library(popnetcod_kernels OBJECT known_answer.cpp cpu/cpu_backend.cpp cpu/isal.cpp cpu/scalar.cpp
  cuda/cuda_backend.cpp cuda/device.cpp cuda/emulated_block.cpp cuda/emulator.cpp)
set_target_properties(popnetcod_kernels PROPERTIES UNITY_BUILD ${POPNETCOD_UNITY})
target_link_libraries(popnetcod_kernels PUBLIC popnetcod_options popnetcod_isal TBB::tbb Boost::context fmt::fmt)

# Only these files are compiled for newer CPUs; coding/backends.cpp checks the CPU before it calls one.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # Generic tuning clears rows with `rep stos` and copies them 128 bits at a time. This keeps the compiler's own vectors
  # at 256 bits, and is faster on AMD too.
  set(tuning -mtune=skylake-avx512)
  set(avx2 -mavx2 ${tuning})
  set(avx2_gfni ${avx2} -mgfni)
  set(avx512 -mavx512f -mavx512bw -mavx512dq -mavx512vl ${tuning})
  set(avx512_gfni ${avx512} -mgfni)
  foreach(isa IN ITEMS avx2 avx2_gfni avx512 avx512_gfni)
    target_sources(popnetcod_kernels PRIVATE cpu/${isa}.cpp)
    set_source_files_properties(cpu/${isa}.cpp PROPERTIES COMPILE_OPTIONS "${${isa}}" SKIP_UNITY_BUILD_INCLUSION ON)
  endforeach()
endif()

if(popnetcod_has_cuda)
  target_sources(popnetcod_kernels PRIVATE cuda/gpu.cu)
  # The static runtime looks for a driver only when it is first called, so the program starts without one.
  # Without its include path, the other files compile as they do without CUDA, and a compiler cache serves both.
  target_link_libraries(popnetcod_kernels INTERFACE $<LINK_ONLY:CUDA::cudart_static>)
  target_compile_options(popnetcod_kernels PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:--threads=2;-Xptxas=--warn-on-spills,--warn-on-local-memory-usage>")
else()
  target_sources(popnetcod_kernels PRIVATE cuda/no_gpu.cpp)
  set_source_files_properties(cuda/no_gpu.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()

if(POPNETCOD_SANITIZERS MATCHES address AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # AddressSanitizer cannot clear a fiber's stack after an exception, and then blames the frames that follow.
  set_source_files_properties(cuda/emulated_block.cpp cuda/emulator.cpp PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS --param=asan-stack=0)
endif()
