// Each C or C++ file of a command is compiled to assembly, which is kept under a digest of its
// preprocessed text and its flags. The command then runs with that assembly in the file's place. So
// the two sides of a patch share all that it leaves alone, and a counted build compiles nothing.

#include "adversary/real/build/wrapper.hpp"

#include "adversary/real/build/instrument.hpp"
#include "adversary/real/build/snapshot.hpp"
#include "adversary/real/interpreter/descriptors.hpp"
#include "adversary/real/interpreter/helper.hpp"
#include "adversary/real/interpreter/launch.hpp"
#include "adversary/real/interpreter/process.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <set>

namespace luaadv {
namespace {

using Words = std::vector<std::string>;

constexpr const char* kWrappersVariable = "LUA_ADVERSARY_WRAPPERS";
constexpr const char* kRealPathVariable = "LUA_ADVERSARY_PATH";

/// `x86_64-linux-gnu-gcc-12` is `gcc`.
std::string toolIn(std::string name) {
  name.erase(name.find_last_not_of("0123456789.-") + 1);
  return name.substr(name.rfind('-') + 1);
}

bool isCompiler(const std::string& name) {
  constexpr std::array kTools = {"cc", "c++", "gcc", "g++", "clang", "clang++"};
  return std::ranges::count(kTools, toolIn(name)) > 0;
}

std::set<std::string> compilerNames() {
  std::set<std::string> names;
  for (const std::string& folder : splitText(environmentValue("PATH"), ':')) {
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(folder, ignored))
      if (const std::string name = entry.path().filename(); isCompiler(name) && findOnPath(name))
        names.insert(name);
  }
  return names;
}

std::string identityOf(const std::filesystem::path& program) {
  return std::filesystem::canonical(program).string() + " " +
         std::to_string(std::filesystem::last_write_time(program).time_since_epoch().count());
}

WrapperSettings settingsIn(const std::filesystem::path& folder) {
  const auto listIn = [&](const char* name) {
    return splitText(readScratchFile(folder / name), '\0');
  };
  const Words places = listIn(".places");
  return {places.at(0), places.at(1), places.size() > 2 ? places[2] : "", listIn(".flags"),
          listIn(".link-flags")};
}

class CompilerCall {
public:
  CompilerCall(Words words, WrapperSettings settings)
      : words_(std::move(words)), settings_(std::move(settings)) {
    // Valgrind lacks the newest instructions, and counts should not depend on the machine.
    std::erase_if(
        words_, [](const std::string& word) { return word.ends_with("=native") || word == "-s"; });
  }

  int run() && {
    if (hasAny({"-E", "-S", "-M", "-MM", "-"}) || !hasAny({"-c", "-o"})) return becomeCompiler();
    words_.insert(words_.end(), settings_.flags.begin(), settings_.flags.end());
    Words command;
    for (std::size_t at = 0; at < words_.size(); ++at) {
      if (!isSource(at)) {
        command.push_back(words_[at]);
        continue;
      }
      const auto assembly = assemblyOf(at);
      if (!assembly) return becomeCompiler(); // It says what is wrong as it always does.
      command.insert(command.end(), {"-x", "assembler", *assembly, "-x", "none"});
    }
    // The assembly has its debugging information already, and most flags now go unused.
    if (command.size() > words_.size()) command.insert(command.end(), {"-g0", "-w"});
    if (!hasAny({"-c"}) && !hasAny({"-m32"}))
      command.insert(command.end(), settings_.linkFlags.begin(), settings_.linkFlags.end());
    const HelperResult result = execute(command);
    std::fputs((result.output + result.errors).c_str(), stderr);
    return result.succeeded ? 0 : 1;
  }

private:
  bool hasAny(std::initializer_list<std::string_view> flags) const {
    return std::ranges::find_first_of(words_, flags) != words_.end();
  }

  bool isSource(std::size_t at) const {
    constexpr std::array kExtensions = {".c", ".cc", ".cpp", ".cxx"};
    return at > 0 && !words_[at].starts_with('-') && words_[at - 1] != "-include" &&
           std::ranges::count(kExtensions, std::filesystem::path(words_[at]).extension().string()) >
               0;
  }

