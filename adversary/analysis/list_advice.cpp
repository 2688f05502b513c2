#include "adversary/analysis/list_advice.hpp"

namespace luaadv::analysis {

std::string adviceFor(ListUse use) {
  switch (use) {
  case ListUse::Queue:
    return "This is a queue. Keep the indices of its head and its tail, and clear each element "
           "that you take.";
  case ListUse::Stack: return "This is a stack, used at its front. Insert and remove at its end.";
  case ListUse::NewestFirst:
    return "Append at the end, and read the list backwards. If it is also emptied from its end it "
           "is a queue: keep the indices of its head and its tail.";
  case ListUse::RemovalFromMiddle:
    return "This removes from the middle. If the order does not matter, swap with the last "
           "element. To remove many, compact the list in one pass.";
  case ListUse::SearchThenRemoval:
    return "Each removal comes after a search, so swapping with the last element would still be "
           "quadratic. Keep each element's index in a table, and swap with the last; or mark it as "
           "gone, if the order matters.";
  case ListUse::Search:
    return "Keep an index beside the list: a table from what you search by to the element.";
  case ListUse::OrderedSearch:
    return "Keep the list in the order of what is compared, and find the place by bisection.";
  case ListUse::Extreme:
    return "Keep the elements in a heap, or sort them once and take them from the end.";
  case ListUse::Sorted:
    return "Append, and sort once when the order is needed. If only the first is needed each time, "
           "use a heap.";
  case ListUse::Joined:
    return "Join the pieces once, at the end. If only the length is needed before then, keep a "
           "count.";
  case ListUse::Total: return "Keep a running total, and update it when the list changes.";
  case ListUse::Copy: break;
  }
  return "Change the list in place, or copy it once for many changes.";
}

} // namespace luaadv::analysis
