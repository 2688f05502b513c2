// Works out how a file of keys is laid out, from its first rows.
#pragma once

#include "adversary/model/keys/csv.hpp"
#include "adversary/model/keys/key_file.hpp"

namespace luaadv::model {

/// Whether it is labelled as a spreadsheet's last row is.
bool isTotalRow(const CsvRow& row);

/// Throws InputError, with the flag that settles it, rather than guess at what is ambiguous.
KeyLayout findLayout(std::string_view text, const KeyFileOptions& options);

} // namespace luaadv::model
