#include "properties/trials/extents.hpp"

#include "properties/trials/reference.hpp"
#include "properties/trials/tuning.hpp"

#include <algorithm>

namespace luaadv::properties {
namespace {

struct DimensionSpec {
  std::string_view name;
  int mostBits; ///< The widest takes up to a second, so it is kept for the plainer ones.
  Features needs;
  Features needsOneOf;
};

constexpr int kBitsOfAShort = 16;

constexpr Features kToCollect = {Feature::Fresh, Feature::Collections};
constexpr Features kToClear = {Feature::Fresh, Feature::Collections, Feature::Weak};

constexpr std::array<DimensionSpec, 33> kDimensionSpecs = {{
    {"slots", kMostBits},
    {"slots that shrink", kMostBits},
    {"slots with holes", kMostBits, {Feature::Edits}},
    {"slots with a key near their end", kMostBits},
    {"presized slots or nodes", kMostBits, {}, {Feature::Create, Feature::New, Feature::ApiCreate}},
    {"nodes of integers", kMostBits},
    {"nodes of floats", kBitsOfAShort, {Feature::Floats}},
    {"nodes of strings", kBitsOfAShort, {Feature::Strings}},
    {"nodes of tables", kBitsOfAShort, {Feature::Objects}},
    {"slots that the collector marks", kBitsOfAShort, kToCollect},
    {"nodes that the collector marks", kBitsOfAShort, kToCollect},
    {"slots in a table with weak keys", kBitsOfAShort, kToClear},
    {"nodes in a table with weak keys", kBitsOfAShort, kToClear},
    {"weak values in slots", kBitsOfAShort, kToClear},
    {"weak values in nodes", kBitsOfAShort, kToClear},
    {"weak keys that die", kBitsOfAShort, kToClear},
    {"constant items of a constructor",
     kMostBits,
     {Feature::Constructors, Feature::LongConstructors}},
    {"computed items of a constructor",
     kBitsOfAShort,
     {Feature::Constructors, Feature::LongConstructors}},
    {"fields of a constructor",
     kBitsOfAShort,
     {Feature::Constructors, Feature::LongConstructors, Feature::Strings}},
    {"items of a constructor before a call",
     kBitsOfAShort,
     {Feature::Constructors, Feature::LongConstructors}},
    {"fields of a constructor before a call",
     kBitsOfAShort - 1, // So many take 2^16 nodes.

     {Feature::Constructors, Feature::LongConstructors, Feature::Strings}},
    {"results in a constructor", kBitsOfAShort, {Feature::Constructors, Feature::Library}},
    {"arguments of table.pack", kBitsOfAShort, {Feature::Pack, Feature::Library}},
    {"items for table.insert", kMostBits, {Feature::Library}},
    {"items for table.remove", kMostBits, {Feature::Library}},
    {"items that table.move moves up", kMostBits, {Feature::Move}},
    {"items that table.move moves down", kBitsOfAShort, {Feature::Move}},
    {"items that table.move copies", kBitsOfAShort, {Feature::Move}},
    {"items for table.concat", kMostBits, {Feature::Library}},
    {"items for table.sort", kMostBits, {Feature::Library, Feature::Sorts}},
    {"bytes of keys that differ in one", kBitsOfAShort, {Feature::LongStrings}},
    {"bytes of an item or a separator", kBitsOfAShort, {Feature::LongStrings, Feature::Library}},
    {"bytes of a key", 0, {Feature::LongStrings, Feature::Collections, Feature::Weak}},
}};
static_assert(kDimensionSpecs.size() == static_cast<std::size_t>(Dimension::KeyBytes) + 1);

class BulkDrawer {
public:
  BulkDrawer(Extent extent, const Dialect& dialect, Random& random)
      : extent_(extent), empty_(dialect), random_(random) {}

