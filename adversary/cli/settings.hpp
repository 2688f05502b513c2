#pragma once

#include "adversary/cli/arguments.hpp"
#include "adversary/real/interpreter/process.hpp"
#include "core/models.hpp"

#include <filesystem>

namespace luaadv {

/// `--model`, which may be `all`, with each `--rule` applied.
std::vector<Model> chosenModels(const Arguments& arguments);
Rules chosenRules(const Arguments& arguments);
Cost chosenCost(const Arguments& arguments);
Game chosenGame(const Arguments& arguments);
Budget chosenBudget(const Arguments& arguments);
ChildLimits chosenLimits(const Arguments& arguments);

/// The folder that a flag names. Throws InputError now if nothing could be written there later.
std::filesystem::path outputFolder(const Arguments& arguments, Flag flag);

/// `5.4-churn-work`, for the names of files.
std::string stemFor(const Game& game);

SavedCase saveCase(const std::filesystem::path& folder, const std::string& stem, std::string text);
void saveQueries(const std::filesystem::path& folder, const std::vector<Query>& queries,
                 Report& report);

} // namespace luaadv
