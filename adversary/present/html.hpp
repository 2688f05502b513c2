#pragma once

#include "adversary/present/document.hpp"

namespace luaadv::present {

/// What a reader needs to make a page again.
struct Origin {
  std::string command;
  std::string version;
};

/// One page that needs no other file.
std::string htmlPage(const Document& document, const Origin& origin);

} // namespace luaadv::present
