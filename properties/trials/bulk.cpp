#include "properties/trials/bulk.hpp"

#include "properties/trials/tuning.hpp"

#include <algorithm>

namespace luaadv::properties {
namespace {

std::vector<BulkRange> editedRanges(const step::Bulk& bulk) {
  using enum step::Bulk::Edit;
  const int n = bulk.count;
  const int at = bulk.at;
  const auto held = [](int first, int last, int offset = 0) {
    return BulkRange{first, last, 1, offset};
  };
  switch (bulk.edit) {
  case None: break;
  case Overwrite: return {held(1, n, 1)};
  case KeepHead: return {held(1, at), {at + 1, n}};
  case KeepTail: return {{1, at - 1}, held(at, n)};
  case KeepEnds: return {held(1, at), {at + 1, n - at}, held(n - at + 1, n)};
  case Comb: return {{1, n, 2, 0}, {2, n, 2}};
  case Outlier: return {held(1, n), {n + 1, n + 1}, held(bulk.outlier(), bulk.outlier())};
  case Insert: return {held(1, at - 1), held(at, at, n + 1 - at), held(at + 1, n + 1, -1)};
  case Remove: return {held(1, at - 1), held(at, n - 1, 1), {n, n}};
  case MoveUp: return {held(1, at), held(at + 1, n + at, -at)};
  case MoveDown: return {held(1, n - at, at), held(n - at + 1, n)};
  case Copy: return {{1, at - 1}, held(at, n + at - 1, 1 - at)};
  }
  return {held(1, n)};
}

bool fitsItsKeys(const step::Bulk& bulk) {
  using enum step::Route;
  using Fill = step::Bulk::Fill;
  const bool needsAList = (bulk.fill >= Fill::Append && bulk.fill <= Fill::Varargs) ||
                          bulk.edit >= step::Bulk::Edit::Outlier;
  if ((needsAList && !bulk.isList()) || (bulk.fill == Fill::Fields && bulk.sort != Sort::Text))
    return false;
  if (bulk.sort != Sort::Integer && bulk.scale != 1) return false;
  return std::ranges::all_of(step::Bulk::kRoutes, [&](step::Route route) {
    if (route != bulk.route && !bulk.probes.has(route)) return true;
    if (route == Api || route == ApiIndex) return bulk.sort == Sort::Integer;
    return route != Field || bulk.sort == Sort::Text;
  });
}

bool fitsItsFill(const step::Bulk& bulk, const Dialect& dialect) {
  using enum step::Bulk::Fill;
  if (bulk.fill >= Literals && (bulk.presized || bulk.weakness != step::Weakness::None))
    return false;
  if (bulk.endsInACall && bulk.fill != Literals && bulk.fill != Fields) return false;
  // The others would need their period in the values that they write or test.
  if (bulk.isPeriodic() && (bulk.freshValues || bulk.edit != step::Bulk::Edit::None)) return false;
  if (bulk.takesResults()) return bulk.count < 3 << (dialect.mostBitsOfResults - 1);
  return (bulk.fill != Calls && bulk.fill != Fields) || bulk.count <= drawing::kMostConstants;
}

} // namespace

Keys step::Bulk::keys(int first, int last) const {
  return {sort == Sort::Float ? Datum::real(0.5) : Datum{sort, 0}, scale, first, last};
}

std::vector<BulkRange> rangesOf(const step::Bulk& bulk) {
  std::vector<BulkRange> ranges =
      bulk.fades() ? std::vector<BulkRange>{{1, bulk.count}} : editedRanges(bulk);
  std::erase_if(ranges, [](const BulkRange& range) { return range.count() == 0; });
  const int end = std::ranges::max(ranges, {}, &BulkRange::last).last + 1;
  ranges.insert(ranges.end(), {{0, 0}, {end, end}});
  return ranges;
}

std::optional<int> lengthOf(const step::Bulk& bulk) {
  if (bulk.sort != Sort::Integer || bulk.scale < 0) return 0;
  int keys = 0;
  int highest = 0;
  for (const BulkRange& range : rangesOf(bulk))
    if (range.offset) {
      keys += range.count();
      highest = std::max(highest, range.first + (range.count() - 1) * range.stride);
    }
  return keys == highest * bulk.scale ? std::optional(keys) : std::nullopt;
}

bool isSound(const step::Bulk& bulk, const Dialect& dialect) {
  using Check = step::Bulk::Check;
  const int farthest = bulk.edit == step::Bulk::Edit::KeepEnds ? bulk.count / 2 : bulk.count;
  if (bulk.count < 1 || bulk.count >= 2 << dialect.mostBits || bulk.at < 1 || bulk.at > farthest)
    return false;
  // Until a collection, nobody knows which of its values are left.
  if (bulk.sort == Sort::FreshTable && !bulk.fades()) return false;
  if (bulk.fades() &&
      (!bulk.collects || !bulk.probes.empty() || bulk.checks.has(Check::Falses) ||
       bulk.edit != step::Bulk::Edit::None || bulk.fill > step::Bulk::Fill::Scattered))
    return false;
  if (bulk.checks.has(Check::Metatables) && bulk.weakness != step::Weakness::None) return false;
  if (bulk.checks.has(Check::Library) && lengthOf(bulk).value_or(0) < 2) return false;
  if (bulk.checks.hasAny({Check::Ipairs, Check::Concat}) && !(bulk.isList() && lengthOf(bulk)))
    return false;
  return fitsItsKeys(bulk) && fitsItsFill(bulk, dialect) &&
         !(bulk.checks.has(Check::Concat) && bulk.freshValues);
}

bool isSound(const step::Sorting& sorting, const Dialect& dialect) {
  const int longest = sorting.order > step::Sorting::Order::Shuffled
                          ? drawing::kLongestAdversarialSort
                          : (2 << dialect.mostBits) - 1;
  const bool hasLargeIntegers = dialect.largestInteger == INT64_MAX && !dialect.singlePrecision;
  const bool callsBack = sorting.comparator > step::Comparator::Nil;
  return sorting.count >= 1 && sorting.count <= longest && sorting.ties >= 1 &&
         (hasLargeIntegers || sorting.element != step::Sorting::Element::MixedLarge) &&
         (callsBack || (sorting.callee == step::Callee::Plain &&
                        sorting.element != step::Sorting::Element::Boolean));
}

} // namespace luaadv::properties
