#include "adversary/model/hunt/mutation.hpp"

#include <algorithm>

namespace luaadv {
namespace {

constexpr std::size_t kMostLoops = 4;
constexpr std::size_t kLongestBody = 4;
constexpr std::int64_t kMostTurnsPerN = 8;
constexpr std::int64_t kFarthestOffsetPerN = 64;

void tileIntoPermutation(Program& program) {
  std::vector<Loop*> blocks;
  for (Loop& loop : program) {
    loop.body.resize(1);
    blocks.push_back(&loop);
  }
  const auto lowestKey = [](const Loop* loop) {
    const Assignment& only = loop->body[0];
    return (only.stride.plus < 0 ? only.offset + -1 * loop->turns : only.offset).at(1024);
  };
  std::ranges::stable_sort(blocks, {}, lowestKey);
  Affine covered;
  for (Loop* loop : blocks) {
    Assignment& only = loop->body[0];
    only = only.stride.plus < 0 ? Assignment{{0, -1}, covered + loop->turns + Affine{0, 1}}
                                : Assignment{{0, 1}, covered};
    covered = covered + loop->turns;
  }
}

class Mutator {
public:
  Mutator(Program& program, const Game& game, Random& random)
      : program_(program), game_(game), random_(random) {}

  void mutate() {
    const std::uint64_t choice = program_.empty() ? 0 : random_.below(10);
    if (choice < 2) return addLoop();
    Loop& loop = random_.pick(program_);
    if (choice == 2) {
      if (program_.size() > 1) program_.erase(program_.begin() + (&loop - program_.data()));
    } else if (choice == 3) {
      std::swap(loop, random_.pick(program_));
    } else if (choice == 4) {
      loop.turns = random_.chance(0.3) ? someTurns() : nudged(loop.turns);
    } else if (choice == 5) {
      changeBody(loop.body);
    } else {
      changeAssignment(random_.pick(loop.body));
    }
  }

private:
  Affine nudged(Affine value) {
    (random_.chance(0.6) ? value.perN : value.plus) += random_.chance(0.5) ? 1 : -1;
    return value;
  }
  Affine someTurns() {
    if (random_.chance(0.15)) return {0, random_.between(1, 4)};
    return {random_.chance(0.6) ? 1 : random_.between(1, random_.between(2, kMostTurnsPerN)),
            random_.chance(0.85) ? 0 : random_.between(-1, 1)};
  }
  std::int64_t somePowerOfTwo() { return std::int64_t{1} << random_.between(1, 32); }
  /// Only collisions depend on which keys outside the array part are used, so only they get wide
  /// strides.
  Affine someStride() {
    if (game_.cost == Cost::Probes && random_.chance(0.4))
      return random_.chance(0.7) ? Affine{random_.between(1, 4), random_.between(-1, 1)}
                                 : Affine{0, somePowerOfTwo() >> 8};
    return {0, random_.chance(0.85) ? 2 * random_.between(0, 1) - 1 : random_.between(-2, 3)};
  }
  Affine someOffset() {
    if (game_.cost == Cost::Probes && random_.chance(0.1)) return {0, somePowerOfTwo() << 16};
    if (random_.chance(0.35)) return {};
    return {random_.between(-2, random_.chance(0.8) ? 4 : 24),
            random_.chance(0.8) ? 0 : random_.between(-2, 2)};
  }

  /// Fresh, or made from one that is there already, so that loops come to share keys.
  Assignment someAssignment(const std::vector<Assignment>& siblings) {
    const bool deletes = random_.chance(siblings.empty() ? 0.3 : 0.5);
    if (program_.empty() || random_.chance(0.45))
      return {someStride(), someOffset(),
              random_.chance(0.8) ? KeyStyle::Integer : static_cast<KeyStyle>(random_.below(3)),
              deletes};
    const Loop& source = random_.pick(program_);
    Assignment copy =
        random_.pick(siblings.empty() || random_.chance(0.5) ? source.body : siblings);
    if (random_.chance(0.3))
      copy.offset = copy.offset + copy.stride.plus * source.turns; // Goes on where it stopped.
    else if (random_.chance(0.4))
      copy.offset.plus += random_.between(-3, 3);
    copy.deletes = deletes;
    return copy;
  }

