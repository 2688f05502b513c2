find_package(Threads REQUIRED)
find_path(Z3_INCLUDE_DIR z3.h REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)

# Fixed paths below the prefix, so that the program finds its files wherever it is moved.
set(data_dir share/lua-adversary)
set(private_dir lib/lua-adversary)
set(module_dir share/lua/5.4/lua-adversary)

# The searches need -O2. The other layers mostly wait for a child or for the terminal.
#                   layer    folder   level  above
lua_adversary_layer(support  support  -O1    table)
lua_adversary_layer(analysis analysis -O2    support)
lua_adversary_layer(programs programs -O2    analysis)
lua_adversary_layer(model    model    -O2    programs properties)
lua_adversary_layer(real     real     -O1    programs properties)
lua_adversary_layer(present  present  -O1    model real)
lua_adversary_layer(commands commands -O1    present)
lua_adversary_sources(lua_adversary_commands cli) # It calls the commands, and they call it.
target_compile_definitions(lua_adversary_commands PRIVATE LUA_ADVERSARY_VERSION="${PROJECT_VERSION}")
target_compile_definitions(lua_adversary_support PRIVATE
  LUA_ADVERSARY_DATA_DIR="${data_dir}" LUA_ADVERSARY_PRIVATE_DIR="${private_dir}"
  LUA_ADVERSARY_MODULE_DIR="${module_dir}")
target_link_libraries(lua_adversary_support PUBLIC Threads::Threads)
target_include_directories(lua_adversary_model SYSTEM PRIVATE ${Z3_INCLUDE_DIR})
target_link_libraries(lua_adversary_model PRIVATE ${Z3_LIBRARY})

add_library(lua_adversary_watch MODULE real/interpreter/watch.c real/interpreter/api.c)
set_target_properties(lua_adversary_watch PROPERTIES PREFIX "" OUTPUT_NAME watch)
target_link_libraries(lua_adversary_watch PRIVATE ${CMAKE_DL_LIBS})
add_library(lua_adversary_fixed_time MODULE real/measure/fixed_time.c)
set_target_properties(lua_adversary_fixed_time PROPERTIES PREFIX "" OUTPUT_NAME fixed_time)
add_library(lua_adversary_counters STATIC real/build/counters.c)
set_target_properties(lua_adversary_counters PROPERTIES OUTPUT_NAME counters
  POSITION_INDEPENDENT_CODE ON)
target_compile_options(lua_adversary_counters PRIVATE -O2)

# It is loaded into interpreters and their hosts. So it has no sanitizer and needs no C++ library,
# and it is never unloaded, since its signal handler stays.
add_library(lua_adversary_probe MODULE)
lua_adversary_sources(lua_adversary_probe probe)
set_target_properties(lua_adversary_probe PROPERTIES PREFIX "" OUTPUT_NAME probe
  CXX_VISIBILITY_PRESET hidden)
target_include_directories(lua_adversary_probe PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(lua_adversary_probe PRIVATE
  -O2 -fno-sanitize=all -U_GLIBCXX_ASSERTIONS -fno-exceptions -fno-threadsafe-statics)
target_link_options(lua_adversary_probe PRIVATE -fno-sanitize=all -static-libgcc
  LINKER:--as-needed,-z,nodelete)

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
