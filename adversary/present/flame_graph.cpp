#include "adversary/present/flame_graph.hpp"

#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace luaadv::present {
namespace {

/// About two pixels.
constexpr double kThinnestFrame = 0.002;
/// Far apart, and given out by time, so that the worst kind is red.
constexpr std::array kKindHues = {4, 32, 275, 200, 130, 55, 320, 170};

constexpr const char* kFlameStyle = R"(<style>
.flame{font:12px/1.7 system-ui,sans-serif}.flame div{display:flex;flex-wrap:wrap;align-content:start;min-width:0}
.flame span{width:100%;overflow:hidden;white-space:nowrap;text-overflow:ellipsis;text-indent:3px;
background:#8883;box-shadow:inset -1px -1px var(--paper)}
.flame span:hover{text-decoration:underline}.flame .kind,.kinds .kind{background:hsl(var(--hue) 85% 68%);color:#111}
.kinds span{display:inline-block;padding:0 .4rem;font-size:.85rem}
</style>)";

struct FlameFrame {
  double seconds = 0;
  std::string kind;
  std::map<std::string, FlameFrame> callees;
};

std::vector<std::string> framesWithKind(const FlameGraph::Stack& stack) {
  std::vector<std::string> frames = stack.frames;
  if (!stack.kind.empty()) frames.push_back("[" + stack.kind + "]");
  return frames;
}

class FlameDrawing {
public:
  explicit FlameDrawing(const FlameGraph& graph) {
    std::map<std::string, double> ofKind;
    for (const FlameGraph::Stack& stack : graph.stacks) {
      FlameFrame* frame = &root_;
      root_.seconds += stack.seconds;
      for (const std::string& name : framesWithKind(stack))
        (frame = &frame->callees[name])->seconds += stack.seconds;
      frame->kind = stack.kind;
      if (!stack.kind.empty()) ofKind[stack.kind] += stack.seconds;
    }
    root_.seconds = std::max(root_.seconds, graph.seconds);
    kinds_.assign(ofKind.begin(), ofKind.end());
    std::ranges::stable_sort(kinds_, std::greater{}, &Kind::second);
  }

  std::string html() const {
    std::string legend;
    for (const auto& [kind, seconds] : kinds_)
      if (seconds >= kThinnestFrame * root_.seconds)
        legend += "<span" + colourOf(kind) + ">" + escapedMarkup(kind) + "</span> ";
    return kFlameStyle + ("<p class=\"kinds\">" + legend + "</p>\n<div class=\"flame\">") +
           frameHtml("all", root_, root_.seconds) + "</div>";
  }

private:
  using Kind = std::pair<std::string, double>;

  std::string colourOf(const std::string& kind) const {
    if (kind.empty()) return "";
    const auto rank =
        static_cast<std::size_t>(std::ranges::find(kinds_, kind, &Kind::first) - kinds_.begin());
    return R"( class="kind" style="--hue:)" +
           std::to_string(kKindHues.at(rank % kKindHues.size())) + "\"";
  }

  std::string frameHtml(const std::string& name, const FlameFrame& frame,
                        double callerSeconds) const {
    // Rounded down, so that no row overflows.
    const double width = std::floor(1e4 * frame.seconds / callerSeconds) / 100;
    std::string html = "<div style=\"width:" + std::to_string(width).substr(0, 5) + "%\"><span" +
                       colourOf(frame.kind) + " title=\"" + escapedMarkup(name) + ", " +
                       percentText(frame.seconds / root_.seconds) + "\">" + escapedMarkup(name) +
                       "</span>";
    for (const auto& [callee, inner] : frame.callees)
      if (inner.seconds >= kThinnestFrame * root_.seconds)
        html += frameHtml(callee, inner, frame.seconds);
    return html + "</div>\n";
  }

  FlameFrame root_;
  std::vector<Kind> kinds_;
};

} // namespace

std::string flameGraphHtml(const FlameGraph& graph) { return FlameDrawing(graph).html(); }

std::string foldedStacks(const FlameGraph& graph) {
  std::string text;
  for (const FlameGraph::Stack& stack : graph.stacks) {
    std::vector<std::string> frames = framesWithKind(stack);
    for (std::string& frame : frames) frame = replaced(printable(frame), ";", ",");
    if (const long microseconds = std::lround(1e6 * stack.seconds); microseconds > 0)
      text += joined(frames, ";") + " " + std::to_string(microseconds) + "\n";
  }
  // The format has no comments, so the stamp is a stack too.
  return text + std::string(kStamp) + " 1\n";
}

} // namespace luaadv::present
