add_library(kperc_scenarios OBJECT scenarios.cpp ../kernels/backend_properties.cpp ../kernels/measure_properties.cpp)
target_link_libraries(kperc_scenarios PUBLIC kperc_settings GTest::gmock GTest::gtest_main)
target_compile_options(kperc_scenarios PRIVATE -O0)

function(kperc_discover_cuda_tests name)
  target_link_libraries(${name} PRIVATE kperc_scenarios)
  target_compile_options(${name} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-O0>)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
endfunction()

add_executable(gpu_tests gpu_test.cpp)
target_link_libraries(gpu_tests PRIVATE kperc)
kperc_discover_cuda_tests(gpu_tests)

if(NOT KPERC_HAS_CUDA)
  return()
endif()

# A program with the CUDA objects of kperc itself, and the interpreter for their runtime.
function(kperc_add_interpreted name file)
  add_executable(${name} ${ARGN} $<TARGET_OBJECTS:kperc_cuda>)
  target_link_libraries(${name} PRIVATE kperc_objects kperc_ptx)
  set_target_properties(${name} PROPERTIES CUDA_RUNTIME_LIBRARY None
    LINKER_LANGUAGE CXX OUTPUT_NAME ${file} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endfunction()

kperc_add_interpreted(kperc_ptx_program kperc-ptx ${PROJECT_SOURCE_DIR}/src/cli/main.cpp)
target_link_libraries(kperc_ptx_program PRIVATE kperc_cli)

kperc_add_interpreted(kperc_ptx_counts kperc-ptx-counts counts.cpp job_counts.cpp)

file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
list(FILTER sources EXCLUDE REGEX "/gpu_test.cpp$")
# Here the backend's host code is compiled again, under ASan and UBSan.
set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
add_library(kperc_cuda_sanitized OBJECT ${kperc_cuda_host_sources})
target_link_libraries(kperc_cuda_sanitized PRIVATE kperc_settings)
target_include_directories(kperc_cuda_sanitized SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
target_compile_options(kperc_cuda_sanitized PRIVATE ${sanitizers} -O0 -g1)
set_target_properties(kperc_cuda_sanitized PROPERTIES UNITY_BUILD ON)

add_executable(ptx_tests ${sources} job_counts.cpp small_kernels.cu
  "$<FILTER:$<TARGET_OBJECTS:kperc_cuda>,INCLUDE,[.]cu[.]o$>")
target_link_libraries(ptx_tests PRIVATE kperc_cuda_sanitized kperc_objects kperc_ptx)
target_link_options(ptx_tests PRIVATE ${sanitizers})
set_target_properties(ptx_tests PROPERTIES CUDA_STANDARD 20 CUDA_RUNTIME_LIBRARY None
  LINKER_LANGUAGE CXX RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
set_source_files_properties(small_kernels.cu PROPERTIES COMPILE_OPTIONS --no-compress)
kperc_discover_cuda_tests(ptx_tests)
