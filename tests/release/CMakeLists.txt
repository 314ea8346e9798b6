add_executable(release_program program.cpp)
target_link_libraries(release_program PRIVATE kperc::kperc)