  /// With `frills` it also draws what the dimension leaves open.
  Step draw(bool frills) {
    if (extent_.dimension == Dimension::KeyBytes)
      return step::HugeKey{frills && empty_.allows(step::HugeKey{true})};
    const int width = 1 << extent_.bits;
    const int count = width + between(1, random_.chance(0.5) ? 3 : width / 4);
    if (extent_.dimension == Dimension::Sorted) return sorting(count, frills);
    if (extent_.dimension == Dimension::ComparedBytes) return step::LongString{count};
    if (extent_.dimension == Dimension::JoinedBytes)
      return step::LongString{count, step::LongString::Use::Concat};
    bulk_ = {.count = count, .checks = {Check::Reads}};
    if (frills) addFrills();
    aim();
    if (bulk_.edit == Edit::KeepEnds) bulk_.at = std::min(bulk_.at, count / 2);
    addProbes();
    return bulk_;
  }

private:
  using Fill = step::Bulk::Fill;
  using Edit = step::Bulk::Edit;
  using Check = step::Bulk::Check;

  int between(int low, int high) { return static_cast<int>(random_.between(low, high)); }
  bool isWidest() const { return extent_.bits > kBitsOfAShort; }

  Step sorting(int count, bool frills) {
    step::Sorting sorting{count, anyOf(step::Sorting::Order::Shuffled, random_)};
    sorting.seed = between(1, drawing::kSeeds);
    if (!frills || isWidest()) return sorting;
    sorting.element = anyOf(step::Sorting::Element::String, random_);
    sorting.comparator = anyOf(step::Comparator::Truthy, random_);
    return sorting;
  }

  /// Near an end, or near a width, from either end.
  int place() {
    const int offset =
        random_.chance(0.5) ? between(0, 3) : (1 << between(1, extent_.bits)) + between(-2, 0);
    return random_.chance(0.5) ? 1 + offset : bulk_.count - offset;
  }

  void addFrills() {
    bulk_.checks.add({Check::Edges, Check::Length, Check::Walk});
    bulk_.at = place();
    if (isWidest()) return; // Each pass over it is dear.
    bulk_.fill = anyOf(Fill::Insert, random_);
    if (random_.chance(0.5)) bulk_.edit = anyOf(Edit::Copy, random_);
    if (random_.chance(drawing::kSometimes)) bulk_.route = random_.pick(step::Bulk::kRoutes);
    if (random_.chance(0.5)) bulk_.strangers = random_.chance(0.5) ? between(1, 3) : bulk_.count;
    bulk_.checks.add(Check::Ipairs, random_.chance(drawing::kSometimes));
    bulk_.checks.add(Check::Falses, random_.chance(0.5));
    bulk_.collects = random_.chance(drawing::kSometimes);
  }

  /// They cost next to nothing, so it gets all that it can have.
  void addProbes() {
    const auto ifAllowed = [&](const step::Bulk& more) {
      if (empty_.allows(more)) bulk_ = more;
    };
    for (const step::Route route : step::Bulk::kRoutes) {
      step::Bulk more = bulk_;
      more.probes.add(route);
      ifAllowed(more);
    }
    for (const Check check : {Check::Library, Check::Metatables}) {
      step::Bulk more = bulk_;
      more.checks.add(check);
      ifAllowed(more);
    }
  }

