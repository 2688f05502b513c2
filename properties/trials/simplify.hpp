#pragma once

#include "properties/trials/steps.hpp"

#include <functional>

namespace luaadv::properties {

/// Offers simpler trials until `adopt` takes no more. `adopt` must take only what still fails and
/// is smaller by a measure of its own.
void simplifySteps(Steps failing, const std::function<bool(const Steps&)>& adopt,
                   const std::function<bool()>& giveUp);

} // namespace luaadv::properties
