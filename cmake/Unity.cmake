# Most of a build goes into the libraries' headers and templates, so related sources are compiled
# as one unit. Their file-local names must therefore differ.

# ifsfit_add_unit(TARGET NAME SOURCES files... [OPTIONS compiler options...])
function(ifsfit_add_unit target name)
  cmake_parse_arguments(PARSE_ARGV 2 unit "" "" "SOURCES;OPTIONS")
  set(compiled ${unit_SOURCES})
  if(IFSFIT_UNITY_BUILD)
    list(TRANSFORM unit_SOURCES REPLACE ".+" "#include \"\\0\"\n")
    string(JOIN "" includes ${unit_SOURCES})
    set(compiled "${CMAKE_CURRENT_BINARY_DIR}/units/${name}.cpp")
    file(CONFIGURE OUTPUT "${compiled}" CONTENT "@includes@" @ONLY)
    # GCC takes an included source for a header, whose types must not be file-local.
    list(APPEND unit_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  endif()
  target_sources(${target} PRIVATE ${compiled})
  set_property(SOURCE ${compiled} APPEND PROPERTY COMPILE_OPTIONS ${unit_OPTIONS})
endfunction()

# Moves the files whose path below `folder` starts with `pattern` from the list `from` to `taken`.
function(ifsfit_take_sources taken from folder pattern)
  set(matching "")
  foreach(source ${${from}})
    file(RELATIVE_PATH relative "${folder}" "${source}")
    if(relative MATCHES "^(${pattern})")
      list(APPEND matching "${source}")
    endif()
  endforeach()
  list(REMOVE_ITEM ${from} ${matching})
  set(${from} ${${from}} PARENT_SCOPE)
  set(${taken} ${matching} PARENT_SCOPE)
endfunction()
