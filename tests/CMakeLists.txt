find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_library(lua_adversary_test_support STATIC)
lua_adversary_sources(lua_adversary_test_support support)
target_link_libraries(lua_adversary_test_support PUBLIC lua_adversary_commands)
target_compile_definitions(lua_adversary_test_support PRIVATE
  LUA_ADVERSARY_SOURCE="${PROJECT_SOURCE_DIR}" LUA_ADVERSARY_PROGRAM="$<TARGET_FILE:lua-adversary>")
add_dependencies(lua_adversary_test_support lua-adversary)

# Tests spend their time in the libraries, so optimizing them only slows the build.
add_executable(lua_adversary_tests main.cpp)
lua_adversary_sources(lua_adversary_tests analysis)
lua_adversary_sources(lua_adversary_tests core)
target_sources(lua_adversary_tests PRIVATE properties/suites_test.cpp properties/trials/trial_test.cpp)
lua_adversary_sources(lua_adversary_tests engines)
lua_adversary_sources(lua_adversary_tests commands)
target_compile_options(lua_adversary_tests PRIVATE -O0)
target_compile_options(lua_adversary_test_support PRIVATE -O0)
target_link_libraries(lua_adversary_tests PRIVATE lua_adversary_test_support rapidcheck GTest::gtest)
gtest_discover_tests(lua_adversary_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES)

include(properties/planted/Plant.cmake)
add_executable(lua_adversary_planted properties/planted/planted_test.cpp ${planted_sources})
set_source_files_properties(properties/planted/planted_test.cpp PROPERTIES COMPILE_OPTIONS -O0)
target_link_libraries(lua_adversary_planted PRIVATE lua_adversary_properties GTest::gtest_main)
gtest_discover_tests(lua_adversary_planted DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES)

add_executable(lua_adversary_benchmark EXCLUDE_FROM_ALL benchmark/benchmark.cpp benchmark/mutants.cpp
  benchmark/profiles.cpp)
target_link_libraries(lua_adversary_benchmark PRIVATE lua_adversary_test_support)

add_library(lua_adversary_fuzz_target OBJECT EXCLUDE_FROM_ALL fuzz/readers.cpp)
target_link_libraries(lua_adversary_fuzz_target PUBLIC lua_adversary_present)
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND LUA_ADVERSARY_SANITIZE)
  add_executable(lua_adversary_fuzz EXCLUDE_FROM_ALL)
  target_link_libraries(lua_adversary_fuzz PRIVATE lua_adversary_fuzz_target -fsanitize=fuzzer)
endif()

add_test(NAME Layers.IncludeOnlyDownwards COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/packaging/layers.sh ${PROJECT_SOURCE_DIR})
add_test(NAME Docs.EveryLinkLeadsSomewhere COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/packaging/links.sh ${PROJECT_SOURCE_DIR})

if(LUA_ADVERSARY_INSTALL AND NOT LUA_ADVERSARY_SANITIZE)
  foreach(way find_package FetchContent deb)
    add_test(NAME Packaging.${way}
             COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/packaging/check.sh ${way} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
    set_tests_properties(Packaging.${way} PROPERTIES COST 15) # Or they would run last, and alone.
  endforeach()
endif()
