# Downloads the libraries that were not found, and links them statically.
include(FetchContent)

# Unless `target` exists, makes it from the target `BUILT` of a repository on GitHub. Its
# CMakeLists.txt is in `FOLDER` and its headers in `HEADERS`. Without `BUILT` it has only headers.
# The names after `OFF` and `ON` are its options. With `SHA256`, `tag` is the address of an archive.
function(kperc_fetch target repository tag)
  if(TARGET ${target})
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 3 arg "" "BUILT;FOLDER;HEADERS;SHA256" "ON;OFF")
  string(REGEX REPLACE ".*/" "" name ${repository})
  string(TOLOWER ${name} name)
  set(origin GIT_REPOSITORY https://github.com/${repository}.git GIT_TAG ${tag} GIT_SHALLOW ON)
  if(arg_SHA256)
    set(origin URL ${tag} URL_HASH SHA256=${arg_SHA256})
  endif()
  message(STATUS "kperc: fetching ${name}, which is missing or too old")
  # A folder that does not exist keeps FetchContent from adding the project with its install rules.
  FetchContent_Declare(${name} ${origin} SOURCE_SUBDIR none)
  FetchContent_MakeAvailable(${name})

  if(arg_BUILT)
    set(CMAKE_POLICY_DEFAULT_CMP0077 NEW)
    set(CMAKE_POLICY_VERSION_MINIMUM 3.5)
    set(CMAKE_UNITY_BUILD OFF)
    foreach(state ON OFF)
      foreach(option IN LISTS arg_${state})
        set(${option} ${state})
      endforeach()
    endforeach()
    set(BUILD_SHARED_LIBS OFF)
    set(BUILD_TESTING OFF)
    add_subdirectory(${${name}_SOURCE_DIR}/${arg_FOLDER} ${${name}_BINARY_DIR} EXCLUDE_FROM_ALL)
  endif()
  if(NOT TARGET ${target})
    add_library(${target} INTERFACE IMPORTED GLOBAL)
    target_link_libraries(${target} INTERFACE ${arg_BUILT})
    target_include_directories(${target} INTERFACE
      ${${name}_SOURCE_DIR}/${arg_HEADERS} ${${name}_BINARY_DIR})
  endif()
endfunction()

if(POLICY CMP0135)
  cmake_policy(SET CMP0135 NEW)
endif()
kperc_fetch(Boost::headers boostorg/boost
  https://archives.boost.io/release/1.83.0/source/boost_1_83_0.tar.bz2
  SHA256 6478edfe2f3305127cffe8caf73ea0176c53769f4bf1585be237eb30798c3b8e)
kperc_fetch(cxxopts::cxxopts jarro2783/cxxopts v3.2.1 HEADERS include)
kperc_fetch(nlohmann_json::nlohmann_json nlohmann/json v3.11.3 HEADERS include)
kperc_fetch(fmt::fmt fmtlib/fmt 10.1.1 BUILT fmt ON FMT_SYSTEM_HEADERS)
kperc_fetch(hwy::hwy google/highway 1.2.0 BUILT hwy
  OFF HWY_ENABLE_CONTRIB HWY_ENABLE_EXAMPLES HWY_ENABLE_INSTALL HWY_ENABLE_TESTS)
kperc_fetch(kperc::utf8proc JuliaStrings/utf8proc v2.9.0 BUILT utf8proc OFF UTF8PROC_INSTALL)
kperc_fetch(kperc::zstd facebook/zstd v1.5.7 BUILT libzstd_static FOLDER build/cmake HEADERS lib
  OFF ZSTD_BUILD_PROGRAMS ZSTD_BUILD_SHARED ZSTD_BUILD_TESTS ZSTD_LEGACY_SUPPORT)
kperc_fetch(EXPAT::EXPAT libexpat/libexpat R_2_7_1 BUILT expat FOLDER expat HEADERS expat/lib
  OFF EXPAT_BUILD_DOCS EXPAT_BUILD_EXAMPLES EXPAT_BUILD_TESTS EXPAT_BUILD_TOOLS EXPAT_SHARED_LIBS)
kperc_fetch(ZLIB::ZLIB madler/zlib v1.3.1 BUILT zlibstatic OFF ZLIB_BUILD_EXAMPLES)
if(TARGET zlibstatic)
  # For libarchive, which looks for zlib itself.
  FetchContent_GetProperties(zlib)
  set(ZLIB_LIBRARY zlibstatic)
  set(ZLIB_INCLUDE_DIR ${zlib_SOURCE_DIR})
endif()
kperc_fetch(LibArchive::LibArchive libarchive/libarchive v3.7.4 BUILT archive_static
  HEADERS libarchive
  OFF ENABLE_ACL ENABLE_CAT ENABLE_CPIO ENABLE_EXPAT ENABLE_LIBB2 ENABLE_LIBXML2 ENABLE_LZ4
    ENABLE_OPENSSL ENABLE_TAR ENABLE_TEST ENABLE_UNZIP ENABLE_WERROR ENABLE_XATTR ENABLE_ZSTD)
