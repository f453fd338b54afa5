find_package(Python 3.11 QUIET COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "The Python package needs Python 3.11 or newer with its headers: on Debian, python3-dev.")
endif()
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_native NB_SUPPRESS_WARNINGS binding/codec.cpp binding/experiments.cpp binding/module.cpp binding/packets.cpp
  binding/parts.cpp binding/policy.cpp binding/registry.cpp binding/strategy.cpp)
target_link_libraries(_native PRIVATE popnetcod)
target_include_directories(_native PRIVATE .)
target_compile_options(_native PRIVATE -Wall -Wextra -Wno-missing-field-initializers)
target_compile_definitions(_native PRIVATE POPNETCOD_VERSION="${PROJECT_VERSION}")
set_target_properties(_native PROPERTIES UNITY_BUILD ${POPNETCOD_UNITY} INSTALL_RPATH $ORIGIN
  LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/popnetcod)

if(SKBUILD)
  install(TARGETS _native popnetcod LIBRARY DESTINATION popnetcod)
  return()
endif()

# With PYTHONPATH at this folder of the build, the package works where it is.
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} popnetcod/*.py* popnetcod/py.typed)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/popnetcod)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${CMAKE_CURRENT_BINARY_DIR}/${module} SYMBOLIC)
endforeach()
if(POPNETCOD_TESTS)
  add_test(NAME Python COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider ${PROJECT_SOURCE_DIR}/tests/python)
  set_tests_properties(Python PROPERTIES TIMEOUT 600 COST 1000
    ENVIRONMENT "PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR};POPNETCOD_PROGRAM=$<TARGET_FILE:popnetcod_program>;POPNETCOD_STAND_IN=$<TARGET_FILE_DIR:popnetcod_stand_in>")
endif()
