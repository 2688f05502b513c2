// A command's Verdict as a headline, as JSON and as JUnit.
#pragma once

#include "adversary/present/document.hpp"
#include "adversary/support/json.hpp"
#include "adversary/support/verdict.hpp"

namespace luaadv::present {

/// `a, b and 5 more: why`, for each reason that a question is open for.
std::vector<std::string> openByReason(const Verdict& verdict, std::size_t mostNames);

/// Names the open questions. If they decide the outcome they become the headline, and the
/// document's own answer moves below it.
Document withVerdict(Document document, const Verdict& verdict);

/// `[{question, why}]`
Json openJson(const Verdict& verdict);

/// A test for each subject, with its worst answer. An open one is an error, so that it fails a job.
std::string junitText(const Verdict& verdict, const std::string& suite);

} // namespace luaadv::present
