#include "adversary/cli/help.hpp"

#include "adversary/present/folding.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "core/models.hpp"

#include <algorithm>

namespace luaadv::cli {

namespace {

constexpr const char* kPurpose = "find what makes a Lua table slow";
constexpr const char* kExitStatus =
    "0: every question was answered, and none failed. 1: a regression, a failed property, or a "
    "claim not reproduced. 2: a question is still open, or the usage or the input is bad; under "
    "`git bisect run` that is 125. 130: interrupted.";
/// With less room than this beside its term, a meaning goes below it.
constexpr std::size_t kNarrowestMeaning = 36;

Glossary flagGlossary(const CommandSpec& command) {
  Glossary entries;
  for (const Flag& flag : command.flags)
    entries.emplace_back(
        std::string(flag.name) + (flag.argument.empty() ? "" : " ") + std::string(flag.argument),
        std::string(flag.help) +
            (flag.fallback.empty() ? "" : " (default " + std::string(flag.fallback) + ")"));
  return entries;
}

Glossary modelGlossary() {
  Glossary entries;
  for (const Model& model : models()) {
    const auto known = std::ranges::find(releases(), model.rules, &Releases::rules);
    entries.emplace_back(model.name, known == releases().end() ? rulesLabel(model.rules)
                                                               : "Lua " + known->text());
  }
  for (const Releases& known : releases())
    if (const Rules& usual = modelRules(known.version); known.rules != usual)
      entries.emplace_back(known.text(), known.version + " with " +
                                             joined(ruleDifferences(known.rules, usual), ", "));
  return entries;
}

std::string glossaryText(const Glossary& entries, const Screen& screen) {
  constexpr std::size_t kBelowIndent = 6;
  std::size_t indent = 0;
  for (const auto& entry : entries) indent = std::max(indent, ("  " + entry.first + "  ").size());
  const bool beside = indent + kNarrowestMeaning <= screen.proseColumns();
  std::string text;
  for (const auto& [term, meaning] : entries) {
    const std::string start = "  " + term;
    text +=
        start +
        (beside ? std::string(indent - start.size(), ' ') : "\n" + std::string(kBelowIndent, ' ')) +
        wrapped(meaning, screen.proseColumns(), beside ? indent : kBelowIndent);
  }
  return text;
}

/// Folded as a shell reads it.
std::string exampleText(const std::string& example, const Screen& screen) {
  const std::string line = "lua-adversary " + example;
  const std::string fold = " \\\n    ";
  const bool fits = ("  " + line).size() <= screen.columns;
  return "  " + (fits ? line : joined(foldedProse(line, screen.columns - fold.size()), fold)) +
         "\n";
}

std::string usageOf(const CommandSpec& command) {
  return "lua-adversary " + command.name + (command.operands.usage.empty() ? "" : " ") +
         std::string(command.operands.usage) + " [FLAGS]";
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

std::vector<Topic> topics() {
  Glossary costs;
  for (std::size_t cost = 0; cost < kCostNames.size(); ++cost)
    costs.emplace_back(kCostNames[cost], "the " + meaningOf(static_cast<Cost>(cost)));
  Glossary rules;
  for (const RuleSpec& spec : ruleSpecs())
    rules.emplace_back(spec.name + "=" + spec.syntax, spec.help);
  Glossary named;
  for (const CauseSpec& spec : causes())
    named.emplace_back(spec.name, std::string(spec.wording) + (spec.advice.empty() ? "" : " ") +
                                      std::string(spec.advice));
  return {{"causes", "what can make a table slow, and what to do about it",
           "profile, replay and hunt name these causes.", named},
          {"costs", "what --cost can count",
           "A table has an array part of slots and a hash part of nodes. When a new key finds no "
           "free node, Lua sizes both anew and places the keys again: a rehash. --cost counts one "
           "of these:",
           costs},
          {"models", "the versions of Lua that --model takes",
           "--model takes these, also written as lua5.3, 5.4.6 or LuaJIT. The paper's fix leaves a "
           "quarter more room in the hash part. hardened always does, and also keeps a few nodes "
           "beside a large array part. amortized mostly does, and rations reads of the array part.",
           modelGlossary()},
          {"rules", "the sizing rules that --rule can change",
           "Each --rule changes one rule of the model. F is a fraction such as 1/4, and A the size "
           "of the array part.",
           rules}};
}

Glossary generalFlags() {
  return {{"--help", "print this, or after a command its flags"},
          {"--version", "print the version"},
          {"--man", "print the man page"},
          {"--completions SHELL", "print the completions for bash, zsh or fish"}};
}

std::string versionText() { return "lua-adversary " LUA_ADVERSARY_VERSION; }

std::string generalHelp(const Screen& screen) {
  Glossary summaries;
  std::string examples;
  for (const CommandSpec& command : allCommands()) {
    summaries.emplace_back(command.name, command.summary);
    examples += exampleText(command.examples[0], screen);
  }
  Glossary more;
  for (const Topic& topic : topics()) more.emplace_back("help " + topic.name, topic.summary);
  std::ranges::move(generalFlags(), std::back_inserter(more));
  return wrapped(std::string("lua-adversary: ") + kPurpose, screen.proseColumns()) +
         "\nUsage: lua-adversary COMMAND [FLAGS]\n\nCommands:\n" + glossaryText(summaries, screen) +
         "\nExamples:\n" + examples + "\nMore:\n" + glossaryText(more, screen) +
         "\nExit status:\n  " + wrapped(kExitStatus, screen.proseColumns(), 2);
}

std::string commandHelp(const CommandSpec& command, const Screen& screen) {
  std::string text = wrapped("Usage: " + usageOf(command), screen.proseColumns()) + "\n" +
                     wrapped(command.name + ": " + command.summary + ". " + command.description,
                             screen.proseColumns()) +
                     "\nFlags:\n" + glossaryText(flagGlossary(command), screen) + "\nExamples:\n";
  for (const std::string& example : command.examples) text += exampleText(example, screen);
  return text;
}

std::string topicHelp(const Topic& topic, const Screen& screen) {
  return wrapped(topic.introduction, screen.proseColumns()) + "\n" +
         glossaryText(topic.entries, screen);
}

std::string manPage() {
  std::string page = ".\\\" -*- coding: utf-8 -*-\n.TH LUA-ADVERSARY 1 \"\" \"" + versionText() +
                     "\"\n.SH NAME\nlua\\-adversary \\- " + kPurpose + "\n.SH SYNOPSIS\n.nf\n";
  for (const CommandSpec& command : allCommands()) page += roff(usageOf(command));
  page += ".fi\n.SH OPTIONS\n" + glossaryRoff(generalFlags()) + ".SH COMMANDS\n";
  for (const CommandSpec& command : allCommands()) {
    page += ".SS " + roff(command.name + ": " + command.summary) + roff(command.description) +
            glossaryRoff(flagGlossary(command)) + ".PP\nExamples:\n.RS\n";
    for (const std::string& example : command.examples)
      page += roff("lua-adversary " + example) + ".br\n";
    page += ".RE\n";
  }
  for (Topic& topic : topics()) {
    for (char& c : topic.name) c = static_cast<char>(std::toupper(c));
    page += ".SH " + topic.name + "\n" + roff(topic.introduction) + glossaryRoff(topic.entries);
  }
  return page + ".SH ENVIRONMENT\n" +
         glossaryRoff({{"COLUMNS", "the width of the text, in place of the terminal's"},
                       {"NO_COLOR", "unless empty, turns colour off"}}) +
         ".SH EXIT STATUS\n" + roff(kExitStatus);
}

} // namespace luaadv::cli
