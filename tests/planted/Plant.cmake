# Makes copies of the table's sources in which each bug of bugs.hpp can be switched on. The linker
# takes them in place of the library's own objects, so the shipped table holds none of this.
set(planted_sources)

macro(plant original faulty)
  string(FIND "${text}" "${original}" at)
  if(at EQUAL -1)
    message(FATAL_ERROR "Cannot plant a bug: core/${name} no longer has: ${original}")
  endif()
  string(REPLACE "${original}" "${faulty}" text "${text}")
endmacro()

macro(skip_when bug statement)
  plant("${statement}" "if (!planted(Bug::${bug})) ${statement}")
endmacro()

foreach(name hash_part.cpp table.cpp)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/core/${name})
  file(READ ${PROJECT_SOURCE_DIR}/core/${name} text)
  if(name STREQUAL hash_part.cpp)
    plant("++probes" "countProbe(probes)")
    skip_when(PredecessorNotRelinked "nodes_[predecessor(homeNode, occupantHome, probes)].next = spare")
    skip_when(CollisionCutsTheChain "nodes_[spare].next = occupant.next")
    skip_when(DisplacerKeepsTheLink "occupant.next = kNoNode")
    plant("occupant.next = spare" "occupant.next = planted(Bug::ALinkHasSixteenBits) ? spare % 65536 : spare")
    skip_when(UnlinkDropsTheSuccessor "nodes_[node] = nodes_[successor]")
    plant("nodes_[target].keyKind = key.kind"
          "if (planted(Bug::ReuseClearsTheLink) && target == homeNode) { nodes_[target].next = kNoNode; } nodes_[target].keyKind = key.kind")
    plant("nodes_[--cursor_].isFree()"
          "nodes_[--cursor_].isFree() || (planted(Bug::CursorTakesTombstones) && nodes_[cursor_].isTombstone())")
    plant("std::size_t step = 0" "std::size_t step = planted(Bug::RehashSkipsANode) ? 1 : 0")
  else()
    skip_when(KeysLostWhenArrayShrinks "hash_.insert(keyOfSlot(slot), slotValue(slot), probes)")
    skip_when(KeysLostWhenArrayGrows "writeSlot(node.key(), node.value())")
    skip_when(WholeFloatsStayFloats "key = normalKey(rules_, key)")
  endif()
  file(CONFIGURE OUTPUT planted/${name} CONTENT "#include \"tests/planted/bugs.hpp\"\n${text}" @ONLY)
  list(APPEND planted_sources ${CMAKE_CURRENT_BINARY_DIR}/planted/${name})
endforeach()
