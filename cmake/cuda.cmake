# Adds the CUDA backend to kperc, or its stand-in when there is no nvcc. Sets KPERC_HAS_CUDA.
option(KPERC_CUDA_ALL_ARCHITECTURES
  "Compile for Turing through Blackwell, as packages do, and not just for the GPU present" OFF)

file(GLOB_RECURSE kperc_cuda_host_sources CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/kernels/cuda/*.cpp)

include(${CMAKE_CURRENT_LIST_DIR}/nvcc.cmake)
set(KPERC_HAS_CUDA OFF)
if(KPERC_CUDA)
  kperc_find_nvcc(KPERC_HAS_CUDA)
endif()

if(NOT KPERC_HAS_CUDA)
  message(STATUS "kperc: building without the CUDA backend")
  target_sources(kperc PRIVATE kernels/no_cuda.cpp)
  return()
endif()

# Ours is not cached, so that it follows the option and the GPU. A user's own choice wins.
if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND "$ENV{CUDAARCHS}" STREQUAL "")
  kperc_choose_architectures(CMAKE_CUDA_ARCHITECTURES)
endif()
enable_language(CUDA)
message(STATUS "kperc: CUDA ${CMAKE_CUDA_COMPILER_VERSION} for ${CMAKE_CUDA_ARCHITECTURES}")
find_package(CUDAToolkit REQUIRED)
# CMake learnt this flag in 3.25.2.
if(NOT DEFINED CMAKE_CUDA20_STANDARD_COMPILE_OPTION)
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
endif()

# nvcc parses its own headers anew for each file and architecture, so a folder's kernels form one.
set(kperc_cuda_kernels)
foreach(folder IN ITEMS graph planes curves walk label)
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} kernels/cuda/${folder}/*.cu)
  if(folder STREQUAL "graph")
    list(APPEND sources kernels/cuda/runtime/probe.cu)
  endif()
  list(PREPEND sources kernels/cuda/runtime/philox_product.cuh)
  list(TRANSFORM sources REPLACE "(.+)" "#include \"\\1\"\n")
  string(JOIN "" includes ${sources})
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/cuda_${folder}.cu CONTENT "${includes}")
  list(APPEND kperc_cuda_kernels ${PROJECT_BINARY_DIR}/cuda_${folder}.cu)
endforeach()
# A register spill, or any other use of local memory, is a warning, so that a user's newer nvcc
# still builds. Under KPERC_WERROR it is an error.
set_source_files_properties(${kperc_cuda_kernels} PROPERTIES COMPILE_OPTIONS
  "-Xptxas=--warn-on-spills,--warn-on-local-memory-usage$<$<BOOL:${KPERC_WERROR}>:,--warning-as-error>")

add_library(kperc_cuda OBJECT
  ${kperc_cuda_host_sources} ${kperc_cuda_kernels} kernels/cuda/runtime/primitives.cu)
set_target_properties(kperc_cuda PROPERTIES
  CUDA_STANDARD 20 CUDA_STANDARD_REQUIRED ON CUDA_VISIBILITY_PRESET hidden)
set_source_files_properties(${kperc_cuda_kernels} kernels/cuda/runtime/primitives.cu PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(kperc_cuda PRIVATE
  "$<$<COMPILE_LANGUAGE:CUDA>:--threads=2>"
  "$<$<AND:$<COMPILE_LANGUAGE:CUDA>,$<BOOL:${KPERC_WERROR}>>:--Werror=all-warnings>")
# The tests' interpreter reads the embedded PTX, and knows only CUDA 13's way to compress it.
if(KPERC_TESTS AND CMAKE_CUDA_COMPILER_VERSION VERSION_LESS 13)
  target_compile_options(kperc_cuda PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:--no-compress>")
endif()
target_link_libraries(kperc_cuda PRIVATE kperc_settings CUDA::cudart_static)

target_sources(kperc PRIVATE $<TARGET_OBJECTS:kperc_cuda>)
# The static runtime looks for the driver only when first called, so kperc starts without one.
target_link_libraries(kperc PRIVATE CUDA::cudart_static)
set_target_properties(kperc PROPERTIES
  LINKER_LANGUAGE CXX CUDA_ARCHITECTURES "${CMAKE_CUDA_ARCHITECTURES}")
