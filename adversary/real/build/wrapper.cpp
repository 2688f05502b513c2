// The wrapper adds its flags to the command, asks the real driver which jobs that comes to, and
// runs them itself. A job that compiles is the one that it looks into. Its assembly is kept under a
// digest of all that went into it, so the two sides of a patch share what it leaves alone, and the
// counters go into that assembly, so a counted build compiles nothing. A command that cannot be
// run so goes to the driver and leaves no note, and the review then lacks its evidence.

#include "adversary/real/build/wrapper.hpp"

#include "adversary/real/build/compilation.hpp"
#include "adversary/real/build/compiler_jobs.hpp"
#include "adversary/real/build/instrument.hpp"
#include "adversary/real/build/snapshot.hpp"
#include "adversary/real/process/descriptors.hpp"
#include "adversary/real/process/environment.hpp"
#include "adversary/real/process/executor.hpp"
#include "adversary/real/process/helper.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <set>
#include <variant>

namespace luaadv::real {
namespace {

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

/// They would hand back another flavour's objects, or send the source to another machine.
constexpr std::array<std::string_view, 4> kLaunchers = {"ccache", "sccache", "distcc", "icecc"};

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

WrapperSettings settingsIn(const std::filesystem::path& folder) {
  const auto listIn = [&](const char* name) {
    return splitText(readScratchFile(folder / name), '\0');
  };
  const Words places = listIn(".places");
  return {places.at(0),     places.at(1),         places.at(2), places.size() > 3 ? places[3] : "",
          listIn(".flags"), listIn(".link-flags")};
}

int become(Words words) {
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  execvp(arguments[0], arguments.data());
  return kCannotExecute;
}

Words followedBy(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

/// With these a compiler reads or writes files that no word of its job names.
bool reachesOtherFiles(const std::string& word) {
  constexpr std::array kStarts = {"-fprofile", "-fauto-profile", "-fbranch-prob", "-ftest-coverage",
                                  "-fplugin",  "-fpass-plugin",  "-fmodule",      "-load"};
  return std::ranges::any_of(kStarts, [&](const char* start) { return word.starts_with(start); });
}

class CompilerCall {
public:
  CompilerCall(const Words& words, WrapperSettings settings)
      : given_(words), words_(withResponseFiles(words)), settings_(std::move(settings)) {
    // Valgrind lacks the newest instructions, and with LTO no file has code of its own.
    std::erase_if(words_, [&](const std::string& word) {
      const bool isTakenOut =
          word.starts_with("-flto") || (word.starts_with("-m") && word.ends_with("=native"));
      if (isTakenOut) seen_.overridden.insert(word);
      return isTakenOut || word == "-pipe";
    });
    words_ = followedBy(words_, settings_.flags);
  }

  /// The exit status, or else the command that is to take our place.
  std::variant<int, Words> run() && {
    auto plan = planOf(words_, scratch_.path());
    if (!plan) return words_;
    const auto any = [&](auto test) { return std::ranges::any_of(plan->jobs, test); };
    const bool makesCode =
        any([](const CompilerJob& job) { return job.links() || !job.has("-E"); });
    if (!makesCode ||
        any([](const CompilerJob& job) { return job.has("-") || job.has("--version"); }))
      return given_;
    if (!settings_.linkFlags.empty() && any([](const auto& job) { return job.has("elf_x86_64"); }))
      plan = planOf(words_ = followedBy(words_, settings_.linkFlags), scratch_.path());
    if (!plan) return words_;
    environment_ = plan->settings;
    // CMake learns a compiler's libraries from this.
    if (std::ranges::count(words_, "-v") > 0) said_ = plan->transcript;
    for (const CompilerJob& job : plan->jobs)
      if (!(job.compiles() ? compile(job) : execute(job.links() ? unstripped(job) : job)))
        return words_; // It says what is wrong as it always does.
    seen_.addTo(settings_.notes);
    std::fputs(said_.c_str(), stderr);
    return 0;
  }

private:
  bool execute(const CompilerJob& job) {
    const HelperResult result = runHelper({job.words, {}, environment_});
    std::fwrite(result.output.data(), 1, result.output.size(), stdout);
    said_ += result.errors;
    return result.succeeded;
  }

  /// Places need the symbols and the lines.
  static CompilerJob unstripped(CompilerJob job) {
    std::erase_if(job.words, [](const std::string& word) {
      return word == "-s" || word == "-S" || word == "--strip-all" || word == "--strip-debug";
    });
    return job;
  }

  std::string rootless(const std::string& text) const {
    return replaced(text, settings_.root.string(), kVirtualRoot);
  }

  /// Nothing if not all that goes into the job is known.
  std::optional<std::string> keyOf(CompilerJob job, std::string essence) const {
    if (std::ranges::any_of(job.words, reachesOtherFiles)) return std::nullopt;
    job.words[job.outputAt()].clear();
    essence +=
        rootless(std::filesystem::current_path()) +
        std::to_string(std::filesystem::last_write_time(job.words[0]).time_since_epoch().count());
    for (const std::string& word : job.words) {
      essence += '\0' + rootless(replaced(word, scratch_.path().string(), ""));
      std::error_code ignored;
      if (const std::string named = word.substr(word.find('=') + 1);
          &word != job.words.data() && std::filesystem::is_regular_file(named, ignored))
        essence += rootless(replaced(readScratchFile(named), scratch_.path().string(), ""));
    }
    return longDigestOf(essence);
  }

  bool compile(const CompilerJob& job) {
    const std::filesystem::path output = job.words[job.outputAt()];
    const std::filesystem::path text = scratch_.path() / "preprocessed";
    // It also writes the file of dependencies, if the job has one.
    CompilerJob preprocessing{followedBy(job.words, {"-E", "-dD", "-dI"})};
    preprocessing.words[job.outputAt()] = text;
    std::erase(preprocessing.words, "-S");
    if (!runHelper({preprocessing.words, {}, environment_}).succeeded) return false;
    const std::string preprocessed = readScratchFile(text);
    const auto key = keyOf(job, seen_.read(preprocessed, settings_.root));

    const std::filesystem::path kept = settings_.assembly / key.value_or("none");
    std::error_code absent;
    std::filesystem::last_write_time(kept, std::filesystem::file_time_type::clock::now(), absent);
    if (absent && !execute(job)) return false;
    std::string assembly = readScratchFile(absent ? output : kept);
    seen_.compiledAny = seen_.compiledAny || absent;
    if (absent && key) {
      const std::string draft = kept.string() + "." + std::to_string(getpid());
      writeScratchFile(draft, assembly);
      std::filesystem::rename(draft, kept);
    }
    if (!settings_.maps.empty() && preprocessed.find("#define __x86_64__ ") != std::string::npos &&
        assembly.find(".intel_syntax") == assembly.npos) {
      Instrumented counted = instrument(assembly, rootless(std::filesystem::current_path()));
      writeScratchFile(settings_.maps / std::to_string(counted.id), counted.map.text());
      assembly = std::move(counted.assembly);
    }
    writeScratchFile(std::filesystem::absolute(output), assembly);
    return true;
  }

  Words given_;
  Words words_;
  WrapperSettings settings_;
  TemporaryFolder scratch_;
  Words environment_;
  std::string said_;
  Compilation seen_;
};

} // namespace

void WrapperSettings::install(const std::filesystem::path& folder) const {
  const auto write = [&](const char* name, const Words& list) {
    writeScratchFile(folder / name, joined(list, std::string(1, '\0')));
  };
  write(".places", {root, assembly, notes, maps});
  write(".flags", flags);
  write(".link-flags", linkFlags);
  std::set<std::string> names = compilerNames();
  names.insert("strip");
  for (const std::string_view launcher : kLaunchers)
    if (findOnPath(std::string(launcher))) names.emplace(launcher);
  for (const std::string& name : names)
    std::filesystem::create_symlink(std::filesystem::read_symlink("/proc/self/exe"), folder / name);
}

std::vector<std::string> WrapperSettings::environmentFor(const std::filesystem::path& folder) {
  const std::string path = environmentValue("PATH");
  return {"PATH=" + folder.string() + ":" + path, kRealPathVariable + ("=" + path),
          kWrappersVariable + ("=" + folder.string()), "CCACHE_DISABLE=1"};
}

std::optional<int> runAsWrapper(std::vector<std::string> words) try {
  const std::string folder = environmentValue(kWrappersVariable);
  const std::string name = std::filesystem::path(words[0]).filename();
  if (folder.empty()) return std::nullopt;
  if (name == "strip") return 0; // Places need the symbols and the lines.
  if (std::ranges::count(kLaunchers, name) > 0) {
    if (words.size() < 2 || words[1].starts_with('-')) return 0;
    words.erase(words.begin());
    if (!isCompiler(std::filesystem::path(words[0]).filename())) return become(words);
  } else if (isCompiler(name)) {
    words[0] = name;
  } else {
    return std::nullopt;
  }
  // CMake names a compiler by its path, which is ours.
  if (words[0].starts_with(folder)) words[0] = std::filesystem::path(words[0]).filename();
  setenv("PATH", environmentValue(kRealPathVariable).c_str(), 1);
  const auto ending = CompilerCall(words, settingsIn(folder)).run();
  return ending.index() == 0 ? std::get<int>(ending) : become(std::get<Words>(ending));
} catch (const std::exception& failure) {
  std::fputs(("lua-adversary: error: " + std::string(failure.what()) + "\n").c_str(), stderr);
  return 1;
}

} // namespace luaadv::real
