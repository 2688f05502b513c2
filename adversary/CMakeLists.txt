find_package(Threads REQUIRED)
find_path(Z3_INCLUDE_DIR z3.h REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)
# Z3 is loaded at run time, under the versioned name that its runtime package installs.
file(REAL_PATH ${Z3_LIBRARY} z3_file)
cmake_path(GET z3_file FILENAME z3_name)

# Fixed paths below the prefix, so that the program finds its files wherever it is moved.
set(data_dir share/lua-adversary)
set(module_dir lib/lua-adversary)

add_library(lua_adversary_engines STATIC)
lua_adversary_folders(lua_adversary_engines
  support smt search growth hunt prove simulate real check keys replay paper render reports)
target_include_directories(lua_adversary_engines SYSTEM PRIVATE ${Z3_INCLUDE_DIR})
target_compile_definitions(lua_adversary_engines PRIVATE
  LUA_ADVERSARY_Z3_LIBRARY="${z3_name}"
  LUA_ADVERSARY_DATA_DIR="${data_dir}"
  LUA_ADVERSARY_MODULE="${module_dir}/watch.so")
target_link_libraries(lua_adversary_engines PUBLIC lua_adversary_properties Threads::Threads ${CMAKE_DL_LIBS})

add_library(lua_adversary_watch MODULE real/watch.c)
set_target_properties(lua_adversary_watch PROPERTIES
  PREFIX "" OUTPUT_NAME watch LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${module_dir})

# The build tree gets the installed layout too, as links.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${data_dir})
foreach(folder corpus real/drivers)
  cmake_path(GET folder FILENAME name)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/${data_dir}/${name} SYMBOLIC)
endforeach()

add_executable(lua-adversary)
add_executable(LuaAdversary::lua-adversary ALIAS lua-adversary)
lua_adversary_folders(lua-adversary cli)
set_target_properties(lua-adversary PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(lua-adversary PRIVATE LUA_ADVERSARY_VERSION="${PROJECT_VERSION}")
target_link_libraries(lua-adversary PRIVATE lua_adversary_engines)
add_dependencies(lua-adversary lua_adversary_watch)
if(NOT LUA_ADVERSARY_SANITIZE)
  # Loading the shared C++ library alone takes more memory than Lua needs for a small case.
  target_link_options(lua-adversary PRIVATE -static-libstdc++ -static-libgcc -Wl,--gc-sections,--as-needed)
endif()

include(${CMAKE_CURRENT_SOURCE_DIR}/packaging/LuaAdversaryCorpus.cmake)
if(LUA_ADVERSARY_INSTALL)
  include(${CMAKE_CURRENT_SOURCE_DIR}/packaging/Install.cmake)
endif()
