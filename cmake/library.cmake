# What every target of this project is compiled and linked with.
add_library(kperc_settings INTERFACE)
target_include_directories(kperc_settings INTERFACE
  ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_include_directories(kperc_settings SYSTEM INTERFACE ${KPERC_RANDOM123_INCLUDE_DIR})
# Fused multiply-adds would make generated graphs and statistics differ between processors.
target_compile_options(kperc_settings INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wshadow;-Wno-missing-field-initializers;-ffp-contract=off>"
  "$<$<AND:$<COMPILE_LANGUAGE:CXX>,$<BOOL:${KPERC_WERROR}>>:-Werror>")
# A project that fetches kperc and names no build type still gets a fast library.
target_compile_options(kperc_settings INTERFACE "$<$<CONFIG:>:-O3>")
target_link_libraries(kperc_settings INTERFACE
  Boost::headers EXPAT::EXPAT fmt::fmt hwy::hwy nlohmann_json::nlohmann_json OpenMP::OpenMP_CXX
  Threads::Threads LibArchive::LibArchive ZLIB::ZLIB kperc::utf8proc kperc::zstd)

# Everything but the command line and the CUDA backend, which the tests also link to an interpreter.
file(GLOB_RECURSE kperc_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  kernels/*.cpp host/*.cpp src/*.cpp)
list(FILTER kperc_sources EXCLUDE REGEX "^(src/cli/|kernels/cuda/|kernels/no_cuda)")
add_library(kperc_objects OBJECT ${kperc_sources})
target_link_libraries(kperc_objects PUBLIC kperc_settings)
set_source_files_properties(src/base/version.cpp PROPERTIES
  COMPILE_DEFINITIONS KPERC_VERSION="${PROJECT_VERSION}")
if(KPERC_MPI AND MPI_CXX_FOUND)
  target_compile_definitions(kperc_settings INTERFACE KPERC_HAS_MPI)
  target_link_libraries(kperc_settings INTERFACE MPI::MPI_CXX)
endif()

kperc_group_by_folder(kperc_objects ${kperc_sources})

add_library(kperc STATIC $<TARGET_OBJECTS:kperc_objects>)
target_link_libraries(kperc PUBLIC kperc_settings)

# What a project that fetches kperc links with: the public headers, and none of the settings above.
add_library(kperc_public INTERFACE)
add_library(kperc::kperc ALIAS kperc_public)
target_include_directories(kperc_public INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_compile_features(kperc_public INTERFACE cxx_std_20)
target_link_libraries(kperc_public INTERFACE $<LINK_ONLY:kperc>)
