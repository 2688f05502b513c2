find_package(Threads REQUIRED)
find_path(Z3_INCLUDE_DIR z3.h REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)

# Fixed paths below the prefix, so that the program finds its files wherever it is moved.
set(data_dir share/lua-adversary)
set(private_dir lib/lua-adversary)
set(module_dir share/lua/5.4/lua-adversary)

# The layers, from the bottom. Each links only to those below it, and tests/packaging/layers.sh holds
# the includes to the same order. A unit is folders joined by +.
function(lua_adversary_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "ABOVE;UNITS")
  add_library(lua_adversary_${name} STATIC)
  foreach(unit IN LISTS layer_UNITS)
    string(REPLACE "+" ";" folders ${unit})
    lua_adversary_unit(lua_adversary_${name} ${folders})
  endforeach()
  list(TRANSFORM layer_ABOVE PREPEND lua_adversary_)
  target_link_libraries(lua_adversary_${name} PUBLIC ${layer_ABOVE})
  lua_adversary_precompile(lua_adversary_${name})
endfunction()
lua_adversary_layer(support ABOVE table UNITS support)
lua_adversary_layer(analysis ABOVE support UNITS analysis)
lua_adversary_layer(programs ABOVE analysis UNITS programs)
lua_adversary_layer(model ABOVE programs properties UNITS model/problem+model/search
  model/smt+model/encoding+model/cycles model/prove model/hunt+model/paper model)
lua_adversary_layer(real ABOVE programs properties UNITS real/verify real/hunt+real/profile real/measure+real/compare+real/check real/build real/review real)
lua_adversary_layer(present ABOVE model real UNITS present)
target_compile_definitions(lua_adversary_support PRIVATE
  LUA_ADVERSARY_DATA_DIR="${data_dir}" LUA_ADVERSARY_PRIVATE_DIR="${private_dir}"
  LUA_ADVERSARY_MODULE_DIR="${module_dir}")
target_link_libraries(lua_adversary_support PUBLIC Threads::Threads)
target_include_directories(lua_adversary_model SYSTEM PRIVATE ${Z3_INCLUDE_DIR})
target_link_libraries(lua_adversary_model PRIVATE ${Z3_LIBRARY})

add_library(lua_adversary_watch MODULE real/interpreter/watch.c real/interpreter/api.c)
set_target_properties(lua_adversary_watch PROPERTIES PREFIX "" OUTPUT_NAME watch)
add_library(lua_adversary_fixed_time MODULE real/measure/fixed_time.c)
set_target_properties(lua_adversary_fixed_time PROPERTIES PREFIX "" OUTPUT_NAME fixed_time)
add_library(lua_adversary_counters STATIC real/build/counters.c)
set_target_properties(lua_adversary_counters PROPERTIES OUTPUT_NAME counters
  POSITION_INDEPENDENT_CODE ON)
target_compile_options(lua_adversary_counters PRIVATE -O2)

# It is loaded into interpreters and their hosts. So it has no sanitizer and needs no C++ library,
# and it is never unloaded, since its signal handler stays.
add_library(lua_adversary_probe MODULE)
lua_adversary_unit(lua_adversary_probe probe)
set_target_properties(lua_adversary_probe PROPERTIES PREFIX "" OUTPUT_NAME probe
  CXX_VISIBILITY_PRESET hidden)
target_include_directories(lua_adversary_probe PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(lua_adversary_probe PRIVATE
  -O2 -fno-sanitize=all -U_GLIBCXX_ASSERTIONS -fno-exceptions -fno-threadsafe-statics)
target_link_options(lua_adversary_probe PRIVATE -fno-sanitize=all -static-libgcc
  LINKER:--as-needed,-z,nodelete)

# All of the program but `main`, so that tests can run a command against a fake machine.
add_library(lua_adversary_commands STATIC)
lua_adversary_unit(lua_adversary_commands cli)
lua_adversary_unit(lua_adversary_commands commands/check commands/hunt commands/profile commands/review)
lua_adversary_unit(lua_adversary_commands commands) # All that the line above left.
lua_adversary_precompile(lua_adversary_commands)
target_compile_definitions(lua_adversary_commands PRIVATE LUA_ADVERSARY_VERSION="${PROJECT_VERSION}")
target_link_libraries(lua_adversary_commands PUBLIC lua_adversary_present)
# These mostly wait for a child or for the terminal, and compile a third faster so.
foreach(target lua_adversary_real lua_adversary_present lua_adversary_commands)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release,>:-O1>)
endforeach()

add_executable(lua-adversary main.cpp)
add_executable(LuaAdversary::lua-adversary ALIAS lua-adversary)
target_link_libraries(lua-adversary PRIVATE lua_adversary_commands)
set(private_targets lua_adversary_watch lua_adversary_probe lua_adversary_fixed_time
  lua_adversary_counters)
add_dependencies(lua-adversary ${private_targets})

# The build tree gets the installed layout too.
set_target_properties(lua-adversary PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_target_properties(${private_targets} PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${private_dir}
  ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${private_dir})
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${data_dir})
foreach(folder corpus real/interpreter/drivers)
  cmake_path(GET folder FILENAME name)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/${data_dir}/${name} SYMBOLIC)
endforeach()
# The files are linked and not their folder, since profile.lua finds the probe from where it is.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${module_dir})
foreach(name profile.lua record.lua)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/modules/lua-adversary/${name}
       ${PROJECT_BINARY_DIR}/${module_dir}/${name} SYMBOLIC)
endforeach()

include(${CMAKE_CURRENT_SOURCE_DIR}/packaging/LuaAdversaryCorpus.cmake)
if(LUA_ADVERSARY_INSTALL)
  include(${CMAKE_CURRENT_SOURCE_DIR}/packaging/Install.cmake)
endif()
