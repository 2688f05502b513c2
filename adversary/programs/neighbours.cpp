#include "adversary/programs/mutation.hpp"

#include <algorithm>

namespace luaadv::programs {
namespace {

using Edit = std::function<void(Action&)>;

std::vector<Edit> actionEdits() {
  std::vector<Edit> edits = {[](Action& a) { a.style = KeyStyle::Integer; },
                             [](Action& a) { a.offset = {}; },
                             [](Action& a) { a.offset.plus = 0; },
                             [](Action& a) { a.offset.perN /= 2; },
                             [](Action& a) { a.stride = {0, 1}; },
                             [](Action& a) { a.stride = {0, -1}; },
                             [](Action& a) { a.stride = -1 * a.stride; },
                             [](Action& a) { a = {-1 * a.stride, -1 * a.offset, a.style, a.verb}; },
                             [](Action& a) {
                               if (a.style != KeyStyle::Integer)
                                 a = {-1 * a.stride, -1 * a.offset, KeyStyle::Integer, a.verb};
                             }};
  for (const Affine shift : {Affine{1, 0}, Affine{-1, 0}, Affine{0, 1}, Affine{0, -1}}) {
    edits.emplace_back([shift](Action& a) { a.offset = a.offset + shift; });
    edits.emplace_back([shift](Action& a) { a.stride = a.stride + shift; });
  }
  return edits;
}

/// Also from the other statements to the assignments, which the model can explain.
std::vector<Edit> editsWithVerbs() {
  std::vector<Edit> edits = actionEdits();
  edits.emplace_back([](Action& a) {
    if (a.verb > Verb::Delete)
      a.verb = specOf(a.verb).effect == VerbSpec::Effect::Removes ? Verb::Delete : Verb::Set;
  });
  edits.emplace_back([](Action& a) {
    if (a.padding != Padding{})
      a.padding = {};
    else if (a.style > KeyStyle::String)
      a.style = KeyStyle::String;
  });
  edits.emplace_back([](Action& a) { a.stride = {a.stride.perN / 2, a.stride.plus / 2}; });
  return edits;
}

} // namespace

/// Each edit is offered for the whole program, for one loop, and for one line, since keys that
/// work together often survive a change only if all of them get it.
std::vector<Program> neighbours(const Program& program, const Repertoire& repertoire) {
  std::vector<Program> found;
  const auto offer = [&](const auto& change) {
    Program other = program;
    change(other);
    found.push_back(repaired(std::move(other), repertoire));
  };
  static const std::array<std::vector<Edit>, 2> allEdits = {actionEdits(), editsWithVerbs()};
  const std::vector<Edit>& edits = allEdits[repertoire.otherVerbs.empty() ? 0 : 1];
  for (const Edit& edit : edits)
    offer([&](Program& other) {
      for (Loop& loop : other) std::ranges::for_each(loop.body, edit);
    });
  offer([](Program& other) { // The same family at half the size.
    for (Loop& loop : other) {
      loop.turns.perN = (loop.turns.perN + 1) / 2;
      for (Action& action : loop.body) action.offset.perN /= 2;
    }
  });
  for (std::size_t at = 0; at < program.size(); ++at) {
    offer([&](Program& other) { other[at].body.clear(); });
    if (program[at].unit == Unit::Level)
      offer([&](Program& other) { other[at].unit = Unit::Size; });
    if (const std::int64_t divisor = program[at].divisor; divisor > 1)
      for (const std::int64_t up : {0, 1})
        offer([&](Program& other) {
          other[at].turns = {other[at].turns.perN / divisor + up, 0};
          other[at].divisor = 1;
        });
    for (const std::int64_t earlier : {1, -1}) // Starts at another key, and ends at the same.
      offer([&](Program& other) {
        other[at].turns.plus += earlier;
        for (Action& action : other[at].body)
          action.offset = action.offset + -earlier * action.stride;
      });
    offer([&](Program& other) { // The same keys, backwards.
      for (Action& action : other[at].body) {
        action.offset = action.offset + action.stride.plus * (other[at].turns + Affine{0, 1});
        action.stride = -1 * action.stride;
      }
    });
    const Affine turns = program[at].turns;
    for (const Affine changed : {Affine{1, 0}, Affine{turns.perN, 0}, turns + Affine{-1, 0},
                                 turns + Affine{1, 0}, turns + Affine{0, 1}, turns + Affine{0, -1}})
      offer([&](Program& other) { other[at].turns = changed; });
    for (const Edit& edit : edits)
      offer([&](Program& other) { std::ranges::for_each(other[at].body, edit); });
    for (std::size_t line = 0; line < program[at].body.size() && program[at].body.size() > 1;
         ++line) {
      offer([&](Program& other) {
        other[at].body.erase(other[at].body.begin() + static_cast<std::ptrdiff_t>(line));
      });
      for (const Edit& edit : edits) offer([&](Program& other) { edit(other[at].body[line]); });
    }
  }
  return found;
}

} // namespace luaadv::programs
