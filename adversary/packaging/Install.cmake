# The program prints its own man page and completions, from its table of commands and its corpus.
file(GLOB corpus_cases CONFIGURE_DEPENDS corpus/*.lua)
set_property(TARGET lua-adversary APPEND PROPERTY LINK_DEPENDS ${corpus_cases})
function(lua_adversary_printed name flags)
  set(file ${PROJECT_BINARY_DIR}/printed/${name})
  add_custom_command(TARGET lua-adversary POST_BUILD BYPRODUCTS ${file} VERBATIM
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:lua-adversary> "-DFLAGS=${flags}" -DFILE=${file}
            -P ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/WriteOutput.cmake)
  foreach(destination IN LISTS ARGN)
    install(FILES ${file} DESTINATION ${destination})
  endforeach()
endfunction()
lua_adversary_printed(lua-adversary.1 --man ${CMAKE_INSTALL_MANDIR}/man1)
lua_adversary_printed(lua-adversary "--completions;bash" share/bash-completion/completions)
lua_adversary_printed(lua-adversary.fish "--completions;fish" share/fish/vendor_completions.d)
# Under /usr, Debian's zsh looks only in the second.
lua_adversary_printed(_lua-adversary "--completions;zsh" share/zsh/site-functions share/zsh/vendor-completions)

install(TARGETS lua-adversary lua_adversary_table EXPORT LuaAdversaryTargets RUNTIME DESTINATION bin)
install(TARGETS ${private_targets} DESTINATION ${private_dir})
install(DIRECTORY corpus real/interpreter/drivers DESTINATION ${data_dir})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/core DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/lua-adversary
        FILES_MATCHING PATTERN *.hpp)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/CHANGELOG.md
        DESTINATION share/doc/lua-adversary)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION share/doc/lua-adversary)
# What the pages link to.
install(DIRECTORY corpus DESTINATION share/doc/lua-adversary/adversary)
foreach(file tests/README.md properties/chains.cpp properties/invariants.cpp properties/equivalence.cpp
             properties/paper_bounds.cpp adversary/model/search/greedy.cpp adversary/model/search/z3_inserts.cpp)
  cmake_path(GET file PARENT_PATH folder)
  install(FILES ${PROJECT_SOURCE_DIR}/${file} DESTINATION share/doc/lua-adversary/${folder})
endforeach()
# Each version of Lua looks for modules in a folder of its own.
foreach(version 5.1 5.2 5.3 5.4 5.5)
  install(DIRECTORY modules/lua-adversary DESTINATION share/lua/${version})
endforeach()

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/LuaAdversary)
write_basic_package_version_file(LuaAdversaryConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT LuaAdversaryTargets NAMESPACE LuaAdversary:: DESTINATION ${package_dir})
install(FILES packaging/LuaAdversaryConfig.cmake packaging/LuaAdversaryCorpus.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/LuaAdversaryConfigVersion.cmake DESTINATION ${package_dir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME lua-adversary)
  set(CPACK_PACKAGE_CONTACT "The lua-adversary project")
  set(CPACK_PACKAGE_DESCRIPTION "Searches for the inputs that make a Lua table rehash or collide,\nand checks real Lua builds for regressions.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libc6 (>= 2.36), libstdc++6 (>= 12), libz3-4")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "lua5.4, valgrind, gcc, make, git")
  include(CPack)
endif()
