find_package(Python 3.10 COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "kperc's Python package needs Python 3.10 or later with its headers. "
    "On Debian or Ubuntu: sudo apt-get install python3-dev")
endif()
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(kperc_python NB_SUPPRESS_WARNINGS bindings.cpp)
target_link_libraries(kperc_python PRIVATE kperc)
target_link_options(kperc_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(kperc_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY kperc)

set(keywords ${CMAKE_CURRENT_BINARY_DIR}/kperc/_keywords.pyi)
add_custom_command(OUTPUT ${keywords} DEPENDS kperc_python write_keywords.py
  COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/write_keywords.py
    $<TARGET_FILE:kperc_python> ${keywords})
add_custom_target(kperc_keywords ALL DEPENDS ${keywords})

if(SKBUILD)
  install(FILES ${keywords} DESTINATION kperc)
  install(TARGETS kperc_python LIBRARY DESTINATION kperc)
  install(TARGETS kperc_program RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
else()
  # This folder of the build then holds the whole package, for PYTHONPATH.
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/kperc)
  file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} kperc/*.py*)
  foreach(module IN LISTS modules)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${CMAKE_CURRENT_BINARY_DIR}/${module}
      SYMBOLIC)
  endforeach()
endif()
