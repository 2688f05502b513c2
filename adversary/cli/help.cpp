#include "adversary/cli/help.hpp"

#include "core/error.hpp"
#include "core/models.hpp"

#include <algorithm>

namespace luaadv {

namespace {

constexpr const char* kPurpose = "find what makes a Lua table slow";
constexpr const char* kExitStatus =
    "0: done. 1: a regression, a failed property, or a claim not reproduced. "
    "2: bad usage or input, or an interpreter that cannot be run. 130: interrupted.";

/// A term and what it means.
using Glossary = std::vector<std::pair<std::string, std::string>>;

Glossary flagGlossary(const CommandSpec& command) {
  Glossary entries;
  for (const Flag flag : command.flags) {
    const FlagSpec& spec = specOf(flag);
    std::string help(spec.help);
    if (flag == Flag::Model)
      help += ": " + listOf(models(), [](const Model& model) { return model.name; });
    if (!command.fallback(flag).empty()) help += " (default " + command.fallback(flag) + ")";
    entries.emplace_back(std::string(spec.name) + (spec.argument.empty() ? "" : " ") +
                             std::string(spec.argument),
                         help);
  }
  return entries;
}

Glossary ruleGlossary() {
  Glossary entries;
  for (const RuleSpec& spec : ruleSpecs())
    entries.emplace_back(spec.name + "=" + spec.syntax, spec.help);
  return entries;
}

std::string glossaryText(const Glossary& entries) {
  std::size_t width = 0;
  for (const auto& entry : entries) width = std::max(width, entry.first.size());
  std::string text;
  for (const auto& [term, meaning] : entries)
    text += "  " + term + std::string(width + 2 - term.size(), ' ') + wrapped(meaning, width + 4);
  return text;
}

std::string usageOf(const CommandSpec& command) {
  return "lua-adversary " + command.name +
         (command.operands.empty() ? "" : " " + command.operands) + " [FLAGS]";
}

std::string roff(const std::string& text) {
  std::string escaped = "\\&";
  for (const char c : text) escaped += c == '-' ? "\\-" : std::string(1, c);
  return escaped + "\n";
}

std::string glossaryRoff(const Glossary& entries) {
  std::string text;
  for (const auto& [term, meaning] : entries) text += ".TP\n.B " + roff(term) + roff(meaning);
  return text;
}

} // namespace

std::string versionText() { return "lua-adversary " LUA_ADVERSARY_VERSION; }

std::string generalHelp() {
  Glossary summaries;
  std::string examples;
  for (const CommandSpec& command : commands()) {
    summaries.emplace_back(command.name, command.summary);
    examples += "  lua-adversary " + command.examples[0] + "\n";
  }
  return std::string("lua-adversary: ") + kPurpose +
         "\n\nUsage: lua-adversary COMMAND [FLAGS] | COMMAND --help | --version | "
         "--man\n\nCommands:\n" +
         glossaryText(summaries) + "\nExamples:\n" + examples + "\nRules, for --rule:\n" +
         glossaryText(ruleGlossary()) + "\nExit status:\n  " + wrapped(kExitStatus, 2);
}

std::string commandHelp(const CommandSpec& command) {
  std::string text = "Usage: " + usageOf(command) + "\n\n" +
                     wrapped(command.name + ": " + command.summary + ". " + command.description) +
                     "\nFlags:\n" + glossaryText(flagGlossary(command)) + "\nExamples:\n";
  for (const std::string& example : command.examples) text += "  lua-adversary " + example + "\n";
  return text;
}

std::string manPage() {
  std::string page = ".\\\" -*- coding: utf-8 -*-\n.TH LUA-ADVERSARY 1 \"\" \"" + versionText() +
                     "\"\n.SH NAME\nlua\\-adversary \\- " + kPurpose + "\n.SH SYNOPSIS\n.nf\n";
  for (const CommandSpec& command : commands()) page += roff(usageOf(command));
  page += ".fi\n.SH COMMANDS\n";
  for (const CommandSpec& command : commands()) {
    page += ".SS " + roff(command.name + ": " + command.summary) + roff(command.description) +
            glossaryRoff(flagGlossary(command)) + ".PP\nExamples:\n.RS\n";
    for (const std::string& example : command.examples)
      page += roff("lua-adversary " + example) + ".br\n";
    page += ".RE\n";
  }
  return page + ".SH RULES\n" + glossaryRoff(ruleGlossary()) + ".SH EXIT STATUS\n" +
         roff(kExitStatus);
}

} // namespace luaadv
