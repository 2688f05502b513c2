cmake_minimum_required(VERSION 3.21)
project(Consumer CXX)

if(ORIGIN)
  include(FetchContent)
  FetchContent_Declare(LuaAdversary GIT_REPOSITORY ${ORIGIN} GIT_TAG main)
  FetchContent_MakeAvailable(LuaAdversary)
else()
  find_package(LuaAdversary 0.1 REQUIRED)
endif()

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE LuaAdversary::table)

enable_testing()
add_test(NAME library COMMAND consumer)
lua_adversary_add_corpus(NAME patched LUA lua5.4 BASELINE lua5.4 CASES mine.lua NO_CORPUS HUNT_EVALS 2000)
lua_adversary_add_corpus(NAME alone LUA lua5.4 CASES mine.lua NO_CORPUS)
lua_adversary_add_corpus(NAME timed LUA lua5.4 HUNT_BASELINE lua5.4 HUNT_TIME 3)
