add_library(lua_adversary_table STATIC)
add_library(LuaAdversary::table ALIAS lua_adversary_table)
lua_adversary_sources(lua_adversary_table ${CMAKE_CURRENT_SOURCE_DIR})
lua_adversary_optimize(lua_adversary_table -O2)
# Objects of their own, so that the tests can link copies with planted bugs in their place.
set_source_files_properties(table.cpp hash_part.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(lua_adversary_table PROPERTIES EXPORT_NAME table POSITION_INDEPENDENT_CODE ON)
target_compile_options(lua_adversary_table PRIVATE -fno-semantic-interposition)
if(LUA_ADVERSARY_SANITIZE)
  # All else spends its time here. A call that is not inlined may be linked to an unoptimized copy.
  target_compile_options(lua_adversary_table PRIVATE -O1 $<$<CXX_COMPILER_ID:Clang>:-mllvm=-inline-threshold=3000>)
endif()
target_compile_features(lua_adversary_table PUBLIC cxx_std_20)
target_include_directories(lua_adversary_table PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/lua-adversary>)
