foreach(release 1.0.0 1.1.0)
  add_executable(release_${release} ${release}/program.cpp)
  target_link_libraries(release_${release} PRIVATE kperc::kperc)
endforeach()
