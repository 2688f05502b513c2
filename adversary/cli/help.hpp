#pragma once

#include "adversary/cli/command.hpp"
#include "adversary/present/text.hpp"

namespace luaadv::cli {

/// A term and what it means.
using Glossary = std::vector<std::pair<std::string, std::string>>;

/// What `help` explains beside the commands.
struct Topic {
  std::string name;
  std::string summary;
  std::string introduction;
  Glossary entries;
};
std::vector<Topic> topics();

/// The flags that stand in place of a command.
Glossary generalFlags();

std::string versionText();
std::string generalHelp(const Screen& screen);
std::string commandHelp(const CommandSpec& command, const Screen& screen);
std::string topicHelp(const Topic& topic, const Screen& screen);
std::string manPage();

} // namespace luaadv::cli
