# A first build is three times quicker when the files of a folder, such as host or src/io, compile
# as one. Private names must therefore differ within it. Files in a simd folder stand alone, since
# Highway includes each of them once for every instruction set.
function(kperc_group_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  list(FILTER ARGN EXCLUDE REGEX "/simd/")
  foreach(source IN LISTS ARGN)
    string(REGEX MATCH "^(host/|[^/]+/([^/]+/)?)" folder ${source})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
