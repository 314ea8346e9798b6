find_package(benchmark REQUIRED)

# One program for each *_bench.cpp.
file(GLOB benchmarks CONFIGURE_DEPENDS *_bench.cpp)
foreach(source IN LISTS benchmarks)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE kperc kperc_settings benchmark::benchmark_main)
endforeach()

add_executable(speed_targets speed_targets.cpp)
target_link_libraries(speed_targets PRIVATE kperc kperc_settings cxxopts::cxxopts)
target_compile_definitions(speed_targets PRIVATE
  KPERC_BASELINES="$<TARGET_FILE_DIR:plain_loop>" KPERC_PROGRAM="$<TARGET_FILE:kperc_program>")
add_dependencies(speed_targets kperc_program)

# The baselines get every advantage of this machine.
foreach(name plain_loop plain_mutual newman_ziff)
  add_executable(${name} ${name}.cpp)
  target_compile_options(${name} PRIVATE -O3 -march=native)
  add_dependencies(speed_targets ${name})
endforeach()

# GCC 12 sees an overlap in cxxopts that is not there, and its speed does not matter.
target_compile_options(speed_targets PRIVATE -O1)
