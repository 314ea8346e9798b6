option(KPERC_FUZZ "Build a libFuzzer program for each parser (needs Clang)" OFF)
if(NOT KPERC_FUZZ)
  return()
endif()
if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
  message(FATAL_ERROR "KPERC_FUZZ needs Clang: configure with -DCMAKE_CXX_COMPILER=clang++")
endif()

file(GLOB_RECURSE readers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/io/*.cpp)
add_library(fuzzed_readers STATIC ${readers} checks.cpp small_memory.cpp)
set_target_properties(fuzzed_readers PROPERTIES UNITY_BUILD ON)
target_include_directories(fuzzed_readers PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(fuzzed_readers PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(fuzzed_readers PUBLIC
  -O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
target_link_options(fuzzed_readers PUBLIC -fsanitize=fuzzer,address,undefined)
target_link_libraries(fuzzed_readers PUBLIC
  Boost::headers EXPAT::EXPAT fmt::fmt nlohmann_json::nlohmann_json LibArchive::LibArchive
  ZLIB::ZLIB ${KPERC_UTF8PROC_LIBRARY} ${KPERC_ZSTD_LIBRARY})

add_custom_target(fuzzers)
foreach(parser auto edgelist bipartite neighbours rows matrix adjlist sif tgf lgl mtx metis dimacs pajek
    tntp mpx dl gml graphml gexf json archive nodes degrees)
  add_executable(fuzz_${parser} entry.cpp)
  target_compile_definitions(fuzz_${parser} PRIVATE KPERC_FUZZED_PARSER="${parser}")
  target_link_libraries(fuzz_${parser} PRIVATE fuzzed_readers)
  add_dependencies(fuzzers fuzz_${parser})
endforeach()
