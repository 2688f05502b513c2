// Judges what has no cost on the base to compare with: by how its cost grows on the patched build.
#pragma once

#include "adversary/real/review/growing.hpp"
#include "adversary/real/review/library.hpp"

namespace luaadv::real {

/// For a user's case that only the patched build runs. A power of n is a change for the worse.
Judged judgeAlone(const NamedCase& subject, const Instruments& instruments, const Budget& budget);

/// The same for one call of a new function on a table of n entries, and sets its growth. The tables
/// are those of plain programs, and of bred ones. A power is not held against the function if the
/// program has it without the call, or if the result is itself that large.
Judged judgeAlone(NewFunction& function, const Repertoire& repertoire,
                  const Instruments& instruments, const Budget& budget);

} // namespace luaadv::real
