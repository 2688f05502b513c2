#include "properties/trials/state.hpp"

namespace luaadv::properties {

TableStates TrialState::states() const {
  TableStates states;
  if (shapeIsKnown_) {
    const std::int64_t length = reference.length().value_or(0);
    const auto fits = [&](std::int64_t index) { return model.fitsArray(Value::integer(index)); };
    if (length > 0)
      states.add(!fits(length)      ? TableState::ListInHash
                 : fits(length + 1) ? TableState::SpareSlots
                                    : TableState::FullArray);
    states.add(TableState::NoHashPart, model.sizes().hash == 0);
    states.add(TableState::DeletedKey, hasDeletedKey_);
  }
  states.add(TableState::LowHint, lengthMetAHole_ && reference.length());
  states.add(TableState::Weak, reference.isWeak());
  const auto lead = [&](Event event, TableState function, TableState table) {
    if (reference.handles(event))
      states.add(reference.handler(event) < step::Handler::Table ? function : table);
  };
  lead(Event::Index, TableState::IndexFunction, TableState::IndexTable);
  lead(Event::NewIndex, TableState::NewIndexFunction, TableState::NewIndexTable);
  states.add(TableState::Length, reference.handles(Event::Length));
  states.add(TableState::Pairs, reference.handles(Event::Pairs));
  return states;
}

bool TrialState::take(const Step& step) {
  if (!reference.allows(step)) return false;
  const Dialect& dialect = reference.dialect();
  const Features features = featuresOf(step);

  if (const auto* start = std::get_if<step::Start>(&step)) {
    model = Table(dialect.rules);
    modelIsExact = shapeIsKnown_ = true;
    hasDeletedKey_ = lengthMetAHole_ = false;
    written = {{Datum::integer(0), 1, 0, static_cast<int>(start->items.size()) + 1}};
    for (const step::Field& field : start->fields) written.push_back(Keys::only(field.key));
  }
  if (std::holds_alternative<step::Write>(step) ||
      std::holds_alternative<step::WitnessedWrite>(step)) {
    std::erase(written, *keysOf(step));
    written.push_back(*keysOf(step));
  }
  TableStates met = states();
  if (std::holds_alternative<step::Length>(step)) lengthMetAHole_ = !reference.length();
  using enum Feature;
  if (std::holds_alternative<step::Churn>(step) || std::holds_alternative<step::Plug>(step) ||
      features.hasAny(Features(step::kMakerFeatures)) ||
      features.hasAny({Clear, Weak, Refusals, LateRefusals}))
    modelIsExact = shapeIsKnown_ = false;
  if (holdsAnyOf<step::Start, step::Collect, step::Mode, step::Age>(step)) {
    isOld_ = std::holds_alternative<step::Age>(step);
    hasYoungValue_ = false;
  }

  reference.apply(step, [&](Datum key, Datum value) {
    ++assignments;
    if (value.isNil() && !key.isFresh()) removed = key;
    modelIsExact =
        modelIsExact && dialect.rulesFit && (key.isNumber() || key.sort == Sort::Boolean);
    const Operation operation{modelValue(key), value.isNil() ? Value::nil() : kTrue};
    hasYoungValue_ = hasYoungValue_ || (isOld_ && value.sort == Sort::Young);
    const Value normal = modelValue(key.normal());
    // Any new key may take its node, or bring a rehash.
    if (value.isNil() != model.peek(normal).isNil() && !model.fitsArray(normal))
      hasDeletedKey_ = value.isNil();
    if (modelIsExact)
      performCounting(model, operation, situations);
    else
      perform(model, operation);
  });
  met.add(TableState::Old, hasYoungValue_);
  if (usesTheTable(step)) pairs.add(waysOf(step), met);
  return true;
}

} // namespace luaadv::properties