  void addLoop() {
    Loop loop{someTurns(), {}};
    do loop.body.push_back(someAssignment(loop.body));
    while (random_.chance(loop.body.size() == 1 ? 0.55 : 0.15));
    const std::int64_t position =
        random_.chance(0.5) ? std::ssize(program_) : random_.between(0, std::ssize(program_));
    program_.insert(program_.begin() + position, loop);
  }

  /// Assignments that work only together would seldom be added one by one.
  void repeatOnOtherKeys(std::vector<Assignment>& body) {
    std::vector<Assignment> copy = body;
    const Affine stride = someStride();
    const Affine shift = someOffset() + -1 * body[0].offset;
    for (Assignment& assignment : copy) {
      assignment.stride = stride;
      assignment.offset = assignment.offset + shift;
    }
    body.insert(body.begin() + random_.between(0, std::ssize(body)), copy.begin(), copy.end());
  }

  void changeBody(std::vector<Assignment>& body) {
    if (2 * body.size() <= kLongestBody && random_.chance(0.3)) {
      repeatOnOtherKeys(body);
    } else if (body.size() > 1 && random_.chance(0.5)) {
      body.erase(body.begin() + random_.between(0, std::ssize(body) - 1));
    } else {
      const Assignment added = someAssignment(body);
      body.insert(body.begin() + random_.between(0, std::ssize(body)), added);
    }
  }

  void changeAssignment(Assignment& assignment) {
    switch (random_.below(7)) {
    case 0: assignment.deletes = !assignment.deletes; break;
    case 1: assignment.style = static_cast<KeyStyle>(random_.below(3)); break;
    case 2: assignment.stride = someStride(); break;
    case 3: assignment.offset = someOffset(); break;
    case 4: assignment = someAssignment({}); break;
    default: assignment.offset = nudged(assignment.offset);
    }
  }

  Program& program_;
  const Game& game_;
  Random& random_;
};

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

Program repaired(Program program, const Game& game) {
  std::erase_if(program, [](const Loop& loop) { return loop.body.empty(); });
  program.resize(std::min(program.size(), kMostLoops));
  for (Loop& loop : program) {
    loop.turns.perN = std::clamp<std::int64_t>(loop.turns.perN, 0, kMostTurnsPerN);
    loop.turns.plus = std::clamp<std::int64_t>(loop.turns.plus, loop.turns.perN == 0 ? 1 : -4, 8);
    loop.body.resize(std::min(loop.body.size(), kLongestBody));
    for (Assignment& assignment : loop.body) {
      assignment.offset.perN =
          std::clamp(assignment.offset.perN, -kFarthestOffsetPerN, kFarthestOffsetPerN);
      assignment.offset.plus = std::clamp(assignment.offset.plus, -kLargestPortableInteger / 16,
                                          kLargestPortableInteger / 16);
      // Lua 5.1 writes large numbers with an exponent, and the zero of `-1 * 0` with a sign.
      const bool large = assignment.stride.perN != 0 || std::abs(assignment.stride.plus) > 8 ||
                         std::abs(assignment.offset.plus) > 64;
      if (large && assignment.style == KeyStyle::String) assignment.style = KeyStyle::Integer;
      if (game.space != Space::Churn) assignment.deletes = false;
    }
  }
  if (game.space == Space::Permutation) tileIntoPermutation(program);
  return program;
}

Program mutated(Program parent, const Game& game, Random& random) {
  do Mutator(parent, game, random).mutate();
  while (random.chance(0.5));
  return repaired(std::move(parent), game);
}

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
