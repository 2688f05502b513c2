#include "properties/machine/state.hpp"

namespace luaadv {

bool MachineState::take(const Step& step) {
  if (!reference.allows(step)) return false;
  const Dialect& dialect = reference.dialect();
  const Features features = featuresOf(step);

  if (const auto* start = std::get_if<step::Start>(&step)) {
    model = Table(dialect.rules);
    modelIsExact = true;
    written = {{Datum::integer(0), 1, 0, static_cast<int>(start->items.size()) + 1}};
    for (const step::Field& field : start->fields) written.push_back(Keys::only(field.key));
  }
  if (std::holds_alternative<step::Write>(step) ||
      std::holds_alternative<step::WitnessedWrite>(step)) {
    std::erase(written, *keysOf(step));
    written.push_back(*keysOf(step));
  }
  using enum Feature;
  if (std::holds_alternative<step::Churn>(step) || std::holds_alternative<step::Plug>(step) ||
      features.hasAny(Features(step::kMakerFeatures)) ||
      features.hasAny({Clear, Weak, Refusals, LateRefusals}))
    modelIsExact = false;

  reference.apply(step, [&](Datum key, Datum value) {
    ++assignments;
    if (value.isNil() && !key.isFresh()) removed = key;
    modelIsExact =
        modelIsExact && dialect.rulesFit && (key.isNumber() || key.sort == Sort::Boolean);
    const Operation operation{modelValue(key), value.isNil() ? Value::nil() : kTrue};
    if (modelIsExact)
      performCounting(model, operation, situations);
    else
      perform(model, operation);
  });
  return true;
}

} // namespace luaadv
