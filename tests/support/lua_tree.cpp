#include "tests/support/lua_tree.hpp"

#include "adversary/support/format.hpp"

#include <algorithm>

namespace luaadv::tests {
namespace {

constexpr const char* kDawdle = "{ volatile int turn; for (turn = 0; turn < 60; turn++) {} }";

/// Each file defines its own name before it reads the headers, so the unit defines them all first.
/// No archive is made, since `ar` is slow to start where LLVM's plugins are installed.
constexpr const char* kJoinTheUnpatchedFiles = R"sh(cd tree/src &&
  rest=$(ls l*.c | grep -Evx '(lua|luac|lapi|ldblib|ltable|ltablib)[.]c') &&
  { grep -Eh '^#define (l[a-z]+_c|LUA_CORE|LUA_LIB)$' $rest; printf '#include "%s"\n' $rest; } >rest.c &&
  sed -i 's/^BASE_O=.*/BASE_O= rest.o lapi.o ldblib.o ltable.o ltablib.o/; s/^ALL_T=.*/ALL_T= lua/' Makefile &&
  sed -i '/(LUA_O) .(LUA_A)/s/LUA_A/BASE_O/' Makefile)sh";

} // namespace

Plant restartedSearch() {
  return {"a search that restarts", "ltable.c", "getfreepos",
          "if (!isdummy(t->node)) t->lastfree = gnode(t, sizenode(t));"};
}

Plant dawdlingNext() { return {"a slower next", "ltable.c", "luaH_next", kDawdle}; }

Plant dawdlingInsertInTheMiddle() {
  return {"a slower insert in the middle", "ltablib.c", "tinsert",
          std::string("if (lua_gettop(L) == 3 && lua_rawlen(L, 1) > 11 && lua_tointeger(L, 2) > 1)"
                      " { int again; for (again = 0; again < 40; again++) ") +
              kDawdle + " }"};
}

Plant doubledHashPart() { return {"twice the nodes", "ltable.c", "setnodevector", "size *= 2;"}; }

LuaTree::LuaTree(Makefile makefile) {
  sandbox_.runShell("cp -r /usr/share/cargo/registry/lua52-sys-*/lua tree");
  if (makefile == Makefile::FewUnits) sandbox_.runShell(kJoinTheUnpatchedFiles);
  git("init -q");
  git("add -A");
  git("commit -qm stock");
}

std::uint64_t LuaTree::plant(const Plant& plant) const {
  const std::string path = "tree/src/" + plant.file;
  std::string text = sandbox_.read(path);
  // The name may also be the end of a longer one.
  const std::size_t name =
      std::min(text.find(" " + plant.function + " ("), text.find("*" + plant.function + " ("));
  const std::size_t body = text.find("{\n", name) + 2;
  sandbox_.write(path, text.insert(body, plant.statement + "\n"));
  return 1 + static_cast<std::uint64_t>(std::ranges::count(text.substr(0, body), '\n'));
}

std::string LuaTree::git(const std::string& arguments) const {
  const Ended ended = sandbox_.runShell(
      "cd tree && git -c user.name=test -c user.email=test@example.invalid " + arguments);
  if (ended.status != 0)
    throw std::runtime_error("git " + arguments + ": " + ended.out + ended.err);
  return ended.out;
}

std::string LuaTree::reviewLine(const std::string& flags) const {
  const auto cache = std::filesystem::path(LUA_ADVERSARY_PROGRAM).parent_path() / "test-cache";
  return "env XDG_CACHE_HOME=" + shellWord(cache.string()) + " lua-adversary review " + flags;
}

Ended LuaTree::review(const std::string& flags) const {
  return sandbox_.runShell("cd tree && " + reviewLine(flags));
}

} // namespace luaadv::tests