  void aimAtNodes(Sort sort, std::int64_t scale = 1) {
    bulk_.sort = sort;
    bulk_.scale = scale;
    if (bulk_.fill > Fill::Scattered) bulk_.fill = Fill::Up;
    if (bulk_.edit > Edit::Comb) bulk_.edit = Edit::None;
    bulk_.checks = bulk_.checks.without({Check::Ipairs});
  }
  void aimAtAConstructor(Fill fill) {
    bulk_.fill = fill;
    if (bulk_.isPeriodic()) bulk_.edit = Edit::None;
  }
  /// More than the width has to shift.
  void aimAtAnEdit(Edit edit) {
    bulk_.edit = edit;
    bulk_.at = between(1, std::max(1, bulk_.count - (1 << extent_.bits) - 1));
  }
  void aimAtShrinking() {
    // Of the widest, more than a short can count is left in each part.
    const int kept =
        isWidest() || random_.chance(0.5) ? bulk_.count / 8 : between(1, 1 << between(0, 5));
    bulk_.edit = isWidest() ? Edit::KeepEnds
                            : static_cast<Edit>(between(static_cast<int>(Edit::KeepHead),
                                                        static_cast<int>(Edit::KeepEnds)));
    bulk_.at = bulk_.edit == Edit::KeepTail ? bulk_.count - kept : kept;
    bulk_.strangers = std::max(bulk_.strangers, 1);
  }
  void aimAtTheCollector(step::Weakness weakness, Sort sort, std::int64_t scale) {
    aimAtNodes(sort, scale);
    bulk_.freshValues = bulk_.collects = true;
    bulk_.weakness = weakness;
    if (bulk_.fades() && random_.chance(drawing::kSometimes))
      bulk_.weakness = random_.chance(0.5) ? step::Weakness::Both : step::Weakness::BothReversed;
    if (weakness != step::Weakness::None) bulk_.edit = Edit::None;
  }

  void aim() {
    constexpr std::array kPresizers = {step::Maker::Create, step::Maker::New, step::Maker::Api};
    // Too sparse for an array part, and each with its own pattern of homes.
    constexpr std::array kScales = {-1, -6, 3, 10};
    switch (extent_.dimension) {
    case Dimension::Slots: break;
    case Dimension::ShrunkSlots: return aimAtShrinking();
    case Dimension::SparseSlots:
      bulk_.edit = Edit::Comb;
      bulk_.strangers = std::max(bulk_.strangers, 1);
      break;
    case Dimension::HalfFullSlots:
      bulk_.count = (1 << extent_.bits) + between(1, 3);
      bulk_.at = 1;
      bulk_.edit = Edit::Outlier;
      bulk_.strangers = 0;
      break;
    case Dimension::Presized:
      bulk_.presized = random_.pick(kPresizers);
      if (random_.chance(0.5)) aimAtNodes(Sort::Integer, -1);
      break;
    case Dimension::IntegerNodes: return aimAtNodes(Sort::Integer, random_.pick(kScales));
    case Dimension::FloatNodes: return aimAtNodes(Sort::Float);
    case Dimension::StringNodes: return aimAtNodes(Sort::Text);
    case Dimension::ObjectNodes: return aimAtNodes(Sort::Table);
    case Dimension::MarkedSlots: return aimAtTheCollector(step::Weakness::None, Sort::Integer, 1);
    case Dimension::MarkedNodes:
      if (empty_.dialect().features.has(Feature::Strings))
        return aimAtTheCollector(step::Weakness::None, Sort::Text, 1);
      return aimAtTheCollector(step::Weakness::None, Sort::Integer, -1);
    case Dimension::EphemeronSlots:
      return aimAtTheCollector(step::Weakness::Keys, Sort::Integer, 1);
    case Dimension::EphemeronNodes:
      return aimAtTheCollector(step::Weakness::Keys, Sort::Integer, -1);
    case Dimension::WeakSlots: return aimAtTheCollector(step::Weakness::Values, Sort::Integer, 1);
    case Dimension::WeakNodes: return aimAtTheCollector(step::Weakness::Values, Sort::Integer, -1);
    case Dimension::WeakKeys: return aimAtTheCollector(step::Weakness::Keys, Sort::FreshTable, 1);
    case Dimension::Literals: return aimAtAConstructor(Fill::Literals);
    case Dimension::Calls: return aimAtAConstructor(Fill::Calls);
    case Dimension::Fields: aimAtNodes(Sort::Text); return aimAtAConstructor(Fill::Fields);
    case Dimension::LiteralsAndACall:
      bulk_.endsInACall = true;
      return aimAtAConstructor(Fill::Literals);
    case Dimension::FieldsAndACall:
      bulk_.endsInACall = true;
      aimAtNodes(Sort::Text);
      return aimAtAConstructor(Fill::Fields);
    case Dimension::Spread: return aimAtAConstructor(Fill::Spread);
    case Dimension::Packed:
      return aimAtAConstructor(random_.chance(0.5) ? Fill::Pack : Fill::Varargs);
    case Dimension::Inserted: return aimAtAnEdit(Edit::Insert);
    case Dimension::Removed: return aimAtAnEdit(Edit::Remove);
    case Dimension::MovedUp: return aimAtAnEdit(Edit::MoveUp);
    case Dimension::MovedDown: return aimAtAnEdit(Edit::MoveDown);
    case Dimension::Copied: return aimAtAnEdit(Edit::Copy);
    case Dimension::Joined:
      bulk_.checks = {Check::Concat};
      // A million strings would take a tenth of the run, and these items repeat.
      if (isWidest() && empty_.dialect().features.has(Feature::LongConstructors))
        bulk_.fill = Fill::Literals;
      bulk_.edit = Edit::None;
      break;
    case Dimension::Sorted:
    case Dimension::ComparedBytes:
    case Dimension::JoinedBytes:
    case Dimension::KeyBytes: break;
    }
  }

