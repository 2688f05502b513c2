#include "tests/support/builds.hpp"

#include <stdexcept>

namespace luaadv::tests {

void writeFaultyLua(const Sandbox& sandbox, const std::string& prelude) {
  sandbox.write("prelude.lua", prelude);
  sandbox.writeScript("lua", "exec lua5.4 -e \"dofile('prelude.lua')\" \"$@\"");
}

Words checkOf(const std::string& lua, const std::string& file, const Words& more) {
  Words words = {"check", "--lua", lua, "--no-corpus", file, "--json"};
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

const Json& caseNamed(const Json& report, const std::string& name) {
  for (const Json& one : report["cases"].items())
    if (one["name"].string() == name) return one;
  throw std::out_of_range(name);
}

Ended verified(const Sandbox& sandbox, const std::string& lua, const Words& more) {
  Words words = {"verify", "--lua", lua, "--trials", "3000", "--json"};
  words.insert(words.end(), more.begin(), more.end());
  return sandbox.runTool(words);
}

} // namespace luaadv::tests
