
// The table of faults, the matrix, and the choice of a fault. Only one page of rows is in the
// document at a time, so that a long list opens as quickly as a short one.

const PAGE = 100, PRINTED_COLUMNS = 36, MOST_MATRIX_CELLS = 20000, MOST_CHECKS = 8, MOST_PLOTS = 6;
const MARKS = { detected: "\u2713", undetected: "\u2717", unknown: "?", unsimulated: "\u2013" };
const byId = (id) => document.getElementById(id);
const own = (object, key) => (object && Object.hasOwn(object, key) ? object[key] : undefined);
const result = JSON.parse(byId("result").textContent);
const traces = result.responses?.traces ?? [];
const percent = (share) => (share === Infinity ? "\u221e" : Number.isFinite(share)
  ? `${Number((100 * share).toPrecision(3))}%` : "-");

function excursionOf(fault, check) {
  return fault.unbounded?.includes(check.name) ? Infinity : own(fault.excursions, check.name) ?? -Infinity;
}

const COLUMNS = [
  { title: "Fault", key: (fault) => fault.id.toLowerCase() },
  { title: "Status", key: (fault) => ["undetected", "unknown", "unsimulated", "detected"].indexOf(fault.status) },
  { title: "Weight", key: (fault) => fault.weight, isNumber: true },
  { title: "Way to limit", key: (fault) => fault.excursion, isNumber: true },
  { title: "Detected by", key: (fault) => fault.detected_by.join(" ") },
];
const view = { order: result.faults, shown: [], page: 0, chosen: null, isPrinting: false };

function sortBy(column, sign) {
  const keyed = view.order.map((fault) => [column.key(fault), fault]);
  keyed.sort(([a], [b]) => sign * ((a > b) - (a < b)));
  view.order = keyed.map(([, fault]) => fault);
  for (const each of COLUMNS) each.heading.removeAttribute("aria-sort");
  column.heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
}

function pageOfFaults() {
  return view.isPrinting ? view.shown : view.shown.slice(view.page * PAGE, (view.page + 1) * PAGE);
}

function rowOf(fault) {
  const tests = fault.detected_by;
  const row = html("tr", {},
    html("td", {}, html("button", { type: "button", tabindex: -1 }, fault.id)),
    html("td", { class: fault.status }, `${MARKS[fault.status]} ${fault.status}`),
    html("td", { class: "number" }, percent(fault.weight / result.summary.weight)),
    html("td", { class: "number" }, percent(fault.excursion)),
    html("td", {}, tests.slice(0, 3).join(", ") + (tests.length > 3 ? ` and ${tests.length - 3} more` : "")));
  row.onclick = () => choose(fault, true);
  return row;
}

function matrixCell(fault, test) {
  const isHit = fault.detected_by.includes(test.name);
  const isMiss = test.checks.every((check) => excursionOf(fault, check) > -Infinity);
  const cell = html("td", { class: isHit ? "hit" : "", title: `${test.name}, ${fault.id}` },
    isHit ? "\u25a0" : isMiss ? "\u00b7" : "?");
  cell.onclick = () => choose(fault, true);
  return cell;
}

function matrixOf(faults, tests) {
  return html("table", {},
    html("tr", {}, html("td", {}), ...faults.map((fault) => html("th", { scope: "col" }, html("span", {}, fault.id)))),
    ...tests.map((test) => html("tr", {}, html("th", { scope: "row" }, test.name),
      ...faults.map((fault) => matrixCell(fault, test)))));
}

// On paper it comes in pieces that fit the page, and only for the first faults of a long list.
function showMatrix() {
  const tests = result.tests.slice(0, MOST_MATRIX_CELLS / PAGE), all = pageOfFaults();
  const faults = all.slice(0, 2 * PAGE), width = view.isPrinting ? PRINTED_COLUMNS : PAGE;
  const parts = [];
  for (let first = 0; first < faults.length; first += width) parts.push(matrixOf(faults.slice(first, first + width), tests));
  if (tests.length < result.tests.length || faults.length < all.length)
    parts.push(html("p", {}, `These are the first ${tests.length} tests and ${faults.length} faults.`));
  byId("matrix").replaceChildren(...parts);
}

