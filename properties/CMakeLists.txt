find_package(rapidcheck REQUIRED)
find_package(Boost 1.74 REQUIRED)

lua_adversary_layer(properties ${CMAKE_CURRENT_SOURCE_DIR} -O1 table)
target_link_libraries(lua_adversary_properties PRIVATE rapidcheck Boost::headers)
# A failed assertion names its file, and that goes into the counterexample.
target_compile_options(lua_adversary_properties PRIVATE -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
target_compile_definitions(lua_adversary_properties PRIVATE BOOST_ALLOW_DEPRECATED_HEADERS BOOST_BIND_GLOBAL_PLACEHOLDERS)
