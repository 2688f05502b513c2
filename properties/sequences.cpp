#include "properties/sequences.hpp"

#include <cmath>

namespace luaadv::properties {
namespace {

struct Samples {
  StringPool pool;
  std::vector<Value> strings;

  Samples() {
    for (const char* odd : {"", "1", "a\"b\\c\n", "]]", "caf\xC3\xA9"})
      strings.push_back(pool.intern(odd));
    strings.push_back(pool.intern(std::string(60, 'x'))); // Lua does not intern long strings.
    for (int number = 0; number < 200; ++number)
      strings.push_back(pool.intern("k" + std::to_string(number)));
  }
};

const Samples& samples() {
  static const Samples all;
  return all;
}

class SequenceMaker {
public:
  SequenceMaker(Random& random, SequenceStyle style) : random_(random), style_(style) {}

  Sequence make() && {
    while (made_.size() < style_.length) phase();
    made_.resize(style_.length);
    return std::move(made_);
  }

private:
  void insert(Value key) {
    made_.push_back({key, random_.chance(0.7) ? kTrue : Value::integer(std::ssize(made_))});
    inserted_.push_back(key);
  }
  void erase(Value key) {
    made_.push_back({key, Value::nil()});
    erased_.push_back(key);
  }
  void eraseOne() {
    if (inserted_.empty()) return;
    std::swap(random_.pick(inserted_), inserted_.back());
    erase(inserted_.back());
    inserted_.pop_back();
  }
  Value someKey() { return randomKey(random_, style_.strings); }

  void phase() {
    const auto longest = static_cast<std::int64_t>(style_.length / 3 + 1);
    const std::int64_t count = random_.between(1, random_.between(1, longest));
    const std::int64_t start = random_.chance(0.5) ? 1 : random_.between(-longest, 2 * longest);
    const std::int64_t stride = random_.pick(kStrides);
    const auto kind = static_cast<Phase>(random_.below(style_.deletes ? 9 : 3));
    for (std::int64_t turn = 0; turn < count; ++turn) {
      step(kind, Value::integer(start + stride * turn), 2 * count);
      if (style_.reads && random_.chance(0.1)) {
        const bool known = !inserted_.empty() && random_.chance(0.7);
        made_.push_back(Operation::read(known ? random_.pick(inserted_) : someKey()));
      }
    }
  }

  enum class Phase : std::uint8_t {
    Run,
    Scatter,
    Dense,
    EraseRun,
    Drain,
    Churn,
    Scratch,
    Revive,
    EraseAny
  };

  void step(Phase kind, Value inRun, std::int64_t denseKeys) {
    switch (kind) {
    case Phase::Run: return insert(inRun);
    case Phase::Scatter: return insert(someKey());
    case Phase::Dense: return insert(Value::integer(random_.between(0, denseKeys)));
    case Phase::EraseRun: return erase(inRun);
    case Phase::Drain: return eraseOne();
    case Phase::Churn: eraseOne(); return insert(someKey());
    case Phase::Scratch: insert(someKey()); return erase(made_.back().key);
    case Phase::Revive: return insert(erased_.empty() ? inRun : random_.pick(erased_));
    case Phase::EraseAny: return erase(someKey());
    }
  }

  static constexpr std::array<std::int64_t, 8> kStrides = {1, 1, 1, 1, -1, 2, 3, 16};

  Random& random_;
  SequenceStyle style_;
  Sequence made_;
  std::vector<Value> inserted_;
  std::vector<Value> erased_;
};

} // namespace

const StringPool& sampleStrings() { return samples().pool; }

const std::vector<Value>& sampleStringValues() { return samples().strings; }

Value randomKey(Random& random, bool strings) {
  static const std::array odd = {kTrue,
                                 Value::boolean(false),
                                 Value::real(-0.0),
                                 Value::real(HUGE_VAL),
                                 Value::real(-HUGE_VAL),
                                 Value::real(1e300),
                                 Value::real(5e-324),
                                 Value::real(0x1p63),
                                 Value::real(-1.0),
                                 Value::integer(kLargestPortableInteger),
                                 Value::integer(-kLargestPortableInteger)};
  const std::int64_t small = random.between(0, 40);
  switch (random.below(strings ? 10 : 8)) {
  case 0: return Value::integer(small);
  case 1: return Value::integer(random.between(-300, 300));
  case 2:
  case 3: return Value::integer(small * kCollidingStride + random.between(0, 2));
  case 4: return Value::real(static_cast<double>(random.between(-200, 200)) / 4);
  case 5: return Value::integer((std::int64_t{1} << small) + random.between(-1, 1));
  case 6:
    return Value::integer(random.between(-kLargestPortableInteger, kLargestPortableInteger) >>
                          small);
  case 7:
    return random.chance(0.5) ? random.pick(odd)
                              : Value::real(1 / (static_cast<double>(small) - 20.3));
  default: return random.pick(samples().strings);
  }
}

Sequence randomSequence(Random& random, SequenceStyle style) {
  return SequenceMaker(random, style).make();
}

Rules randomRules(Random& random) {
  Rules rules;
  for (const RuleSpec& spec : ruleSpecs())
    if (random.chance(0.5)) spec.parse(rules, random.pick(spec.usualValues));
  return rules;
}

} // namespace luaadv::properties