// The table is one stop for the Tab key: its chosen row, or else its first.
function markChosen() {
  const rows = byId("faults").tBodies[0].rows, place = pageOfFaults().indexOf(view.chosen);
  [...rows].forEach((row, i) => {
    if (i === place) row.setAttribute("aria-current", "true");
    else row.removeAttribute("aria-current");
    row.querySelector("button").tabIndex = i === Math.max(place, 0) ? 0 : -1;
  });
  byId("matrix").querySelectorAll("th[scope=col]").forEach((heading, i) => heading.classList.toggle("chosen", i === place));
  return rows[place];
}

function showPage(page) {
  const last = Math.max(Math.ceil(view.shown.length / PAGE) - 1, 0);
  view.page = Math.min(Math.max(page, 0), last);
  const faults = pageOfFaults(), first = view.isPrinting ? 0 : view.page * PAGE;
  const rows = document.createDocumentFragment();
  for (const fault of faults) rows.append(rowOf(fault));
  byId("faults").tBodies[0].replaceChildren(rows);
  byId("faults").parentNode.scrollTop = 0;
  byId("count").textContent = faults.length === 0 ? "No fault matches." :
    `${first + 1} to ${first + faults.length} of ${view.shown.length}` +
    (view.shown.length < result.faults.length ? ` that match, among ${result.faults.length}` : "");
  byId("previous").disabled = view.page === 0;
  byId("next").disabled = view.page === last;
  showMatrix();
  markChosen();
}

function applyFilter() {
  const words = byId("filter").value.toLowerCase().split(/\s+/), status = byId("status").value;
  view.shown = view.order.filter((fault) => (!status || fault.status === status) &&
    words.every((word) => fault.words.includes(word)));
  showPage(0);
}

function limitsOf(check) {
  const limits = ["min", "max", "sigma", "abstol", "reltol"]
    .filter((key) => check[key] || (check[key] === 0 && key.startsWith("m")));
  return limits.map((key) => `${key}=${withPrefix(check[key])}`).join(" ") || "abstol=0";
}

function checkRow(fault, check) {
  const excursion = excursionOf(fault, check), at = own(fault.worst_at, check.name);
  return html("tr", {}, html("td", { title: check.expression }, check.name),
    html("td", { class: "number" }, withPrefix(own(result.nominal.checks, check.name))),
    html("td", { class: "number" }, withPrefix(own(fault.checks, check.name)) +
      (at === undefined ? "" : ` at ${withPrefix(at)}${check.axis_unit}`)),
    html("td", {}, limitsOf(check)),
    html("td", { class: excursion > 1 ? "number fails" : "number" }, percent(excursion)),
    html("td", {}, excursion > 1 ? "fails" : excursion > -Infinity ? "passes" : "no verdict"));
}

function remarksOn(fault, hasResponse) {
  return [
    fault.cause, fault.warning,
    fault.unstable && "The faulty circuit is unstable.",
    fault.same_as && `It makes the same circuit as ${fault.same_as}.`,
    fault.probability !== undefined && `It is detected in ${percent(fault.probability)} of the Monte Carlo runs.`,
    fault.estimate && "Its verdict is an estimate, as its corners were skipped.",
    fault.deciding_corner && `Shown at the corner ${fault.deciding_corner}.`,
    fault.deciding_run && `Shown in run ${fault.deciding_run}.`,
    fault.detection && "Its simulation ended at the detection.",
    !hasResponse && fault.status !== "unsimulated" && (result.responses
      ? "Its waveforms were not kept, to keep the page small; scfault sim --inject gives them."
      : "This result has no waveforms; scfault faults --responses keeps those of the checks that have any."),
  ].filter(Boolean).map((remark) => html("p", {}, remark));
}

