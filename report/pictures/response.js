"use strict";
// A fault's response over the fault-free one. Names only ever enter the page as text nodes.

const WIDTH = 350, HEIGHT = 170, LEFT = 52, RIGHT = WIDTH - 14, TOP = 8, BOTTOM = HEIGHT - 32;
const STYLES = {
  "fault-free": { stroke: "#0072b2", "stroke-dasharray": "5 3" },
  faulty: { stroke: "#d55e00", "stroke-width": 2 },
  limits: { stroke: "#000", "stroke-dasharray": "1.5 2.5" },
};

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function withPrefix(value, digits = 4) {
  if (!Number.isFinite(value)) return "-";
  const power = value === 0 ? 0 : Math.floor(Math.log10(Math.abs(value) * 1.00005) / 3);
  const prefix = ["f", "p", "n", "\u00b5", "m", "", "k", "M", "G", "T"][power + 5];
  return prefix === undefined ? value.toPrecision(digits)
    : Number((value / 1000 ** power).toPrecision(digits)) + prefix;
}

// `place` takes a value to its pixel, and the ticks are round values.
function scaleOf(values, from, to, isLog) {
  const bend = isLog ? Math.log10 : (value) => value;
  const bent = values.filter(Number.isFinite).map(bend);
  let low = bent.reduce((a, b) => Math.min(a, b), Infinity);
  let high = bent.reduce((a, b) => Math.max(a, b), -Infinity);
  if (!(low <= high)) low = high = 0;
  const margin = high - low > 1e-6 * Math.abs(high) ? (from > to) * 0.06 * (high - low) : Math.abs(high) / 10 || 1;
  low -= margin;
  high += margin;
  const least = (high - low) / 5, power = 10 ** Math.floor(Math.log10(least));
  const step = isLog ? Math.ceil(least) : power * [1, 2, 5, 10].find((factor) => factor * power >= least);
  const ticks = [];
  for (let k = Math.ceil(low / step - 1e-9); k * step <= high + 1e-9 * step && ticks.length < 9; k++)
    ticks.push(isLog ? 10 ** (k * step) : k * step);
  return { ticks, place: (value) => from + ((bend(value) - low) / (high - low)) * (to - from) };
}

function pathOf(xs, ys, x, y) {
  let isDrawing = false;
  return xs.map((abscissa, i) => {
    const command = isDrawing ? "L" : "M";
    isDrawing = Number.isFinite(ys[i]);
    return isDrawing ? `${command}${x.place(abscissa).toFixed(1)} ${y.place(ys[i]).toFixed(1)}h0.01` : "";
  }).join("");
}

// An envelope has a least and a greatest value at each place, and gives two curves.
function curvesOf(trace, response) {
  const size = trace.abscissae.length * (trace.envelope ? 2 : 1);
  const values = response.slice(trace.offset, trace.offset + size);
  return trace.envelope ? [0, 1].map((side) => values.filter((_, i) => i % 2 === side)) : [values];
}

function axesOf(x, y, title) {
  const line = (d) => svg("path", { d, stroke: "#e2e2e2" });
  const label = (left, top, anchor, text) => svg("text", { x: left, y: top, "text-anchor": anchor }, text);
  return [
    ...x.ticks.flatMap((tick) => [line(`M${x.place(tick)} ${TOP}V${BOTTOM}`),
      label(x.place(tick), BOTTOM + 13, "middle", withPrefix(tick))]),
    ...y.ticks.flatMap((tick) => [line(`M${LEFT} ${y.place(tick)}H${RIGHT}`),
      label(LEFT - 4, y.place(tick) + 4, "end", withPrefix(tick, 6))]),
    svg("path", { d: `M${LEFT} ${TOP}H${RIGHT}V${BOTTOM}H${LEFT}z`, fill: "none", stroke: "#555" }),
    label((LEFT + RIGHT) / 2, HEIGHT - 4, "middle", title),
  ];
}

function plotOf(trace, check, nominal, faulty) {
  const xs = trace.abscissae, last = xs.length - 1;
  const groups = { limits: [trace.low, trace.high], faulty: curvesOf(trace, faulty), "fault-free": curvesOf(trace, nominal) };
  const isLog = trace.axis === "frequency" && xs[0] > 0 && xs[last] > 10 * xs[0] &&
    xs[last] - xs[last - 1] > 2 * (xs[1] - xs[0]);
  const x = scaleOf(xs, LEFT, RIGHT, isLog);
  const y = scaleOf(Object.values(groups).flat(2), BOTTOM, TOP, false);
  const caption = `${check.name}: ${trace.name}${trace.envelope ? ", least and greatest" : ""}`;
  const curves = Object.entries(groups).flatMap(([name, group]) => group.map((ys) => svg("path", {
    class: name, d: pathOf(xs, ys, x, y), fill: "none", "stroke-width": 1.4, "stroke-linejoin": "round",
    ...STYLES[name], ...(ys.filter(Number.isFinite).length === 1 && { "stroke-linecap": "round", "stroke-width": 5 }),
  })));
  return html("figure", {}, html("figcaption", {}, caption),
    svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": caption },
      ...axesOf(x, y, trace.axis + (check.axis_unit ? ` (${check.axis_unit})` : "")), ...curves));
}

function legend() {
  return html("p", {}, ...Object.entries(STYLES).flatMap(([name, style]) => [
    svg("svg", { width: 30, height: 10, style: "display: inline", "aria-hidden": true },
      svg("path", { d: "M0 5h30", "stroke-width": 1.4, ...style })), ` ${name}\u2003`]));
}
