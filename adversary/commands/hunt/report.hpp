// The report of `hunt`.
#pragma once

#include "adversary/model/hunt/hunt.hpp"
#include "adversary/present/report.hpp"
#include "adversary/real/check/confirm.hpp"
#include "adversary/real/hunt/hunt.hpp"
#include "adversary/real/interpreter/identify.hpp"

namespace luaadv::commands {

enum class HuntEngine : std::uint8_t { Auto, Model, Z3, Measure };
inline constexpr std::array<std::string_view, 4> kHuntEngineNames = {"auto", "model", "z3",
                                                                     "measure"};

/// What one engine found, as it is shown.
struct SavedFinding {
  Program program;
  Growth growth;
  Cause cause = Cause::Unknown;
  std::string explanation;
  SavedCase saved;
  std::optional<Finding> modelled;         ///< If the model's hunt found it.
  std::optional<std::string> reproducedBy; ///< A model that is slow on it too.
  std::optional<std::string> statement;    ///< The one that was seen to take the time.
  std::optional<Confirmation> real;
  std::optional<Measurement> onBaseline;

  bool isCrash() const { return cause == Cause::Crash; }
  bool fails() const { return isFailure(cause); }
};

/// An interpreter that was named on the command line.
struct HuntedBuild {
  std::string name;
  std::string label;
  Abilities abilities;
};

struct HuntOutcome {
  std::vector<SavedFinding> findings;            ///< Worst first.
  std::optional<std::uint64_t> modelEvaluations; ///< If the model's hunt ran.
  std::optional<CycleHunt> cycles;               ///< If Z3 took part in it.
  std::optional<MeasuredHunt> measured; ///< If the timed hunt ran. Its findings are in `findings`.
  std::optional<double> seconds;        ///< If the budget was one of time.
  std::optional<HuntedBuild> build;
  std::optional<HuntedBuild> baseline;
  bool bredAny = false;     ///< Something was found, even if the baseline then ruled it out.
  bool leadsLeft = false;   ///< The time ran out before a slow program was replayed on the model.
  bool unconfirmed = false; ///< The time ran out before a finding was held to the interpreter.
  Identification identification; ///< Of `build`.
};

/// What was seen of a measured finding, in a few sentences.
std::string explanationOf(const MeasuredFinding& finding, bool rulesKnown);
/// `3.2 ms at n = 4,096`, and the baseline's time at that size.
std::string timesText(const Measurement& measured, const std::optional<Measurement>& baseline);

/// Adds a finding under its rank. Only the first few, and the powers, are in full on a terminal.
void addRanked(Document& document, std::size_t rank, const SavedFinding& shown, Cost cost);
void addPlots(Document& document, const Game& game, const std::vector<SavedFinding>& findings);
Json findingJson(const SavedFinding& shown, Cost cost);

Report huntReport(const Game& game, const HuntOutcome& outcome);

} // namespace luaadv::commands
