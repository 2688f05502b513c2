cmake_minimum_required(VERSION 3.21)
project(LuaAdversary VERSION 0.3.0 LANGUAGES C CXX
        DESCRIPTION "Finds what makes a Lua table slow")

option(LUA_ADVERSARY_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(LUA_ADVERSARY_INSTALL "Add install rules" ${PROJECT_IS_TOP_LEVEL})
option(LUA_ADVERSARY_TABLE_ONLY "Build only the table library, which needs no other" OFF)
option(LUA_ADVERSARY_SANITIZE "Build with ASan and UBSan" OFF)
option(LUA_ADVERSARY_WERROR "Treat warnings as errors" OFF)

include(GNUInstallDirs)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
add_compile_options($<$<CONFIG:>:-O2>) # Inside a project with no build type.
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

# Adds the .cpp files in and below these folders that the target does not have yet, compiled as one
# unit. Most of the time goes on standard templates, so this makes a first build and clang-tidy
# several times faster.
function(lua_adversary_unit target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  string(MAKE_C_IDENTIFIER ${ARGV1} group)
  foreach(folder IN LISTS ARGN)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
    get_target_property(taken ${target} SOURCES)
    list(REMOVE_ITEM sources ${taken})
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
    target_sources(${target} PRIVATE ${sources})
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
function(lua_adversary_precompile target)
  target_precompile_headers(${target} REUSE_FROM lua_adversary_standard)
endfunction()

add_subdirectory(properties)
add_subdirectory(adversary)
if(LUA_ADVERSARY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
