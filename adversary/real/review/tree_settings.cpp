#include "adversary/real/review/tree_settings.hpp"

#include "adversary/support/ranges.hpp"
#include "core/case/text.hpp"
#include "core/names.hpp"

namespace luaadv::real {
namespace {

using FieldReaders = std::map<std::string_view, std::function<void(const Json&)>>;

/// A field that is misspelt or given twice would be passed over in silence.
void readFields(const Json& object, const FieldReaders& readers) {
  std::set<std::string> seen;
  for (const auto& [name, value] : object.fields()) {
    const auto reader = readers.find(name);
    if (reader == readers.end())
      throw InputError("unknown field '" + name + "'; choose from " +
                       listOf(readers, [](const auto& one) { return one.first; }));
    try {
      if (!seen.insert(name).second) throw InputError("it is given twice");
      reader->second(value);
    } catch (const InputError& error) {
      throw InputError(name + ": " + error.what());
    }
  }
}

std::string textIn(const Json& value) {
  if (value.string().find_first_not_of(" \t\n") == std::string::npos)
    throw InputError("it is empty");
  return value.string();
}

std::vector<std::string> textsIn(const Json& value) {
  return value.type() == Json::Type::String ? std::vector{textIn(value)}
                                            : mapped(value.items(), textIn);
}

double numberIn(const Json& value, double least) {
  if (value.number() < least)
    throw InputError("it must be at least " + std::to_string(static_cast<int>(least)));
  return value.number();
}

Trade tradeIn(const Json& entry) {
  Trade trade;
  readFields(entry,
             {{"question", [&](const Json& value) { trade.question = textIn(value); }},
              {"case", [&](const Json& value) { trade.caseName = textIn(value); }},
              {"function", [&](const Json& value) { trade.function = textIn(value); }},
              {"measure",
               [&](const Json& value) {
                 const auto names = std::span(kMeasureNames).first(std::size_t(Measure::Time) + 1);
                 trade.measure = parseName<Measure>(names, value.string(), "measure");
               }},
              {"growth", [&](const Json& value) { trade.growth = Growth::parse(value.string()); }},
              {"limit", [&](const Json& value) { trade.limit = numberIn(value, 1); }},
              {"reason", [&](const Json& value) { trade.reason = textIn(value); }}});
  if (trade.reason.empty()) throw InputError("each entry needs a reason");
  if (trade.question.empty() && trade.limit == 0)
    throw InputError("each entry needs a limit, or else a question");
  if (!trade.question.empty() && trade != Trade{.question = trade.question, .reason = trade.reason})
    throw InputError("an entry with a question takes only a reason");
  return trade;
}

} // namespace

Json Trade::json() const {
  Json entry = Json::Object{};
  if (!question.empty()) entry.add("question", question);
  if (!caseName.empty()) entry.add("case", caseName);
  if (!function.empty()) entry.add("function", function);
  if (measure) entry.add("measure", nameOf(kMeasureNames, *measure));
  if (growth) entry.add("growth", growth->text());
  if (question.empty()) entry.add("limit", limit);
  entry.add("reason", reason);
  return entry;
}

TreeSettings TreeSettings::parse(const std::string& bytes) try {
  TreeSettings settings;
  readFields(
      Json::parse(decodeText(bytes)),
      {{"build", [&](const Json& value) { settings.wishes.command = textIn(value); }},
       {"binary", [&](const Json& value) { settings.wishes.binary = textIn(value); }},
       {"test", [&](const Json& value) { settings.test = textIn(value); }},
       {"cases", [&](const Json& value) { settings.cases = textsIn(value); }},
       {"tolerance", [&](const Json& value) { settings.tolerance = numberIn(value, 0); }},
       {"accept", [&](const Json& value) { settings.accept = mapped(value.items(), tradeIn); }},
       {"without", [&](const Json& value) {
          for (const std::string& word : textsIn(value))
            settings.without.add(parseName<Feature>(kFeatureWords, word, "feature"));
        }}});
  return settings;
} catch (const InputError& error) {
  throw InputError(kSettingsFile + (": " + std::string(error.what())));
}

} // namespace luaadv::real
