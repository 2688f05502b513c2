cmake_minimum_required(VERSION 3.21)
project(LuaAdversary VERSION 0.3.0 LANGUAGES C CXX
        DESCRIPTION "Finds what makes a Lua table slow")

option(LUA_ADVERSARY_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(LUA_ADVERSARY_INSTALL "Add install rules" ${PROJECT_IS_TOP_LEVEL})
option(LUA_ADVERSARY_TABLE_ONLY "Build only the table library, which needs no other" OFF)
option(LUA_ADVERSARY_SANITIZE "Build with ASan and UBSan" OFF)
option(LUA_ADVERSARY_WERROR "Treat warnings as errors" OFF)

include(GNUInstallDirs)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Designated initializers leave members at their defaults on purpose.
add_compile_options(-Wall -Wextra -Wconversion -Wno-missing-field-initializers
                    $<$<BOOL:${LUA_ADVERSARY_WERROR}>:-Werror>)
# g++ 12 raises these inside its own std::string and inside Boost when it optimizes.
add_compile_options("$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-maybe-uninitialized>")
# Clang raises this inside libstdc++ 12's own std::stable_sort.
add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
if(LUA_ADVERSARY_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${sanitizers};-D_GLIBCXX_ASSERTIONS>")
  add_link_options("$<$<LINK_LANGUAGE:CXX>:${sanitizers}>")
endif()

# Sets how far a target is optimized, unless the user has chosen a build type or a level.
function(lua_adversary_optimize target level)
  if(NOT CMAKE_CXX_FLAGS MATCHES "-O")
    target_compile_options(${target} PRIVATE $<$<CONFIG:>:${level}>)
  endif()
endfunction()

# Adds the .cpp files in and below `folder`. Those of one folder are compiled as one unit: most of
# the time goes on standard templates, so that makes a first build several times faster.
function(lua_adversary_sources target folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${folder}/*.cpp)
  if(LUA_ADVERSARY_SANITIZE)
    list(REVERSE sources) # CI builds in both orders, which shows most missing includes.
  endif()
  target_sources(${target} PRIVATE ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH parent)
    string(MAKE_C_IDENTIFIER "in/${parent}" unit)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
  endforeach()
endfunction()

add_subdirectory(core)
if(LUA_ADVERSARY_TABLE_ONLY)
  return()
endif()

# Each unit would spend three seconds on the same standard headers.
file(GENERATE OUTPUT standard.cpp CONTENT "")
add_library(lua_adversary_standard OBJECT ${PROJECT_BINARY_DIR}/standard.cpp)
target_precompile_headers(lua_adversary_standard PRIVATE <algorithm> <atomic> <chrono> <cmath>
  <filesystem> <functional> <map> <mutex> <optional> <set> <span> <sstream> <thread> <variant>)
lua_adversary_optimize(lua_adversary_standard -O2)

# A layer of adversary/layers.hpp: the sources of `folder`, linked to the layers below it.
function(lua_adversary_layer name folder level)
  add_library(lua_adversary_${name} STATIC)
  lua_adversary_sources(lua_adversary_${name} ${folder})
  if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
    set(level -O2) # Clang takes a precompiled header only at the level that it was made at.
  endif()
  lua_adversary_optimize(lua_adversary_${name} ${level})
  target_precompile_headers(lua_adversary_${name} REUSE_FROM lua_adversary_standard)
  list(TRANSFORM ARGN PREPEND lua_adversary_)
  target_link_libraries(lua_adversary_${name} PUBLIC ${ARGN})
endfunction()

add_subdirectory(properties)
add_subdirectory(adversary)
if(LUA_ADVERSARY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
