"use strict";
const report = JSON.parse(document.getElementById("data").textContent);
const COLOURS = ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];
const CROSS = "path://M0,1 L1,0 L5,4 L9,0 L10,1 L6,5 L10,9 L9,10 L5,6 L1,10 L0,9 L4,5 Z";

function add(parent, tag, text, className) {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text || "";
  element.className = className || "";
  return element;
}

function short(value) {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(5));
  return size !== 0 && (size < 1e-3 || size >= 1e5) ? rounded.toExponential() : String(rounded);
}

// Guides can extend far beyond the data, so only the other series set the axis limits.
function range(chart, index) {
  const values = chart.series.filter(s => s.style !== "GUIDE").flatMap(s => s.points).filter(p => p).map(p => p[index]);
  const low = values.reduce((x, y) => Math.min(x, y), 0);
  const high = values.reduce((x, y) => Math.max(x, y), 0);
  const margin = 0.08 * (high - low) || 1;
  return {min: low - margin, max: high + margin};
}

function axis(chart, index) {
  const {label, log} = chart.axes[index];
  const fixed = chart.series.some(s => s.style === "GUIDE" || s.style === "CROSSES");
  return {
    type: log ? "log" : "value", name: label, nameLocation: "middle", nameGap: index ? 58 : 28, scale: true,
    axisLine: {onZero: !log}, ...(fixed ? range(chart, index) : {}),
    axisLabel: {formatter: short, ...(fixed ? {showMinLabel: false, showMaxLabel: false} : {})},
  };
}

function series({name, style, points}) {
  if (style === "CROSSES" || style === "DOTS") {
    const size = points.length > 500 ? 4 : points.length > 50 ? 6 : 9;
    return {name, type: "scatter", data: points.filter(p => p), z: 3, progressive: 0,
      symbol: style === "DOTS" ? "circle" : CROSS, symbolSize: style === "DOTS" ? size : size + 2};
  }
  return {name, type: "line", data: points.map(p => p || ["-", "-"]), showSymbol: false,
    lineStyle: {width: style === "LINE" ? 2 : 1.2, type: style === "DASHED" ? "dashed" : "solid"}};
}

document.title = report.title;
document.querySelector("h1").textContent = report.title;
const main = document.querySelector("main");
const plots = report.charts.map(chart => {
  const section = add(main, "section");
  add(section, "h2", chart.title);
  add(section, "p", chart.note);
  return add(section, "div", "", "plot");
});
const summary = add(main, "section");
add(summary, "h2", "Summary");
report.notes.forEach(note => add(summary, "p", note, "note"));
const table = add(summary, "table");
report.summary.forEach(cells => {
  const row = add(table, "tr");
  cells.forEach(cell => add(row, "td", cell));
});
report.charts.forEach((chart, index) => {
  const plot = echarts.init(plots[index]);
  plot.setOption({
    animation: false, color: COLOURS, legend: {top: 4},
    grid: {left: 76, right: 16, top: 36, bottom: 48},
    tooltip: {renderMode: "richText", formatter: p => `${p.seriesName}: ${short(p.value[0])}, ${short(p.value[1])}`},
    dataZoom: ["xAxisIndex", "yAxisIndex"].map(key => ({type: "inside", [key]: 0, filterMode: "none", zoomOnMouseWheel: "shift"})),
    xAxis: axis(chart, 0), yAxis: axis(chart, 1), series: chart.series.map(series),
  });
  addEventListener("resize", () => plot.resize());
});