  static HelperResult execute(const Words& words) { return runHelper({words}); }

  int becomeCompiler() {
    scratch_.reset();
    std::vector<char*> arguments;
    arguments.reserve(words_.size() + 1);
    for (std::string& word : words_) arguments.push_back(word.data());
    arguments.push_back(nullptr);
    execv(arguments[0], arguments.data());
    return kCannotExecute;
  }

  std::string rootless(const std::string& text) const {
    return replaced(text, settings_.root.string(), kVirtualRoot);
  }

  /// The command for one source alone, with its output on standard output.
  Words stepFor(std::size_t source, const char* step) const {
    Words words;
    for (std::size_t at = 0; at < words_.size(); ++at)
      if (words_[at] == "-o")
        ++at;
      else if (words_[at] != "-c" && (at == source || !isSource(at)))
        words.push_back(words_[at]);
    words.insert(words.end(), {step, "-o", "-"});
    return words;
  }

  /// Nothing if the source does not compile.
  std::optional<std::string> assemblyOf(std::size_t source) const {
    const Words preprocessing = stepFor(source, "-E");
    const HelperResult text = execute(preprocessing);
    if (!text.succeeded) return std::nullopt;
    const std::string here = rootless(std::filesystem::current_path());
    const std::filesystem::path kept =
        settings_.assembly / longDigestOf(identityOf(words_[0]) + here +
                                          rootless(joined(preprocessing, "\n") + text.output));
    std::error_code absent;
    std::filesystem::last_write_time(kept, std::filesystem::file_time_type::clock::now(), absent);
    if (absent) {
      const HelperResult compiled = execute(stepFor(source, "-S"));
      if (!compiled.succeeded) return std::nullopt;
      const std::string draft = kept.string() + "." + std::to_string(getpid());
      writeScratchFile(draft, compiled.output);
      std::filesystem::rename(draft, kept);
    }
    std::string assembly = readScratchFile(kept);
    if (!settings_.maps.empty() && !hasAny({"-m32", "-masm=intel"})) {
      Instrumented counted = instrument(assembly, here);
      writeScratchFile(settings_.maps / std::to_string(counted.id), counted.map.text());
      assembly = std::move(counted.assembly);
    }
    // Without -o, an object is named after its source.
    const std::filesystem::path file = scratch_->path() / std::to_string(source) /
                                       std::filesystem::path(words_[source]).stem() += ".s";
    writeScratchFile(file, assembly);
    return file.string();
  }

  Words words_;
  WrapperSettings settings_;
  std::optional<TemporaryFolder> scratch_{std::in_place};
};

} // namespace

void WrapperSettings::install(const std::filesystem::path& folder) const {
  const auto write = [&](const char* name, const Words& list) {
    writeScratchFile(folder / name, joined(list, std::string(1, '\0')));
  };
  write(".places", {root, assembly, maps});
  write(".flags", flags);
  write(".link-flags", linkFlags);
  std::set<std::string> names = compilerNames();
  names.insert("strip");
  for (const std::string& name : names)
    std::filesystem::create_symlink(std::filesystem::read_symlink("/proc/self/exe"), folder / name);
}

std::vector<std::string> WrapperSettings::environmentFor(const std::filesystem::path& folder) {
  const std::string path = environmentValue("PATH");
  return {"PATH=" + folder.string() + ":" + path, kRealPathVariable + ("=" + path),
          kWrappersVariable + ("=" + folder.string())};
}

std::string compilersOnPath() {
  std::string text;
  for (const std::string& name : compilerNames()) text += identityOf(*findOnPath(name)) + "\n";
  return text;
}

std::optional<int> runAsWrapper(std::vector<std::string> words) {
  const std::string folder = environmentValue(kWrappersVariable);
  const std::string name = std::filesystem::path(words[0]).filename();
  if (folder.empty() || !(isCompiler(name) || name == "strip")) return std::nullopt;
  if (name == "strip") return 0; // Places need the symbols and the lines.
  setenv("PATH", environmentValue(kRealPathVariable).c_str(), 1);
  words[0] = findOnPath(name).value_or(name);
  return CompilerCall(std::move(words), settingsIn(folder)).run();
}

} // namespace luaadv
