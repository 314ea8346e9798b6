# A stand-in for the CUDA runtime that interprets the PTX which nvcc embeds in a program.
if(NOT KPERC_HAS_CUDA)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(kperc_ptx OBJECT ${sources})
target_include_directories(kperc_ptx SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})
target_link_libraries(kperc_ptx PUBLIC kperc_settings)
# It runs only where it is built, and a GPU's signed arithmetic wraps.
target_compile_options(kperc_ptx PRIVATE -O3 -march=native -fwrapv)
set_target_properties(kperc_ptx PROPERTIES UNITY_BUILD ON)
