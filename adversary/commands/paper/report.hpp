#pragma once

#include "adversary/model/paper/claims.hpp"
#include "adversary/present/report.hpp"

namespace luaadv {

/// `files` has each exhibit's file, by its stem.
Report paperReport(const Reproduction& reproduction,
                   const std::map<std::string, std::string>& files);

} // namespace luaadv
