#pragma once

#include "adversary/present/document.hpp"

namespace luaadv::present {

/// What a page has, less its plots, cards and source, as GitHub and GitLab read it.
std::string markdownText(const Document& document);

} // namespace luaadv::present
