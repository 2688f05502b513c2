#include "adversary/cli/completions.hpp"

#include "adversary/cli/help.hpp"
#include "adversary/support/format.hpp"

namespace luaadv::cli {
namespace {

Choices helpChoices() {
  Choices names;
  for (const CommandSpec& command : allCommands()) names.push_back(command.name);
  for (const Topic& topic : topics()) names.push_back(topic.name);
  return names;
}

/// All that can be the first word. To a shell, `help` and the general flags are commands too.
std::vector<CommandSpec> firstWords() {
  std::vector<CommandSpec> all = allCommands();
  for (CommandSpec& command : all) command.flags.push_back({"--help", "", "list the flags"});
  all.push_back({"help", {"TOPIC", Takes::Text, helpChoices}, "explain a command or a topic"});
  for (const auto& [usage, summary] : generalFlags()) {
    const std::vector<std::string> words = splitText(usage, ' ');
    all.push_back({words[0], {}, summary});
    if (words.back() == "SHELL")
      all.back().operands = {"SHELL", Takes::Text, choicesIn<kShellNames>};
  }
  return all;
}

/// What can stand in one place: a flag's value, or an operand.
struct Slot {
  Takes takes = Takes::Nothing;
  std::string words;

  template <class FlagOrOperands>
  static Slot of(const FlagOrOperands& spec) {
    return {spec.takes, spec.choices == nullptr ? "" : joined(spec.choices(), " ")};
  }
  bool files() const {
    return takes == Takes::InputFile || takes == Takes::OutputFile || programs();
  }
  bool folders() const { return takes == Takes::OutputFolder; }
  bool programs() const { return takes == Takes::Interpreter; }
};

/// A menu has room for one clause.
std::string briefHelp(const Flag& flag) {
  return std::string(flag.help.substr(0, flag.help.find_first_of(";:")));
}

std::string bashOffer(const Slot& slot) {
  return "words=" + shellWord(slot.words) +
         (slot.programs()  ? " paths=-fc"
          : slot.files()   ? " paths=-f"
          : slot.folders() ? " paths=-d"
                           : "");
}

std::string bashScript() {
  Choices names;
  std::string cases;
  for (const CommandSpec& command : firstWords()) {
    names.push_back(command.name);
    Choices flags;
    cases += "    " + command.name + ")\n      case $previous in\n";
    for (const Flag& flag : command.flags) {
      flags.emplace_back(flag.name);
      if (flag.takes != Takes::Nothing)
        cases += "      " + flags.back() + ") " + bashOffer(Slot::of(flag)) + " ;;\n";
    }
    const Slot flagNames{Takes::Text, joined(flags, " ")};
    const Slot operands = command.operands.usage.empty() ? flagNames : Slot::of(command.operands);
    cases += "      *) if [[ $current == -* ]]; then " + bashOffer(flagNames) + "; else " +
             bashOffer(operands) + "; fi ;;\n      esac ;;\n";
  }
  return R"sh(_lua_adversary() {
  local typed=() word glue= words= paths=
  # Bash splits a word at "=".
  for word in "${COMP_WORDS[@]:0:COMP_CWORD+1}"; do
    if [[ $word == = || $glue == = ]]; then typed[-1]+=$word; else typed+=("$word"); fi
    glue=$word
  done
  local current=${typed[-1]} previous=${typed[-2]}
  [[ $current == --*=* ]] && previous=${current%%=*} current=${current#*=}
  if ((${#typed[@]} == 2)); then
    words=)sh" +
         shellWord(joined(names, " ")) + "\n  else\n    case ${typed[1]} in\n" + cases +
         R"sh(    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  [[ $current == *=* ]] && COMPREPLY=("${COMPREPLY[@]#*=}")
  if [[ $paths ]]; then
    compopt -o filenames 2>/dev/null
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$paths" -- "$current")
  fi
  return 0
}
complete -F _lua_adversary lua-adversary
)sh";
}

std::string zshAction(const Slot& slot) {
  if (slot.folders()) return "_files -/";
  if (!slot.files()) return slot.words.empty() ? " " : "(" + slot.words + ")";
  return "{_files" + std::string(slot.programs() ? "; _command_names -e" : "") +
         (slot.words.empty() ? "" : "; compadd " + slot.words) + "}";
}

std::string zshScript() {
  std::string names;
  std::string cases;
  for (const CommandSpec& command : firstWords()) {
    names += "    " + shellWord(command.name + ":" + command.summary) + "\n";
    Choices specs;
    for (const Flag& flag : command.flags) {
      const bool isSwitch = flag.takes == Takes::Nothing;
      specs.push_back(shellWord(
          "*" + std::string(flag.name) + (isSwitch ? "[" : "=[") + briefHelp(flag) + "]" +
          (isSwitch ? "" : ":" + std::string(flag.argument) + ":" + zshAction(Slot::of(flag)))));
    }
    if (!command.operands.usage.empty())
      specs.push_back(shellWord("*:operand:" + zshAction(Slot::of(command.operands))));
    if (!specs.empty())
      cases += command.name + ") _arguments \\\n  " + joined(specs, " \\\n  ") + " ;;\n";
  }
  return "#compdef lua-adversary\nif ((CURRENT == 2)); then\n  local -a first=(\n" + names +
         "  )\n  _describe command first\n  return\nfi\nshift words\n((CURRENT--))\ncase $words[1] "
         "in\n" +
         cases + "esac\n";
}

std::string fishOffer(const Slot& slot) {
  const std::string words = slot.folders()    ? "(__fish_complete_directories)"
                            : slot.programs() ? "(__fish_complete_command)"
                                              : slot.words;
  return (slot.files() ? " -F" : " -f") + (words.empty() ? "" : " -a " + shellWord(words));
}

std::string fishScript() {
  std::string script = R"sh(function __lua_adversary_after
    set -l typed (commandline -opc)
    test "$typed[2]" = "$argv[1]"
end
complete -c lua-adversary -n __lua_adversary_after -f
)sh";
  for (const CommandSpec& command : firstWords()) {
    script += "complete -c lua-adversary -n __lua_adversary_after -a " + command.name + " -d " +
              shellWord(command.summary) + "\n";
    const std::string start =
        "complete -c lua-adversary -n '__lua_adversary_after " + command.name + "'";
    script += start + fishOffer(Slot::of(command.operands)) + "\n";
    for (const Flag& flag : command.flags)
      script += start + " -l " + std::string(flag.name.substr(2)) +
                (flag.takes == Takes::Nothing ? "" : " -r" + fishOffer(Slot::of(flag))) + " -d " +
                shellWord(briefHelp(flag)) + "\n";
  }
  return script;
}

} // namespace

std::string completionScript(Shell shell) {
  if (shell == Shell::Bash) return bashScript();
  return shell == Shell::Zsh ? zshScript() : fishScript();
}

} // namespace luaadv::cli
