// A libFuzzer target for everything that reads a user's file. Any error but InputError is a fault.
#include "adversary/model/replay/replay.hpp"
#include "adversary/real/check/baseline.hpp"
#include "adversary/real/compare/compare.hpp"
#include "adversary/real/profile/loop_purpose.hpp"
#include "core/case/writer.hpp"
#include "tests/support/environment.hpp"

namespace luaadv::tests {
namespace {

void runAndRewrite(const std::string& text, const Rules& rules) {
  Sequence operations;
  RunOptions options{.maxSteps = 4000};
  if (text.size() % 2 == 0)
    options.onOperation = [&](const Operation& operation, const Table&) {
      operations.push_back(operation);
    };
  const Run run = runCase(parseCase(text), rules, options);
  if (!options.onOperation) return;
  try {
    if (runCase(parseCase(writeCase(operations, text, run.strings)), rules).table.costs().ops !=
        operations.size())
      std::abort();
  } catch (const InputError&) {
    std::abort(); // What we write, we must read.
  }
}

} // namespace
} // namespace luaadv::tests

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace luaadv;
  using namespace tests;
  const std::string text(data, data + size);
  const Model& model = models()[size % models().size()];
  const std::array<std::function<void()>, 5> readers = {
      [&] { runAndRewrite(text, model.rules); },
      [&] { replayKeys(parseKeyFile(text, {}), model, {}); },
      [&] {
        parseKeyFile(
            text, {.column = size % 2 == 0 ? "id" : "2", .type = static_cast<KeyType>(size % 3)});
      },
      [&] {
        const Outline outline(text);
        for (const Outline::Block& loop : outline.loops())
          if (purposeOf(loop) != LoopPurpose::Work) guardedPartsOf(loop);
      },
      [&] {
        const Survey survey = parseBaseline(text);
        for (const Measurement& measured : survey.cases) compare(measured, measured, 0.1);
      }};
  for (const auto& read : readers) {
    try {
      read();
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}
