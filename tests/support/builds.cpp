#include "tests/support/builds.hpp"

#include "adversary/cli/command_line.hpp"
#include "core/case/text.hpp"

#include <gtest/gtest.h>

#include <stdexcept>

namespace luaadv::tests {

void writeFaultyLua(const Sandbox& sandbox, const std::string& prelude) {
  sandbox.write("prelude.lua", kDefineRaise + prelude);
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

void writeBareLua(const Sandbox& sandbox, const std::string& os) {
  sandbox.write("bare.lua", "io, load, loadfile, dofile, debug, package, require = nil\n"
                            "collectgarbage, os = nil, " +
                                os);
  sandbox.writeScript("lua", "case $1 in -* | /dev/*) exit 1 ;; esac\nexec lua5.4 -e \"dofile('" +
                                 (sandbox / "bare.lua").string() + "')\" \"$1\" </dev/null");
}

Ended huntOn(const Sandbox& sandbox, const std::string& lua, int programs, Words more) {
  more.insert(more.begin(), {"hunt", "--lua", lua, "--engine", "measure", "--json", "--evals",
                             std::to_string(programs)});
  return sandbox.runTool(more);
}

Ended runInProcess(const Words& words) {
  std::FILE* output = std::tmpfile();
  testing::internal::CaptureStderr();
  Ended ended{static_cast<int>(runCommandLine(words, output))};
  ended.err = testing::internal::GetCapturedStderr();
  (void)std::fseek(output, 0, SEEK_SET);
  ended.out = readStream(output, "the output");
  (void)std::fclose(output);
  return ended;
}

} // namespace luaadv::tests
