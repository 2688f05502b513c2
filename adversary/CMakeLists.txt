find_package(Threads REQUIRED)
find_path(Z3_INCLUDE_DIR z3.h REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)

# Fixed paths below the prefix, so that the program finds its files wherever it is moved.
set(data_dir share/lua-adversary)
set(private_dir lib/lua-adversary)
set(module_dir share/lua/5.4/lua-adversary)

add_library(lua_adversary_engines STATIC)
lua_adversary_unit(lua_adversary_engines support present)
lua_adversary_unit(lua_adversary_engines model/search model/smt model/encoding)
lua_adversary_unit(lua_adversary_engines model/prove model/cycles)
lua_adversary_unit(lua_adversary_engines model programs) # All that the lines above left.
lua_adversary_unit(lua_adversary_engines real)
target_compile_definitions(lua_adversary_engines PRIVATE
  LUA_ADVERSARY_DATA_DIR="${data_dir}" LUA_ADVERSARY_PRIVATE_DIR="${private_dir}"
  LUA_ADVERSARY_MODULE_DIR="${module_dir}")
target_include_directories(lua_adversary_engines SYSTEM PRIVATE ${Z3_INCLUDE_DIR})
target_link_libraries(lua_adversary_engines
  PUBLIC lua_adversary_properties Threads::Threads PRIVATE ${Z3_LIBRARY})

add_library(lua_adversary_watch MODULE real/interpreter/watch.c)
set_target_properties(lua_adversary_watch PROPERTIES PREFIX "" OUTPUT_NAME watch)

# It is loaded into interpreters and their hosts. So it has no sanitizer and needs no C++ library,
# and it is never unloaded, since its signal handler stays.
add_library(lua_adversary_probe MODULE)
lua_adversary_unit(lua_adversary_probe probe)
set_target_properties(lua_adversary_probe PROPERTIES PREFIX "" OUTPUT_NAME probe
  CXX_VISIBILITY_PRESET hidden)
target_include_directories(lua_adversary_probe PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(lua_adversary_probe PRIVATE
  -O2 -fno-sanitize=all -U_GLIBCXX_ASSERTIONS -fno-exceptions -fno-threadsafe-statics)
target_link_options(lua_adversary_probe PRIVATE -fno-sanitize=all LINKER:--as-needed,-z,nodelete)

add_executable(lua-adversary)
add_executable(LuaAdversary::lua-adversary ALIAS lua-adversary)
lua_adversary_unit(lua-adversary cli)
lua_adversary_unit(lua-adversary commands)
target_compile_definitions(lua-adversary PRIVATE LUA_ADVERSARY_VERSION="${PROJECT_VERSION}")
target_link_libraries(lua-adversary PRIVATE lua_adversary_engines)
add_dependencies(lua-adversary lua_adversary_watch lua_adversary_probe)

# The build tree gets the installed layout too.
set_target_properties(lua-adversary PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_target_properties(lua_adversary_watch lua_adversary_probe PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${private_dir})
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
