#pragma once

#include "core/operation.hpp"

#include <functional>

namespace luaadv::properties {

/// Delta debugging: drops ever smaller chunks of a failing sequence and simplifies what is
/// left, until no single removal keeps it failing or `giveUp` says so.
Sequence shrinkSequence(
    Sequence failing, const std::function<bool(const Sequence&)>& fails,
    const std::function<bool()>& giveUp = [] { return false; });

} // namespace luaadv::properties
