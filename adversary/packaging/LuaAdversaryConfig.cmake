include(${CMAKE_CURRENT_LIST_DIR}/LuaAdversaryTargets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/LuaAdversaryCorpus.cmake)
