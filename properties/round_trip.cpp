// Findings and counterexamples are written as Lua files. Reading one back gives the operations that
// were written.
#include "core/case/evaluator.hpp"
#include "core/case/writer.hpp"
#include "properties/generators.hpp"
#include "properties/sequences.hpp"

namespace luaadv::properties {
namespace {

void writtenCaseReadsBack(LoggedTable& table, const Sequence& written) {
  for (const Operation& operation : written) table.perform(operation);
  const std::string text = writeCase(written, "a\nheader", sampleStrings());

  Sequence read;
  const auto note = [&](const Operation& operation, const Table&) { read.push_back(operation); };
  const Run run = runCase(parseCase(text), Rules{}, {.onOperation = note});

  const auto same = [&](Value before, Value after) {
    if (before.kind != Kind::String || after.kind != Kind::String) return before == after;
    return sampleStrings().text(before) == run.strings.text(after);
  };
  RC_ASSERT(read.size() == written.size());
  for (std::size_t at = 0; at < read.size(); ++at)
    RC_ASSERT(written[at].access == read[at].access && same(written[at].key, read[at].key) &&
              same(written[at].value, read[at].value));
}

} // namespace

Property caseRoundTrip() {
  return forAll("a written case reads back as the same operations", anySequence(),
                writtenCaseReadsBack);
}

} // namespace luaadv::properties
