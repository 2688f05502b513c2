#include "properties/generators.hpp"

#include "properties/rapid.hpp"
#include "properties/sequences.hpp"

namespace luaadv::properties {
namespace {

/// RapidCheck shrinks only the length. shrink.hpp then does the rest.
rc::Gen<Sequence> sequencesLike(SequenceStyle style) {
  return rc::gen::exec([style] {
    Random random = drawRandom();
    SequenceStyle drawn = style;
    drawn.length = *rc::gen::inRange<std::size_t>(1, 300);
    return randomSequence(random, drawn);
  });
}

} // namespace

rc::Gen<Value> anyKey() {
  return [](rc::Random source, int) {
    Random random(source.next());
    return rc::shrinkable::just(randomKey(random, true));
  };
}

rc::Gen<Sequence> anySequence() { return sequencesLike({.strings = true, .reads = true}); }

rc::Gen<Sequence> anyInserts() { return sequencesLike({.deletes = false, .strings = true}); }

Property forAll(std::string name, rc::Gen<Sequence> sequences,
                void (*claim)(LoggedTable&, const Sequence&)) {
  return {std::move(name),
          [claim, input = std::move(sequences)](LoggedTable& table) { claim(table, *input); },
          claim};
}

} // namespace luaadv::properties
