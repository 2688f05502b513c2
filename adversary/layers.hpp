// The layers of the program, from the bottom. Each is a folder and a namespace. It
// sees the names of those below it, and its own come first, so layers need not avoid each other's.
// The reference table, in core/, is plain `luaadv`.
#pragma once

namespace luaadv {

/// The RapidCheck properties of the table, and the generator of `verify`'s programs.
namespace properties {}

/// Files, JSON, budgets and verdicts.
namespace support {}

/// Turns measurements into a growth and a cause. It starts no process and reads no clock.
namespace analysis {
using namespace support;
}

/// The small Lua programs that both hunts mutate, and their costs on the reference table.
namespace programs {
using namespace analysis;
}

/// The library that `profile` loads into an interpreter. Of analysis it uses only headers.
namespace probe {
using namespace analysis;
}

/// Engines that work on the reference table.
namespace model {
using namespace programs;
using namespace properties;
} // namespace model

/// Engines that work on real interpreters.
namespace real {
using namespace programs;
using namespace properties;
} // namespace real

/// Reports as text, Markdown, HTML and SVG.
namespace present {
using namespace model;
using namespace real;
} // namespace present

/// Flags, help and output files.
namespace cli {
using namespace present;
}

/// One folder or file for each command.
namespace commands {
using namespace cli;
}

} // namespace luaadv
