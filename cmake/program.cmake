file(GLOB kperc_cli_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/cli/*.cpp)
list(FILTER kperc_cli_sources EXCLUDE REGEX "/main.cpp$")
add_library(kperc_cli OBJECT ${kperc_cli_sources})
target_link_libraries(kperc_cli PUBLIC kperc_settings PRIVATE cxxopts::cxxopts)

kperc_group_by_folder(kperc_cli ${kperc_cli_sources})

add_executable(kperc_program src/cli/main.cpp)
target_link_libraries(kperc_program PRIVATE kperc_cli kperc)
set_target_properties(kperc_program PROPERTIES OUTPUT_NAME kperc)

# A project that fetches kperc builds the program only if it asks for it.
if(NOT PROJECT_IS_TOP_LEVEL AND NOT KPERC_INSTALL)
  set_target_properties(kperc_cli kperc_program PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
