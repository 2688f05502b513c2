#include "adversary/model/hunt/mutation.hpp"

#include <algorithm>

namespace luaadv {
namespace {

using Edit = std::function<void(Assignment&)>;

std::vector<Edit> assignmentEdits() {
  std::vector<Edit> edits = {
      [](Assignment& a) { a.style = KeyStyle::Integer; },
      [](Assignment& a) { a.offset = {}; },
      [](Assignment& a) { a.offset.plus = 0; },
      [](Assignment& a) { a.offset.perN /= 2; },
      [](Assignment& a) { a.stride = {0, 1}; },
      [](Assignment& a) { a.stride = {0, -1}; },
      [](Assignment& a) { a.stride = -1 * a.stride; },
      [](Assignment& a) { a = {-1 * a.stride, -1 * a.offset, a.style, a.deletes}; },
      [](Assignment& a) {
        if (a.style != KeyStyle::Integer)
          a = {-1 * a.stride, -1 * a.offset, KeyStyle::Integer, a.deletes};
      }};
  for (const Affine shift : {Affine{1, 0}, Affine{-1, 0}, Affine{0, 1}, Affine{0, -1}}) {
    edits.emplace_back([shift](Assignment& a) { a.offset = a.offset + shift; });
    edits.emplace_back([shift](Assignment& a) { a.stride = a.stride + shift; });
  }
  return edits;
}

} // namespace

/// Each edit is offered for the whole program, for one loop, and for one line, since keys that
/// work together often survive a change only if all of them get it.
std::vector<Program> neighbours(const Program& program, const Game& game) {
  std::vector<Program> found;
  const auto offer = [&](const auto& change) {
    Program other = program;
    change(other);
    found.push_back(repaired(std::move(other), game));
  };
  static const std::vector<Edit> edits = assignmentEdits();
  for (const Edit& edit : edits)
    offer([&](Program& other) {
      for (Loop& loop : other) std::ranges::for_each(loop.body, edit);
    });
  offer([](Program& other) { // The same family at half the size.
    for (Loop& loop : other) {
      loop.turns.perN = (loop.turns.perN + 1) / 2;
      for (Assignment& assignment : loop.body) assignment.offset.perN /= 2;
    }
  });
  for (std::size_t at = 0; at < program.size(); ++at) {
    offer([&](Program& other) { other[at].body.clear(); });
    for (const std::int64_t earlier : {1, -1}) // Starts at another key, and ends at the same.
      offer([&](Program& other) {
        other[at].turns.plus += earlier;
        for (Assignment& assignment : other[at].body)
          assignment.offset = assignment.offset + -earlier * assignment.stride;
      });
    offer([&](Program& other) { // The same keys, backwards.
      for (Assignment& assignment : other[at].body) {
        assignment.offset =
            assignment.offset + assignment.stride.plus * (other[at].turns + Affine{0, 1});
        assignment.stride = -1 * assignment.stride;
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

} // namespace luaadv
