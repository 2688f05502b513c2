// `lua_sethook` may be called from a signal handler, but not while it is running itself. On LuaJIT
// it calls a function that rewrites the dispatch table, as does the start and the end of each
// trace. If a tick sets a hook in the middle of that, the rest of the rewrite undoes half of it.
// LuaJIT then believes that hooks are on and calls none, not even the program's, and compiled loops
// leave for the interpreter on every turn.
//
// So such a tick is let pass. The function has no symbol, but it is what `lua_sethook` calls, and
// the unwind tables say where it ends. Some compilers have it call `memcpy` in turn.

#include "adversary/probe/hook_change.hpp"

#include "adversary/probe/lua_api.hpp"

#include <link.h>
#include <unwind.h>

#include <cstring>
#include <span>

namespace luaadv::probe {

#ifdef __x86_64__
namespace {

using Address = std::uintptr_t;

struct Code {
  Address begin = 0;
  Address end = 0;
  bool holds(Address address) const { return begin <= address && address < end; }
};

/// A near call or jump is one of these bytes and a displacement of 32 bits.
constexpr std::uint8_t kCall = 0xE8;
constexpr std::uint8_t kJump = 0xE9;
constexpr Address kCallBytes = 5;
/// An entry of the procedure linkage table.
constexpr Address kStubBytes = 16;
/// A stock `lua_sethook` calls one function at most. The rest is room for a patched one.
constexpr std::size_t kMostFunctions = 4;

struct KnownCode {
  std::array<Code, kMostFunctions> changesHooks{};
  Code cLibrary;
} knownCode;

void* pointerTo(Address address) {
  return reinterpret_cast<void*>(address); // NOLINT(performance-no-int-to-ptr)
}

Address targetOfCallAt(Address call) {
  std::int32_t displacement = 0;
  std::memcpy(&displacement, pointerTo(call + 1), sizeof displacement);
  return call + kCallBytes + static_cast<Address>(displacement);
}

/// It may be padding of the interrupted function, which ASan would not let anyone read.
[[gnu::no_sanitize_address]] Address topOfStack(const ucontext_t& interrupted) {
  return *static_cast<const Address*>(
      pointerTo(static_cast<Address>(interrupted.uc_mcontext.gregs[REG_RSP])));
}

/// Empty if none starts there.
Code functionAt(Address start) {
  Code function{start, start};
  // It takes a return address, and so looks at the byte before.
  while (start != 0 &&
         _Unwind_FindEnclosingFunction(pointerTo(function.end + 1)) == pointerTo(start))
    ++function.end;
  return function;
}

int noteIfCLibrary(dl_phdr_info* object, std::size_t /*size*/, void* /*data*/) {
  for (const auto& segment : std::span(object->dlpi_phdr, object->dlpi_phnum)) {
    const Address begin = object->dlpi_addr + segment.p_vaddr;
    const Code code{begin, begin + segment.p_memsz};
    if (segment.p_type == PT_LOAD && code.holds(reinterpret_cast<Address>(&std::memcpy)))
      knownCode.cLibrary = code;
  }
  return 0;
}

bool isInChangeOfHooks(Address address) {
  return std::ranges::any_of(knownCode.changesHooks,
                             [&](const Code& code) { return code.holds(address); });
}

} // namespace

void findCodeThatChangesHooks() {
  const Code setHook = functionAt(reinterpret_cast<Address>(&lua_sethook));
  knownCode.changesHooks = {setHook};
  std::size_t found = 1;
  // A byte that only looks like a call does not lead to the start of a function.
  for (Address at = setHook.begin; at + kCallBytes <= setHook.end && found < kMostFunctions; ++at)
    if (const auto opcode = *static_cast<const std::uint8_t*>(pointerTo(at));
        opcode == kCall || opcode == kJump)
      if (const Code callee = functionAt(targetOfCallAt(at)); callee.holds(callee.begin))
        knownCode.changesHooks[found++] = callee;
  dl_iterate_phdr(noteIfCLibrary, nullptr);
}

bool wasChangingHooks(const ucontext_t& interrupted) {
  const auto next = static_cast<Address>(interrupted.uc_mcontext.gregs[REG_RIP]);
  if (isInChangeOfHooks(next)) return true;
  // In `memcpy` and on the way to it, this is the return address. Elsewhere it may be an old one.
  const Address top = topOfStack(interrupted);
  if (!isInChangeOfHooks(top) || !isInChangeOfHooks(top - kCallBytes)) return false;
  const Address stub = targetOfCallAt(top - kCallBytes);
  return knownCode.cLibrary.holds(next) || Code{stub, stub + kStubBytes}.holds(next);
}
#else
void findCodeThatChangesHooks() {}
bool wasChangingHooks(const ucontext_t& /*interrupted*/) { return false; }
#endif

} // namespace luaadv::probe
