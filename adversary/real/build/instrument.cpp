// A compiler's own coverage calls a function in each block, which changes the code that it was to
// measure. Here the counters go in after the compiler has finished. So each block is the one that
// the plain build runs, with a known number of instructions on each of its source lines.
//
// A block starts at a label that can be jumped to, and after a jump. Its counter must leave the
// flags alone, unless it can stand just before an instruction that makes them dead.

#include "adversary/real/build/instrument.hpp"

#include "adversary/support/files.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <sstream>
#include <utility>

namespace luaadv::real {
namespace {

constexpr std::size_t kCounterBytes = 8;

bool isDigit(char letter) { return letter >= '0' && letter <= '9'; }

/// The labels of debugging information are left out: `.LVL3`, `.LBB3` and `.Ltmp3`.
bool isJumpTarget(std::string_view label) {
  return !label.starts_with(".L") || isDigit(label[2]) ||
         (label.starts_with(".LBB") && label.find('_') != label.npos);
}

bool endsBlock(std::string_view name) {
  return name.starts_with('j') || name.starts_with("ret") || name == "notrack" || name == "ud2";
}

bool killsFlags(std::string_view name) {
  constexpr std::array<std::string_view, 16> kNames = {
      "cmpb", "cmpw", "cmpl", "cmpq", "testb", "testw", "testl", "testq",
      "addl", "addq", "subl", "subq", "ret",   "retq",  "call",  "callq"};
  return std::ranges::count(kNames, name) > 0;
}

/// The last string or two of a `.file` directive, as one path.
std::filesystem::path quotedPath(std::string_view text) {
  std::filesystem::path path;
  for (std::size_t at = text.find('"'); at < text.size(); at = text.find('"', at + 1)) {
    std::string part;
    for (++at; at < text.size() && text[at] != '"'; ++at) {
      const bool escaped = text[at] == '\\';
      if (escaped && isDigit(text[at + 1])) {
        part += static_cast<char>(std::stoi(std::string(text.substr(at + 1, 3)), nullptr, 8));
        at += 3;
      } else {
        part += text[at += escaped ? 1 : 0];
      }
    }
    path /= part;
  }
  return path;
}

/// Labels are numbered through the file, so an edit elsewhere changes them.
std::string withoutLabelNumbers(std::string_view instruction) {
  std::string text;
  bool inLabel = false;
  for (const char letter : instruction) {
    inLabel = letter == '.' || (inLabel && (std::isalnum(letter) != 0 || letter == '_'));
    if (!inLabel || !isDigit(letter)) text += letter;
  }
  return text;
}

class Instrumenter {
public:
  explicit Instrumenter(std::filesystem::path folder) : folder_(std::move(folder)) {}

  Instrumented run(std::string_view assembly) && {
    result_.id = static_cast<std::uint32_t>(std::stoul(digestOf(assembly), nullptr, 16));
    for (std::size_t end = 0; (end = assembly.find('\n')) != assembly.npos;
         assembly.remove_prefix(end + 1))
      read(assembly.substr(0, end + 1));
    closeFunction();
    std::string& out = result_.assembly;
    // The counts lie apart from the rest of `struct Block` in counters.c, which scans them often.
    out += "\t.section lua_adversary_counts,\"aw\",@progbits\n\t.p2align 3\n.Lblocks:\n\t.fill " +
           std::to_string(result_.map.blocks.size()) +
           ", 8, 0\n\t.section lua_adversary_blocks,\"aw\",@progbits\n\t.p2align 3\n";
    out += ".Lsizes:\n\t.section lua_adversary_counts\n\t.reloc .Lblocks, BFD_RELOC_NONE, .Lsizes\n"
           "\t.previous\n"; // A linker that drops unused sections must keep both or neither.
    for (const BasicBlock& block : result_.map.blocks) {
      std::uint32_t instructions = 0;
      for (const auto& share : block.lines) instructions += share.instructions;
      out += "\t.long " + std::to_string(instructions) + ", " + std::to_string(result_.id) + "\n";
    }
    return std::move(result_);
  }

private:
  void read(std::string_view line) {
    const std::string_view text = line.substr(line.find_first_not_of(" \t"));
    const std::string_view word = text.substr(0, text.find_first_of(" \t\n"));
    if (word == "#APP" || word == "#NO_APP") handWritten_ = word == "#APP";
    // Gcc may give the line of what follows inline assembly before it ends that.
    const bool isPlace = word == ".loc" || word == ".file";
    if ((handWritten_ && !isPlace) || word.empty() || word[0] == '#') {
      // It is only copied.
    } else if (word.ends_with(':')) {
      if (isJumpTarget(word)) closeBlock();
      if (!word.starts_with('.')) code_ += word;
    } else if (word[0] == '.') {
      readDirective(word, text.substr(word.size()));
    } else if (word != "endbr64") { // That has to come first.
      return readInstruction(word, line);
    }
    result_.assembly += line;
  }

