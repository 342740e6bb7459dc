// The table of runs, and the view of one run. Data reaches the page only as text nodes.
"use strict";
const byId = (id) => document.getElementById(id);
const RUNS = JSON.parse(byId("data").textContent);
for (const run of RUNS) run.nodes = new Map(run.metrics).get("nodes") ?? null;
const TONES = { optimal: "good", invalid: "bad", refuted: "bad", error: "bad", no_solution: "warn" };
const collator = new Intl.Collator("en", { numeric: true });
const decimals = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2, signDisplay: "negative" });
const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const digits = new Intl.NumberFormat("en", { maximumSignificantDigits: 6, signDisplay: "negative" });

const number = (value) =>
  Math.abs(value) >= 1e12 || (Math.abs(value) > 1e-9 && Math.abs(value) < 0.1) ? value.toPrecision(2) : decimals.format(value);
const percent = (value) => decimals.format(100 * value) + "%";
const varies = (key) => RUNS.some((run) => run[key] !== RUNS[0][key]);

// The key, the heading and, for a number, its format.
const COLUMNS = [
  ["instance", "instance"], ["solver", "solver"], ["seed", "seed", String],
  ...(varies("time_limit") ? [["time_limit", "limit", String]] : []),
  ["status", "status"], ["objective", "objective", number], ["bound", "bound", number], ["gap", "gap to bound", percent],
  ["vs_best", "excess", percent], ["primal_gap", "primal gap", percent], ["root_gap", "root gap", percent],
  ["integral", "primal integral", number], ["nodes", "nodes", whole.format], ["seconds", "seconds", number],
].filter(([key]) => RUNS.some((run) => run[key] !== null));
const FACTS = [
  ["status", "Status"], ["ended", "Ended by"], ["objective", "Objective"], ["bound", "Bound"], ["seconds", "Wall time, s"],
  ["time_limit", "Limit, s"], ["build_seconds", "Building, s"], ["cpu_seconds", "CPU time, s"], ["peak_memory_mb", "Peak MB"],
  ["integral", "Primal integral, s"], ["primal_dual_integral", "Primal-dual integral, s"],
  ["host", "Host"], ["started", "Started, UTC"], ["hash", "Instance hash"],
];
const LARGEST = 1e100; // of what is drawn: near the largest float, the arithmetic of an axis overflows
const LEAST_SPAN = 0.002; // of the axis of objectives, as a share of their size
const LETTER = 9; // the width in pixels of a tick's digit in a wide font
const view = { key: null, direction: 1, length: 25 };

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function matches(run) {
  const text = [run.instance, run.solver, run.status, run.message, run.disturbed ? "disturbed" : ""].join(" ").toLowerCase();
  const words = byId("filter").value.toLowerCase().split(/\s+/);
  return ["solver", "status"].every((key) => ["", run[key]].includes(byId(key).value)) && words.every((word) => text.includes(word));
}

function compare(first, second) {
  const [a, b] = [first[view.key], second[view.key]];
  if (a === null || b === null) return (a === null) - (b === null); // last in either direction
  return view.direction * (typeof a === "number" ? a - b : collator.compare(a, b));
}

function cell(run, [key, , format]) {
  if (format) return element("td", { className: "number" }, run[key] === null ? "-" : format(run[key]));
  if (key === "instance") {
    const mark = run.disturbed ? [" ", element("span", { className: "mark warn", title: run.disturbed }, "disturbed")] : [];
    return element("td", {}, element("button", {}, run.instance), ...mark);
  }
  return element("td", { className: (key === "status" && TONES[run.status]) || "" }, run[key]);
}

function drawTable() {
  const runs = RUNS.filter(matches);
  if (view.key) runs.sort(compare);
  const rows = runs.slice(0, view.length).map((run) =>
    element("tr", { onclick: () => openRun(run) }, ...COLUMNS.map((column) => cell(run, column))));
  byId("table").tBodies[0].replaceChildren(...rows);
  const hidden = runs.length < RUNS.length ? ` that match, out of ${RUNS.length}` : "";
  byId("shown").textContent = `Showing ${rows.length} of ${runs.length} runs${hidden}.`;
  byId("more").hidden = rows.length === runs.length;
}

function heading([key, words, format]) {
  const made = element("th", { className: format ? "number" : "", scope: "col" }, element("button", {}, words));
  made.onclick = () => {
    Object.assign(view, { key, direction: view.key === key ? -view.direction : 1 });
    for (const other of made.parentNode.children) other.removeAttribute("aria-sort");
    made.setAttribute("aria-sort", view.direction > 0 ? "ascending" : "descending");
    drawTable();
  };
  return made;
}

