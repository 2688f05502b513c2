find_package(Threads REQUIRED)
find_path(Z3_INCLUDE_DIR z3.h REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)
# Z3 is loaded at run time, under the versioned name that its runtime package installs.
file(REAL_PATH ${Z3_LIBRARY} z3_file)
cmake_path(GET z3_file FILENAME z3_name)

add_library(lua_adversary_engines STATIC)
lua_adversary_folders(lua_adversary_engines support smt search growth hunt prove simulate)
target_include_directories(lua_adversary_engines SYSTEM PRIVATE ${Z3_INCLUDE_DIR})
target_compile_definitions(lua_adversary_engines PRIVATE LUA_ADVERSARY_Z3_LIBRARY="${z3_name}")
target_link_libraries(lua_adversary_engines PUBLIC lua_adversary_properties Threads::Threads ${CMAKE_DL_LIBS})