  void readDirective(std::string_view name, std::string_view rest) {
    if (name == ".cfi_endproc" || name == ".size") closeFunction();
    if (name != ".file" && name != ".loc") return;
    std::istringstream words{std::string(rest)};
    std::uint32_t number = 0;
    if (!(words >> number)) return;
    if (name == ".file") {
      fileNumbers_[number] = static_cast<std::uint32_t>(result_.map.files.size());
      result_.map.files.push_back((folder_ / quotedPath(rest)).lexically_normal());
    } else {
      place_.file = fileNumbers_[number];
      words >> place_.line;
    }
  }

  void readInstruction(std::string_view name, std::string_view line) {
    if (!std::exchange(inBlock_, true)) {
      result_.map.blocks.emplace_back();
      uncountedFrom_ = result_.assembly.size();
    }
    auto& lines = result_.map.blocks.back().lines;
    if (lines.empty() || lines.back().file != place_.file || lines.back().line != place_.line)
      lines.push_back(place_);
    ++lines.back().instructions;
    code_ += withoutLabelNumbers(line);
    // The linker rewrites a call for thread-local storage together with what comes before it.
    if (uncountedFrom_ && name.starts_with("call") && line.find("__tls_get_addr") != line.npos)
      countAt(*uncountedFrom_, Flags::Live);
    if (uncountedFrom_ && killsFlags(name)) countAt(result_.assembly.size(), Flags::Dead);
    result_.assembly += line;
    if (endsBlock(name)) closeBlock();
  }

  enum class Flags : std::uint8_t { Dead, Live };
  void countAt(std::size_t position, Flags flags) {
    uncountedFrom_.reset();
    const std::string counter =
        ".Lblocks+" + std::to_string(kCounterBytes * (result_.map.blocks.size() - 1)) + "(%rip)";
    // The other way first steps over the red zone, in which a leaf function keeps its variables.
    result_.assembly.insert(position,
                            flags == Flags::Dead
                                ? "\tincq " + counter + "\n"
                                : "\tleaq -128(%rsp), %rsp\n\tpushq %rax\n\tmovq " + counter +
                                      ", %rax\n\tleaq 1(%rax), %rax\n\tmovq %rax, " + counter +
                                      "\n\tpopq %rax\n\tleaq 128(%rsp), %rsp\n");
  }

  void closeBlock() {
    if (uncountedFrom_) countAt(*uncountedFrom_, Flags::Live);
    inBlock_ = false;
  }

  void closeFunction() {
    closeBlock();
    const std::string digest = longDigestOf(std::exchange(code_, {}));
    for (auto& blocks = result_.map.blocks; named_ < blocks.size(); ++named_)
      blocks[named_].function = digest;
  }

  std::filesystem::path folder_;
  Instrumented result_;
  std::map<std::uint32_t, std::uint32_t> fileNumbers_;
  BasicBlock::LineShare place_;
  bool handWritten_ = false;
  bool inBlock_ = false;
  std::optional<std::size_t>
      uncountedFrom_;     ///< Where the open block starts, until it has a counter.
  std::string code_;      ///< Of the open function.
  std::size_t named_ = 0; ///< The blocks that know their function.
};

} // namespace

std::string ObjectMap::text() const {
  std::ostringstream text;
  text << files.size() << '\n';
  for (const std::string& file : files) text << file << '\0';
  for (const auto& [function, lines] : blocks) {
    text << '\n' << function << ' ' << lines.size();
    for (const auto& [file, line, instructions] : lines)
      text << ' ' << file << ' ' << line << ' ' << instructions;
  }
  return text.str();
}

ObjectMap ObjectMap::parse(const std::string& text) {
  ObjectMap map;
  std::istringstream words(text);
  std::size_t count = 0;
  (words >> count).ignore();
  map.files.resize(count);
  for (std::string& file : map.files) std::getline(words, file, '\0');
  for (BasicBlock block; words >> block.function >> count; map.blocks.push_back(block)) {
    block.lines.resize(count);
    for (auto& [file, line, instructions] : block.lines) words >> file >> line >> instructions;
  }
  return map;
}

Instrumented instrument(std::string_view assembly, const std::filesystem::path& folder) {
  return Instrumenter(folder).run(assembly);
}

} // namespace luaadv::real
