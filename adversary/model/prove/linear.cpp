#include "adversary/model/prove/linear.hpp"

#include <numeric>

namespace luaadv::model {

std::int64_t Linear::at(const StepValues& values) const {
  return std::inner_product(factors.begin(), factors.end(), values.begin(), constant);
}

Linear operator+(Linear a, const Linear& b) {
  for (std::size_t index = 0; index < kStepVariables; ++index) a.factors[index] += b.factors[index];
  a.constant += b.constant;
  return a;
}

Linear operator*(std::int64_t factor, Linear a) {
  for (std::int64_t& each : a.factors) each *= factor;
  a.constant *= factor;
  return a;
}

State State::unchanged() {
  State state;
  for (std::size_t index = 0; index < kQuantities; ++index)
    state.quantities[index] = static_cast<Quantity>(index);
  return state;
}

Linear State::valueOf(const Linear& expression) const {
  Linear value = expression.constant;
  for (std::size_t index = 0; index < kQuantities; ++index)
    value = value + expression.factors[index] * quantities[index];
  return value;
}

Conditions operator&(Conditions a, const Conditions& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

} // namespace luaadv::model
