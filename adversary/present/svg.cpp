#include "adversary/present/svg.hpp"

#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::present {

namespace {

/// In pixels at the size for which the text is set.
struct Canvas {
  double width = 0;
  double bottom = 0;    ///< Of the area inside the axes.
  double intervals = 0; ///< Between ticks, at most: as many as their labels have room for.

  static constexpr double kLeft = 58;
  static constexpr double kTop = 12;
  double right() const { return width - 28; }
  double tickLine() const { return bottom + 17; }
  double labelLine() const { return bottom + 36; }
  double legendTop() const { return bottom + 60; }
};
constexpr Canvas kFullCanvas{460, 242, 5};
constexpr Canvas kSmallCanvas{320, 132, 3};
constexpr double kLegendStep = 19;
constexpr double kLegendMark = 24;
/// A range of one size has to show too.
constexpr double kThinnestBand = 3;
/// The last is grey.
constexpr std::size_t kColours = 8;

constexpr const char* kPlotStyle = R"(<style>
.plot{font:13px system-ui,sans-serif;color:#424a53}.plot text{fill:currentColor}
.plot .rule{stroke:#8884}.plot .band{fill:#f04438;fill-opacity:.25}
.c0{color:#0b62c4}.c1{color:#c5221f}.c2{color:#177a3a}.c3{color:#8a3ec9}
.c4{color:#a96200}.c5{color:#0a7f86}.c6{color:#c02d83}.c7{color:#66707a}
@media(prefers-color-scheme:dark){.plot{color:#aab4bf}.plot .band{fill-opacity:.45}
.c0{color:#6cb6ff}.c1{color:#ff7b72}.c2{color:#56d364}.c3{color:#d2a8ff}
.c4{color:#e3b341}.c5{color:#4fd1d9}.c6{color:#ff9bce}.c7{color:#9aa5b1}}
</style>)";

std::string pixels(double position) {
  const long tenths = std::lround(std::max(position, 0.0) * 10);
  return std::to_string(tenths / 10) + "." + std::to_string(tenths % 10);
}

std::string tickLabel(double value, Axis::Scale scale, bool binary) {
  if (scale == Axis::Scale::Log && binary && value > 1e5)
    return "2^" + std::to_string(std::lround(std::log2(value)));
  const char* suffix = "";
  for (const char* larger : {"k", "M", "G"}) {
    if (binary || value < 1000) break;
    value /= 1000;
    suffix = larger;
  }
  std::string text = rounded(value);
  if (text.find('.') != std::string::npos) text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text + suffix;
}

/// Maps values to pixels along one axis, between round ends.
class Ruler {
public:
  Ruler(const Plot& plot, double PlotPoint::* coordinate, const Canvas& canvas)
      : canvas_(canvas), horizontal_(coordinate == &PlotPoint::x),
        scale_((horizontal_ ? plot.x : plot.y).scale),
        base_(horizontal_ ? 2 : 10) { // Sizes are powers of two.
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    for (const Series& series : plot.series)
      for (const PlotPoint& point : series.points) {
        if (!shows(point.*coordinate)) continue;
        least = std::min(least, linear(point.*coordinate));
        most = std::max(most, linear(point.*coordinate));
      }
    if (least > most) least = most = 0;
    if (scale_ == Axis::Scale::Linear && (!horizontal_ || least < most / 8)) least = 0;
    const double rough = std::max(most - least, 1.0) / canvas.intervals;
    const double unit = std::pow(10, std::floor(std::log10(rough)));
    step_ = unit * (rough > 5 * unit ? 10 : rough > 2 * unit ? 5 : 2);
    if (scale_ == Axis::Scale::Log) step_ = std::ceil(rough);
    low_ = step_ * std::floor(least / step_ + 1e-9);
    if (horizontal_ && scale_ == Axis::Scale::Log) low_ = std::floor(least + 1e-9);
    high_ = std::max(horizontal_ ? most : step_ * std::ceil(most / step_), low_ + step_);
  }

  bool shows(double value) const {
    return std::isfinite(value) && (scale_ == Axis::Scale::Linear || value > 0);
  }
  double at(double value) const { return position(linear(value)); }

  std::string ticks() const {
    std::string svg;
    for (int index = 0; low_ + index * step_ <= high_ + 1e-9; ++index) {
      const double tick = low_ + index * step_;
      const std::string where = pixels(position(tick));
      const bool logarithmic = scale_ == Axis::Scale::Log;
      // Three digits would not tell the ticks of a narrow range apart.
      const bool narrow = !logarithmic && high_ > 100 * step_;
      const std::string label = narrow ? rounded(tick)
                                       : tickLabel(logarithmic ? std::pow(base_, tick) : tick,
                                                   scale_, logarithmic && horizontal_);
      svg += R"(<path class="rule" d="M)" +
             (horizontal_ ? where + " " + pixels(Canvas::kTop) + "V" + pixels(canvas_.bottom)
                          : pixels(Canvas::kLeft) + " " + where + "H" + pixels(canvas_.right())) +
             "\"/>";
      svg += horizontal_ ? R"(<text text-anchor="middle" x=")" + where + "\" y=\"" +
                               pixels(canvas_.tickLine())
                         : R"(<text text-anchor="end" dy="4" x=")" + pixels(Canvas::kLeft - 6) +
                               "\" y=\"" + where;
      svg += "\">" + label + "</text>\n";
    }
    return svg;
  }

private:
  double linear(double value) const {
    return scale_ == Axis::Scale::Log ? std::log2(value) / std::log2(base_) : value;
  }
  double position(double linearValue) const {
    const double share = (linearValue - low_) / (high_ - low_);
    return horizontal_ ? std::lerp(Canvas::kLeft, canvas_.right(), share)
                       : std::lerp(canvas_.bottom, Canvas::kTop, share);
  }

  const Canvas& canvas_;
  bool horizontal_;
  Axis::Scale scale_;
  double base_;
  double low_ = 0;
  double high_ = 1;
  double step_ = 1;
};

std::string markOf(PlotPoint point, Series::Stroke stroke) {
  const std::string circle = "<circle cx=\"" + pixels(point.x) + "\" cy=\"" + pixels(point.y);
  switch (stroke) {
  case Series::Stroke::LineAndDots: return circle + R"(" r="1.6"/>)";
  case Series::Stroke::Rings: return circle + R"(" r="4" stroke-width="1.2"/>)";
  case Series::Stroke::Dots: return circle + R"(" r="1.6" fill="currentColor"/>)";
  case Series::Stroke::Squares:
    return "<path d=\"M" + pixels(point.x) + " " + pixels(point.y) + "m-6 -6h12v12h-12z\"/>";
  default: return {};
  }
}

std::string strokeOf(const std::vector<PlotPoint>& line, const std::vector<PlotPoint>& marks,
                     Series::Stroke stroke) {
  using Stroke = Series::Stroke;
  std::string svg;
  if (stroke == Stroke::Line || stroke == Stroke::LineAndDots || stroke == Stroke::Dashes) {
    svg = std::string("<polyline") + (stroke == Stroke::Dashes ? " stroke-dasharray=\"5 4\"" : "") +
          " points=\"";
    for (const PlotPoint& point : line) svg += pixels(point.x) + "," + pixels(point.y) + " ";
    svg += "\"/>";
  }
  for (const PlotPoint& point : marks) svg += markOf(point, stroke);
  return svg;
}

std::string bandOf(PlotPoint corner, PlotPoint extent) {
  return R"(<rect class="band" x=")" + pixels(corner.x) + "\" y=\"" + pixels(corner.y) +
         "\" width=\"" + pixels(extent.x) + "\" height=\"" + pixels(extent.y) + "\"/>\n";
}

} // namespace

