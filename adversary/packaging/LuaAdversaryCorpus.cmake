# lua_adversary_add_corpus(LUA <target or path> [NAME <prefix>] [BASELINE <target, path or file>]
#                          [TOLERANCE <share>] [CASES <file or folder>...] [NO_CORPUS] [COUNT]
#                          [HUNT] [HUNT_BASELINE <target or path>]
#                          [HUNT_TIME <seconds> | HUNT_EVALS <programs>])
#
# Adds the tests <prefix>.verify and <prefix>.check to ctest. The prefix defaults to lua-adversary.
# Any of the last four adds <prefix>.hunt, which fails if it finds something that grows faster than
# on HUNT_BASELINE, or else on BASELINE. That has to be an interpreter, not a saved file.
# A hunt whose time ends with a lead unchecked has no verdict, and fails. HUNT_EVALS checks every lead.
function(lua_adversary_add_corpus)
  cmake_parse_arguments(PARSE_ARGV 0 arg "NO_CORPUS;COUNT;HUNT" "LUA;NAME;BASELINE;TOLERANCE;HUNT_BASELINE;HUNT_TIME;HUNT_EVALS" "CASES")
  if(NOT DEFINED arg_LUA OR DEFINED arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "lua_adversary_add_corpus takes LUA, and optionally NAME, BASELINE, TOLERANCE, CASES, NO_CORPUS, COUNT, HUNT, HUNT_BASELINE, HUNT_TIME and HUNT_EVALS")
  endif()
  if(NOT DEFINED arg_NAME)
    set(arg_NAME lua-adversary)
  endif()
  foreach(which arg_LUA arg_BASELINE arg_HUNT_BASELINE)
    if(TARGET "${${which}}")
      set(${which} "$<TARGET_FILE:${${which}}>")
    elseif(DEFINED ${which} AND EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${${which}}"
           AND NOT IS_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/${${which}}")
      set(${which} "${CMAKE_CURRENT_SOURCE_DIR}/${${which}}")
    endif()
  endforeach()

  set(flags)
  if(DEFINED arg_BASELINE)
    list(APPEND flags --baseline "${arg_BASELINE}")
  endif()
  if(DEFINED arg_TOLERANCE)
    list(APPEND flags --tolerance "${arg_TOLERANCE}")
  endif()
  if(arg_NO_CORPUS)
    list(APPEND flags --no-corpus)
  endif()
  if(arg_COUNT)
    list(APPEND flags --count)
  endif()
  foreach(case IN LISTS arg_CASES)
    get_filename_component(case "${case}" ABSOLUTE)
    list(APPEND flags "${case}")
  endforeach()

  add_test(NAME ${arg_NAME}.verify COMMAND LuaAdversary::lua-adversary verify --lua "${arg_LUA}")
  add_test(NAME ${arg_NAME}.check COMMAND LuaAdversary::lua-adversary check --lua "${arg_LUA}" ${flags})

  if(NOT arg_HUNT AND NOT DEFINED arg_HUNT_BASELINE AND NOT DEFINED arg_HUNT_TIME
     AND NOT DEFINED arg_HUNT_EVALS)
    return()
  endif()
  if(NOT DEFINED arg_HUNT_BASELINE)
    if(NOT DEFINED arg_BASELINE OR arg_BASELINE MATCHES "\\.json$")
      message(FATAL_ERROR "lua_adversary_add_corpus can only hunt against an interpreter: name one as BASELINE or HUNT_BASELINE")
    endif()
    set(arg_HUNT_BASELINE "${arg_BASELINE}")
  endif()
  set(flags --baseline "${arg_HUNT_BASELINE}" --out "${CMAKE_CURRENT_BINARY_DIR}/${arg_NAME}-findings")
  if(DEFINED arg_HUNT_TIME)
    list(APPEND flags --time "${arg_HUNT_TIME}")
  endif()
  if(DEFINED arg_HUNT_EVALS)
    list(APPEND flags --evals "${arg_HUNT_EVALS}")
  endif()
  add_test(NAME ${arg_NAME}.hunt COMMAND LuaAdversary::lua-adversary hunt --lua "${arg_LUA}" ${flags})
  # It uses every core, and finds less on fewer.
  set_tests_properties(${arg_NAME}.hunt PROPERTIES RUN_SERIAL ON)
endfunction()
