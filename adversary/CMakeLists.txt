find_package(Threads REQUIRED)
find_path(Z3_INCLUDE_DIR z3.h REQUIRED)
find_library(Z3_LIBRARY z3 REQUIRED)

# Fixed paths below the prefix, so that the program finds its files wherever it is moved.
set(data_dir share/lua-adversary)
set(private_dir lib/lua-adversary)

# All that `replay` needs.
add_library(lua_adversary_basics STATIC)
lua_adversary_folders(lua_adversary_basics support growth keys replay render reports)
target_compile_definitions(lua_adversary_basics PRIVATE
  LUA_ADVERSARY_DATA_DIR="${data_dir}" LUA_ADVERSARY_PRIVATE_DIR="${private_dir}")
target_link_libraries(lua_adversary_basics PUBLIC lua_adversary_table Threads::Threads)

add_library(lua_adversary_engines STATIC)
lua_adversary_folders(lua_adversary_engines search smt prove)
lua_adversary_folders(lua_adversary_engines hunt simulate real check paper)
target_include_directories(lua_adversary_engines SYSTEM PRIVATE ${Z3_INCLUDE_DIR})
target_link_libraries(lua_adversary_engines PUBLIC lua_adversary_basics lua_adversary_properties PRIVATE ${Z3_LIBRARY})

add_library(lua_adversary_cli OBJECT)
lua_adversary_folders(lua_adversary_cli cli)
target_compile_definitions(lua_adversary_cli PRIVATE LUA_ADVERSARY_VERSION="${PROJECT_VERSION}")
target_link_libraries(lua_adversary_cli PUBLIC lua_adversary_basics)

add_executable(lua-adversary-engines)
lua_adversary_folders(lua-adversary-engines cli/engines reports/engines)
target_link_libraries(lua-adversary-engines PRIVATE lua_adversary_cli lua_adversary_engines)

add_library(lua_adversary_watch MODULE real/watch.c)
set_target_properties(lua_adversary_watch PROPERTIES PREFIX "" OUTPUT_NAME watch)

add_executable(lua-adversary cli/front/hand_over.cpp cli/front/huge_pages.cpp)
add_executable(LuaAdversary::lua-adversary ALIAS lua-adversary)
target_link_libraries(lua-adversary PRIVATE lua_adversary_cli)
add_dependencies(lua-adversary lua-adversary-engines lua_adversary_watch)
include(CheckLinkerFlag)
check_linker_flag(CXX -static LUA_ADVERSARY_CAN_LINK_STATIC)
if(LUA_ADVERSARY_CAN_LINK_STATIC AND NOT LUA_ADVERSARY_SANITIZE)
  # The shared C and C++ libraries alone take more memory than Lua needs for a small case.
  target_link_options(lua-adversary PRIVATE -static -Wl,--gc-sections)
endif()

# The build tree gets the installed layout too.
set_target_properties(lua-adversary PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_target_properties(lua-adversary-engines lua_adversary_watch PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${private_dir}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${private_dir})
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${data_dir})
foreach(folder corpus real/drivers)
  cmake_path(GET folder FILENAME name)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/${data_dir}/${name} SYMBOLIC)
endforeach()

include(${CMAKE_CURRENT_SOURCE_DIR}/packaging/LuaAdversaryCorpus.cmake)
if(LUA_ADVERSARY_INSTALL)
  include(${CMAKE_CURRENT_SOURCE_DIR}/packaging/Install.cmake)
endif()
