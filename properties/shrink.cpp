#include "properties/shrink.hpp"

#include <algorithm>

#include <unordered_map>

namespace luaadv::properties {

Sequence shrinkSequence(Sequence failing, const std::function<bool(const Sequence&)>& fails,
                        const std::function<bool()>& giveUp) {
  const auto adopt = [&](Sequence candidate) {
    const bool better = candidate != failing && !giveUp() && fails(candidate);
    if (better) failing = std::move(candidate);
    return better;
  };
  const auto dropChunks = [&](std::ptrdiff_t length) {
    for (std::ptrdiff_t at = 0; at < std::ssize(failing) && !giveUp();) {
      Sequence shorter = failing;
      shorter.erase(shorter.begin() + at,
                    shorter.begin() + std::min(at + length, std::ssize(failing)));
      if (!adopt(std::move(shorter))) at += length;
    }
  };
  // Rehashes come at powers of two, so dropping one operation often needs a second change too.
  const auto simplifyKeys = [&] {
    for (std::size_t at = 0; at < failing.size() && failing.size() <= 64; ++at) {
      const Value key = failing[at].key;
      Sequence without = failing;
      std::erase_if(without, [&](const Operation& operation) { return operation.key == key; });
      if (adopt(std::move(without))) continue;
      for (std::int64_t plain = 0; plain <= 8 && key != Value::integer(plain); ++plain) {
        Sequence renamed = failing;
        for (Operation& operation : renamed)
          if (operation.key == key) operation.key = Value::integer(plain);
        if (adopt(std::move(renamed))) break;
      }
    }
  };

  // Often only the number of keys matters, and keys in a row are written as one loop.
  const auto numberKeys = [&] {
    std::unordered_map<Value, std::int64_t, ValueHash> numbers;
    Sequence renamed = failing;
    for (Operation& operation : renamed)
      if (!operation.key.isNil())
        operation.key = Value::integer(
            numbers.try_emplace(operation.key, -1 - std::ssize(numbers)).first->second);
    if (numbers.size() > 8) adopt(std::move(renamed));
  };
  numberKeys();
  for (Sequence before; before != failing;) {
    before = failing;
    for (std::ptrdiff_t length = (std::ssize(failing) + 1) / 2; length > 0;
         length -= (length + 2) / 3)
      dropChunks(length);
    simplifyKeys();
  }
  numberKeys();
  Sequence plainValues = failing;
  for (Operation& operation : plainValues)
    if (!operation.value.isNil()) operation.value = kTrue;
  adopt(std::move(plainValues));
  return failing;
}

} // namespace luaadv::properties
