#pragma once

#include "adversary/layers.hpp"

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace luaadv::cli {

enum class Shell : std::uint8_t { Bash, Zsh, Fish };
inline constexpr std::array<std::string_view, 3> kShellNames = {"bash", "zsh", "fish"};

/// A script that completes the commands, their flags and the flags' usual values.
std::string completionScript(Shell shell);

} // namespace luaadv::cli