function showResponse(fault) {
  const response = own(result.responses?.faults, fault.same_as ?? fault.id);
  const nearest = result.checks.map((check) => [excursionOf(fault, check), check])
    .sort(([a], [b]) => (a < b) - (a > b)).slice(0, MOST_CHECKS).map(([, check]) => check);
  const titles = ["Check", "Fault-free", "Faulty", "Limit", "Way to limit", "Verdict"];
  const heading = html("tr", {}, ...titles.map((title, i) =>
    html("th", { scope: "col", class: [1, 2, 4].includes(i) ? "number" : "" }, title)));
  byId("chosen").textContent = `${fault.id}: ${fault.status}`;
  byId("verdict").replaceChildren(
    html("table", {}, html("thead", {}, heading), ...nearest.map((check) => checkRow(fault, check))),
    nearest.length < result.checks.length ? html("p", {}, `These are the ${nearest.length} nearest to failing, of ${result.checks.length}.`) : "",
    ...remarksOn(fault, response), response ? legend() : "");
  const shown = response ? nearest.flatMap((check) =>
    traces.filter((trace) => trace.check === check.name).map((trace) => [trace, check])) : [];
  byId("plots").replaceChildren(...shown.slice(0, MOST_PLOTS).map(([trace, check]) =>
    plotOf(trace, check, result.responses.nominal, response)));
}

function choose(fault, takesFocus) {
  view.chosen = fault;
  const page = Math.floor(view.shown.indexOf(fault) / PAGE);
  if (page !== view.page) showPage(page);
  showResponse(fault);
  const row = markChosen();
  if (takesFocus) row.querySelector("button").focus();
}

function moveByKey(event) {
  const here = view.page * PAGE + event.target.closest("tr").sectionRowIndex, last = view.shown.length - 1;
  const there = { ArrowDown: here + 1, ArrowUp: here - 1, PageDown: here + 10, PageUp: here - 10, Home: 0, End: last }[event.key];
  if (there === undefined) return;
  event.preventDefault();
  choose(view.shown[Math.min(Math.max(there, 0), last)], true);
}

function setPrinting(isPrinting) {
  view.isPrinting = isPrinting;
  for (const details of document.querySelectorAll("details")) details.open = isPrinting;
  showPage(view.page);
}

function prepareData() {
  let offset = 0;
  for (const trace of traces) {
    trace.offset = offset;
    offset += trace.abscissae.length * (trace.envelope ? 2 : 1);
  }
  const tests = new Map(result.tests.map((test) => [test.name, Object.assign(test, { checks: [] })]));
  for (const check of result.checks) tests.get(check.test).checks.push(check);
  for (const fault of result.faults) {
    fault.excursion = result.checks.reduce((most, check) => Math.max(most, excursionOf(fault, check)), -Infinity);
    fault.words = [fault.id, fault.class, ...fault.detected_by].join(" ").toLowerCase();
  }
}

function start() {
  prepareData();
  for (const column of COLUMNS) {
    const button = html("button", { type: "button" }, column.title);
    column.heading = html("th", { scope: "col", class: column.isNumber ? "number" : "" }, button);
    button.onclick = () => {
      const now = column.heading.getAttribute("aria-sort");
      sortBy(column, now === "ascending" || (!now && column.isNumber) ? -1 : 1);
      applyFilter();
    };
    byId("faults").tHead.rows[0].append(column.heading);
  }
  // Each sort is stable, so this leaves the likeliest escapes first.
  for (const [column, sign] of [[3, -1], [2, -1], [1, 1]]) sortBy(COLUMNS[column], sign);
  byId("filter").oninput = byId("status").onchange = applyFilter;
  byId("previous").onclick = () => showPage(view.page - 1);
  byId("next").onclick = () => showPage(view.page + 1);
  byId("faults").tBodies[0].onkeydown = moveByKey;
  window.onbeforeprint = () => setPrinting(true);
  window.onafterprint = () => setPrinting(false);
  applyFilter();
  if (view.shown.length > 0) choose(view.shown[0], false);
}

start();
