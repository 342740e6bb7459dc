// The table of runs, and the view of one run. Data reaches the page only as text nodes.
"use strict";
const byId = (id) => document.getElementById(id);
const RUNS = JSON.parse(byId("data").textContent);
const TONES = { optimal: "good", invalid: "bad", refuted: "bad", error: "bad", no_solution: "warn" };
const collator = new Intl.Collator("en", { numeric: true });
const decimals = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2, signDisplay: "negative" });
const digits = new Intl.NumberFormat("en", { maximumSignificantDigits: 6, signDisplay: "negative" });

const number = (value) =>
  Math.abs(value) >= 1e12 || (Math.abs(value) > 1e-9 && Math.abs(value) < 0.1) ? value.toPrecision(2) : decimals.format(value);
const percent = (value) => decimals.format(100 * value) + "%";
const varies = (key) => RUNS.some((run) => run[key] !== RUNS[0][key]);

// The key, the heading and, for a number, its format.
const COLUMNS = [
  ["instance", "instance"], ["solver", "solver"], ["seed", "seed", String],
  ...(varies("time_limit") ? [["time_limit", "limit", String]] : []),
  ["status", "status"], ["objective", "objective", number], ["bound", "bound", number], ["gap", "gap", percent],
  ["vs_best", "vs best", percent], ["primal_gap", "primal gap", percent], ["integral", "integral", number],
  ["seconds", "seconds", number],
].filter(([key]) => RUNS.some((run) => run[key] !== null));
const FACTS = [
  ["status", "Status"], ["ended", "Ended by"], ["objective", "Objective"], ["bound", "Bound"], ["seconds", "Seconds"],
  ["time_limit", "Limit"], ["build_seconds", "Building, s"], ["cpu_seconds", "CPU, s"], ["peak_memory_mb", "Peak MB"],
  ["host", "Host"], ["started", "Started, UTC"], ["hash", "Instance hash"], ["disturbed", "Disturbed"],
];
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
  const text = [run.instance, run.solver, run.status, run.message].join(" ").toLowerCase();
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
  if (key === "instance") return element("td", {}, element("button", {}, run.instance));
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

function runChart(run) {
  const end = Math.max(run.seconds, ...run.trace.map(([seconds]) => seconds), 0.001);
  const points = [...run.trace, [end, run.objective, run.bound]];
  const values = points.flatMap((point) => point.slice(1)).filter((value) => value !== null);
  if (!values.length) return [];
  const margin = 0.05 * (Math.max(...values) - Math.min(...values) || Math.abs(values[0]) || 1);
  const [low, high] = [Math.min(...values) - margin, Math.max(...values) + margin];
  const x = (seconds) => 80 + (540 * seconds) / end;
  const y = (value) => 220 - (210 * (value - low)) / (high - low);
  const grid = [0, 0.25, 0.5, 0.75, 1].flatMap((share) => {
    const value = low + margin + share * (high - low - 2 * margin);
    return [
      shape("path", { d: `M80 ${y(value)}H620M${x(share * end)} 10V220`, stroke: "#e5e7eb" }),
      shape("text", { x: 74, y: y(value) + 4, "text-anchor": "end" }, digits.format(value)),
      shape("text", { x: x(share * end), y: 238, "text-anchor": "middle" }, `${Number((share * end).toPrecision(3))} s`),
    ];
  });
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
  const frame = { viewBox: "0 0 650 245", class: "chart", role: "img", "aria-label": words };
  return [shape("svg", frame, ...grid, ...lines), element("figcaption", {}, words + ".")];
}

function spell(key, value) {
  if (key === "started") return value.slice(0, 19).replace("T", " ");
  return typeof value === "number" ? String(Number(value.toPrecision(10))) : value;
}

function openRun(run) {
  byId("run-title").textContent = `${run.solver} on ${run.instance}, seed ${run.seed}`;
  byId("run-message").textContent = run.message;
  byId("run-chart").replaceChildren(...runChart(run));
  const facts = FACTS.filter(([key]) => ![null, ""].includes(run[key]));
  byId("run-facts").replaceChildren(...facts.map(([key, words]) =>
    element("div", {}, element("dt", {}, words), element("dd", {}, spell(key, run[key])))));
  byId("run-log").textContent = run.log || "It printed nothing.";
  byId("run").showModal();
}

for (const key of ["solver", "status"]) {
  byId(key).append(...[...new Set(RUNS.map((run) => run[key]))].map((value) => new Option(value, value)));
}
for (const id of ["filter", "solver", "status"]) byId(id).oninput = drawTable;
byId("more").onclick = () => { view.length *= 4; drawTable(); };
byId("close").onclick = () => byId("run").close();
byId("table").tHead.rows[0].append(...COLUMNS.map(heading));
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((details) => { details.open = true; }));
drawTable();
