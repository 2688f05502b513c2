find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

# Tests spend their time in the libraries, so they are not optimized.
add_library(lua_adversary_test_support STATIC)
lua_adversary_sources(lua_adversary_test_support support)
target_link_libraries(lua_adversary_test_support PUBLIC lua_adversary_commands rapidcheck GTest::gtest)
target_compile_definitions(lua_adversary_test_support PRIVATE
  LUA_ADVERSARY_SOURCE="${PROJECT_SOURCE_DIR}" LUA_ADVERSARY_PROGRAM="$<TARGET_FILE:lua-adversary>")
add_dependencies(lua_adversary_test_support lua-adversary)
add_library(lua_adversary_test_main OBJECT main.cpp)
target_link_libraries(lua_adversary_test_main PUBLIC lua_adversary_test_support)

# The tests in and below `folder`, as one program and one unit. README.md explains the labels.
# Further arguments name the suites and tests that are too long for the sanitizers. They get LABEL-long.
function(lua_adversary_tests folder label)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  add_executable(${folder}_tests ${sources})
  set_target_properties(${folder}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(${folder}_tests PRIVATE lua_adversary_test_main)
  set(long)
  foreach(name IN LISTS ARGN)
    string(APPEND long "${name}.*:*/${name}.*:*.${name}:")
  endforeach()
  set(discovery ${folder}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
  if(long)
    gtest_discover_tests(${discovery} TEST_FILTER ${long} PROPERTIES LABELS ${label}-long)
  endif()
  gtest_discover_tests(${discovery} TEST_FILTER "*-${long}" PROPERTIES LABELS ${label})
endfunction()
lua_adversary_tests(core core)
lua_adversary_tests(properties properties LargerTables LargestTables)
lua_adversary_tests(planted properties PlantedCopy */RehashComesEarly_13)
lua_adversary_tests(adversary adversary
  Frontier HuntForFamilies KnownCauses Questions SearchOnEachModel UpperBounds WorstFamily
  DoNotShrinkAFaultOfThePatchIntoOneOfTheBase ShrinksACrashAndGoesOn
  ThatLeaveATableBrokenAreCaughtByVerifyAndSoundOnesAreNot)
lua_adversary_tests(corpus corpus CorpusOnEachModel EarnedPassProperty)
lua_adversary_tests(cli cli Frontier HuntForStrings ReleasedRun)
lua_adversary_tests(live live BareInterpreter DelicatePrograms LiveAnswer)
lua_adversary_tests(live-long live-long)

include(planted/Plant.cmake)
target_sources(planted_tests PRIVATE ${planted_sources})
set_source_files_properties(${planted_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(lua_adversary_benchmark EXCLUDE_FROM_ALL)
lua_adversary_sources(lua_adversary_benchmark benchmark)
target_link_libraries(lua_adversary_benchmark PRIVATE lua_adversary_test_support)

add_library(lua_adversary_fuzz_target OBJECT EXCLUDE_FROM_ALL fuzz/readers.cpp)
target_link_libraries(lua_adversary_fuzz_target PUBLIC lua_adversary_present)
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND LUA_ADVERSARY_SANITIZE)
  add_executable(lua_adversary_fuzz EXCLUDE_FROM_ALL)
  target_link_libraries(lua_adversary_fuzz PRIVATE lua_adversary_fuzz_target -fsanitize=fuzzer)
endif()

function(lua_adversary_script_test name script)
  add_test(NAME ${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/packaging/${script} ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS packaging)
endfunction()
lua_adversary_script_test(Layers.IncludeOnlyDownwards layers.sh ${PROJECT_SOURCE_DIR})
lua_adversary_script_test(Docs.EveryLinkLeadsSomewhere links.sh ${PROJECT_SOURCE_DIR})
if(LUA_ADVERSARY_INSTALL AND NOT LUA_ADVERSARY_SANITIZE)
  foreach(way find_package FetchContent deb)
    lua_adversary_script_test(Packaging.${way} check.sh ${way} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
    set_tests_properties(Packaging.${way} PROPERTIES COST 15) # Or they would run last, and alone.
  endforeach()
endif()