std::string svgOf(const Plot& plot, PlotSize size) {
  const Canvas& canvas = size == PlotSize::Full ? kFullCanvas : kSmallCanvas;
  const Ruler across(plot, &PlotPoint::x, canvas);
  const Ruler up(plot, &PlotPoint::y, canvas);
  std::string svg = across.ticks() + up.ticks();
  svg += R"(<text text-anchor="middle" x=")" + pixels((Canvas::kLeft + canvas.right()) / 2) +
         "\" y=\"" + pixels(canvas.labelLine()) + "\">" + escapedMarkup(plot.x.label) +
         "</text>\n<text text-anchor=\"middle\" transform=\"translate(12 " +
         pixels((Canvas::kTop + canvas.bottom) / 2) + ") rotate(-90)\">" +
         escapedMarkup(plot.y.label) + "</text>\n";
  double legend = canvas.legendTop();
  const auto nameInLegend = [&](const std::string& name) {
    svg += R"(<text dy="4" x=")" + pixels(Canvas::kLeft + kLegendMark + 8) + "\" y=\"" +
           pixels(legend) + "\">" + escapedMarkup(name) + "</text>\n";
    legend += kLegendStep;
  };

  for (const auto& [from, to] : plot.shading.bands) {
    const double width = std::max(across.at(to) - across.at(from), kThinnestBand);
    svg += bandOf({(across.at(from) + across.at(to) - width) / 2, Canvas::kTop},
                  {width, canvas.bottom - Canvas::kTop});
  }
  std::size_t colour = 0;
  for (const Series& series : plot.series) {
    // Rings are someone else's points for the line before them.
    if (&series != plot.series.data() && series.stroke != Series::Stroke::Rings) ++colour;
    std::vector<PlotPoint> placed;
    for (const PlotPoint& point : series.points)
      if (across.shows(point.x) && up.shows(point.y))
        placed.push_back({across.at(point.x), up.at(point.y)});
    svg +=
        "<g class=\"c" +
        std::to_string(series.stroke == Series::Stroke::Dashes ? kColours - 1 : colour % kColours) +
        R"(" fill="none" stroke="currentColor" stroke-width="2">)" +
        strokeOf(placed, placed, series.stroke) +
        strokeOf({{Canvas::kLeft, legend}, {Canvas::kLeft + kLegendMark, legend}},
                 {{Canvas::kLeft + kLegendMark / 2, legend}}, series.stroke) +
        "</g>\n";
    nameInLegend(series.name);
  }
  if (!plot.shading.bands.empty()) {
    svg += bandOf({Canvas::kLeft, legend - kLegendMark / 4}, {kLegendMark, kLegendMark / 2});
    nameInLegend(plot.shading.name);
  }
  return R"(<svg xmlns="http://www.w3.org/2000/svg" class="plot" role="img" viewBox="0 0 )" +
         pixels(canvas.width) + " " + pixels(legend - kLegendStep / 2) + "\">\n<title>" +
         escapedMarkup(plot.title) + "</title>\n" + kPlotStyle + "\n" + svg + "</svg>";
}

std::string svgFileOf(const Plot& plot) {
  return svgOf(plot, PlotSize::Full) + "\n<!-- " + std::string(kStamp) + " -->\n";
}

} // namespace luaadv::present