// Up to about `most` multiples of 1, 2 or 5 times a power of ten, from `low` or below to `high` or above.
function roundTicks(low, high, most) {
  const least = high / most - low / most;
  const step = [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(least))).find((size) => size >= least);
  const [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  return Array.from({ length: last - first + 1 }, (_, place) => (first + place) * step);
}

function tickLabel(value) {
  const size = Math.abs(value);
  return size >= 1e9 || (size > 0 && size < 1e-4) ? Number(value.toPrecision(6)).toExponential() : digits.format(value);
}

// One unit of the drawing is one pixel of `width`, so that its text is as large on a phone as on a desk.
function runChart(run, width) {
  const end = Math.max(run.seconds, ...run.trace.map(([seconds]) => seconds), 0.001);
  const clipped = (value) => (value === null ? null : Math.min(Math.max(value, -LARGEST), LARGEST));
  const points = [...run.trace, [end, run.objective, run.bound]].map((point) => point.map(clipped));
  const values = points.flatMap((point) => point.slice(1)).filter((value) => value !== null);
  if (!values.length) return [];
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const margin = Math.max(LEAST_SPAN * Math.abs(high) - (high - low), 0) / 2;
  const levels = high - low + margin < 1 / LARGEST ? [-1, 0, 1] : roundTicks(low - margin, high + margin, 6);
  const [left, right] = [10 + LETTER * Math.max(...levels.map((level) => tickLabel(level).length)), width - 36];
  const times = roundTicks(0, end, Math.max(Math.floor((right - left) / 100), 2));
  const x = (seconds) => left + ((right - left) * seconds) / times.at(-1);
  const y = (value) => 220 - (210 * (value - levels[0])) / (levels.at(-1) - levels[0]);
  const grid = [
    ...levels.map((level) => shape("path", { d: `M${left} ${y(level)}H${right}`, class: "rule" })),
    ...times.map((time) => shape("path", { d: `M${x(time)} 10V220`, class: "rule" })),
    ...levels.map((level) => shape("text", { x: left - 6, y: y(level) + 4, "text-anchor": "end" }, tickLabel(level))),
    ...times.map((time) => shape("text", { x: x(time), y: 240, "text-anchor": "middle" }, `${tickLabel(time)} s`)),
  ];
  const lines = [[1, "#0072b2", "none"], [2, "#d55e00", "6 3"]].flatMap(([index, stroke, dashes]) => {
    const known = points.filter((point) => point[index] !== null);
    if (!known.length) return [];
    const d = known.map((point, step) => (step ? `H${x(point[0])}V` : `M${x(point[0])} `) + y(point[index])).join("");
    return [
      shape("path", { d, stroke, fill: "none", "stroke-width": 2, "stroke-dasharray": dashes, class: "series" }),
      shape("circle", { cx: x(end), cy: y(known.at(-1)[index]), r: 3, fill: stroke }),
    ];
  });
  const words = "The incumbent (solid) and the bound (dashed) against time";
  const frame = { viewBox: `0 0 ${width} 248`, class: "chart", role: "img", "aria-label": words };
  return [shape("svg", frame, ...grid, ...lines), element("figcaption", {}, words + ".")];
}

function spell(key, value) {
  if (key === "started") return value.slice(0, 19).replace("T", " ");
  return typeof value === "number" ? String(Number(value.toPrecision(10))) : value;
}

function openRun(run) {
  byId("run-title").textContent = `${run.solver} on ${run.instance}, seed ${run.seed}`;
  byId("run-message").textContent = run.message;
  byId("run-disturbed").textContent = run.disturbed ? `Disturbed: ${run.disturbed}.` : "";
  const facts = FACTS.filter(([key]) => ![null, ""].includes(run[key])).map(([key, words]) => [words, spell(key, run[key])]);
  const named = [...run.metrics, ...run.parameters].map(([name, value]) => [name, spell(null, value)]);
  byId("run-facts").replaceChildren(...[...facts, ...named].map(([words, value]) =>
    element("div", {}, element("dt", {}, words), element("dd", {}, value))));
  byId("run-log").textContent = run.log || "It printed nothing.";
  byId("run").showModal();
  byId("run-chart").replaceChildren(...runChart(run, byId("run-chart").clientWidth));
  byId("run-log").scrollLeft = 0;
}

for (const key of ["solver", "status"]) {
  byId(key).append(...[...new Set(RUNS.map((run) => run[key]))].map((value) => new Option(value, value)));
}
for (const id of ["filter", "solver", "status"]) byId(id).oninput = drawTable;
byId("more").onclick = () => { view.length *= 4; drawTable(); };
byId("close").onclick = () => byId("run").close();
byId("table").tHead.rows[0].append(...COLUMNS.map(heading));
// After Back or a reload the browser puts the controls' values back without an input event, before this or just after.
addEventListener("pageshow", () => { drawTable(); setTimeout(drawTable); });
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((details) => { details.open = true; }));
drawTable();