  Extent extent_;
  Reference empty_;
  Random& random_;
  step::Bulk bulk_;
};

} // namespace

std::string Extent::name() const {
  return "over 2^" + std::to_string(bits) + " " +
         std::string(kDimensionSpecs[static_cast<std::size_t>(dimension)].name);
}

std::vector<Extent> extentsOf(const Dialect& dialect) {
  std::vector<Extent> extents;
  for (const int bits : drawing::kWidths)
    for (const Dimension dimension : allOf<Dimension, kDimensionSpecs.size()>()) {
      const auto& [name, mostBits, needs, oneOf] =
          kDimensionSpecs[static_cast<std::size_t>(dimension)];
      const bool ofResults = dimension == Dimension::Spread || dimension == Dimension::Packed;
      if (bits <= std::min(
                      {mostBits, dialect.mostBits, ofResults ? dialect.mostBitsOfResults : bits}) &&
          dialect.features.has(Feature::Sizes) && dialect.features.hasAll(needs) &&
          (oneOf.empty() || dialect.features.hasAny(oneOf)))
        extents.push_back({dimension, bits});
    }
  const Features forAHugeKey = kDimensionSpecs.back().needs;
  if (dialect.mostBits == kMostBits && dialect.features.has(Feature::Sizes) &&
      dialect.features.hasAll(forAHugeKey))
    extents.push_back({Dimension::KeyBytes, step::HugeKey::kBits});
  return extents;
}

Step drawReaching(Extent extent, const Dialect& dialect, Random& random) {
  constexpr int kTriesOfEachKind = 40; // A try is cheap, and one in three fits at worst.
  const Reference empty(dialect);
  BulkDrawer drawer(extent, dialect, random);
  Step step;
  for (int done = 0; done < 2 * kTriesOfEachKind; ++done) {
    step = drawer.draw(done < kTriesOfEachKind);
    if (empty.allows(step)) break;
  }
  return step;
}

int countOf(const Step& step) {
  if (const auto* bulk = std::get_if<step::Bulk>(&step)) return bulk->count;
  if (const auto* sorting = std::get_if<step::Sorting>(&step)) return sorting->count;
  if (const auto* string = std::get_if<step::LongString>(&step)) return string->count;
  return 0;
}

Step withCount(Step step, int count) {
  if (auto* sorting = std::get_if<step::Sorting>(&step)) sorting->count = count;
  if (auto* string = std::get_if<step::LongString>(&step)) string->count = count;
  if (auto* bulk = std::get_if<step::Bulk>(&step)) {
    const int at = 2 * bulk->at > bulk->count ? count - (bulk->count - bulk->at) : bulk->at;
    const int farthest = bulk->edit == step::Bulk::Edit::KeepEnds ? count / 2 : count;
    bulk->at = std::max(1, std::min(at, farthest));
    bulk->strangers = std::min(bulk->strangers, count);
    bulk->count = count;
  }
  return step;
}

} // namespace luaadv::properties
