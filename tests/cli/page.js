// What a user does with a report, for page.sh. It goes only by what is in the document.
const all = (selector) => [...document.querySelectorAll(selector)];
const one = (selector) => document.querySelector(selector);
const rows = () => all("#faults tbody tr").map((row) => [...row.cells].map((cell) => cell.textContent));

function expect(actual, wanted) {
  if (actual !== wanted) throw new Error(`${actual} is not ${wanted}`);
}

function enter(selector, value, event) {
  one(selector).value = value;
  one(selector).dispatchEvent(new Event(event));
}

function press(key) {
  document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
}

function biquad() {
  expect(one("header p").textContent.slice(0, 21), "Fault coverage: 77.8%");
  expect(all("svg > title").some((title) => title.textContent === "Coverage against threshold"), true);
  enter("#status", "undetected", "change");
  expect(rows().length, 32);
  expect(all("#matrix td.hit").length, 0);
  enter("#status", "", "change");
  enter("#filter", "CAPACITOR ca_p", "input");
  expect(rows().length, 4);
  expect(all("#matrix td").filter((cell) => cell.textContent === "\u25a0").length, 8);
  all("#faults th button")[0].click();
  expect(rows().map((row) => row[0]).join(), "Ca_p:open,Ca_p:scale=0.5,Ca_p:scale=2,Ca_p:short");
  all("#faults th button")[0].click();
  expect(rows()[0][0], "Ca_p:short");
  expect(one("#faults th").getAttribute("aria-sort"), "descending");

  one("#faults td button[tabindex='0']").focus();
  press("ArrowDown");
  expect(one("#chosen").textContent, "Ca_p:scale=2: detected");
  expect(document.activeElement.textContent, "Ca_p:scale=2");
  // The faulty curve leaves the limits in some plot, and the fault-free one in none.
  const leaves = (name) => all("#plots svg").some((plot) => {
    const top = Math.min(...[...plot.querySelectorAll(".limits[d^=M]")].map((line) => line.getBBox().y));
    return plot.querySelector(`.${name}`).getBBox().y < top;
  });
  expect(leaves("faulty"), true);
  expect(leaves("fault-free"), false);

  enter("#filter", "", "input");
  expect(rows().length, 100);
  window.dispatchEvent(new Event("beforeprint"));
  expect(rows().length, 144);
  expect(all("#matrix th[scope=col]").length, 144);
}

function names() {
  expect(document.title, "</title><\/script><img id=evil>&lt <\!--");
  expect(all("img, b, i").length, 0);
  expect(rows().length, 4);
  enter("#filter", "<\/script>:open", "input");
  one("#faults tbody tr").click();
  expect(one("#chosen").textContent, "R<b>1<\/script>:open: detected");
  expect(one("figcaption").textContent.endsWith(": v(<i>&lt)"), true);
  expect(all("img, b, i").length, 0);
}

function many() {
  expect(one("#count").textContent, "1 to 100 of 10000");
  expect(all("body *").length < 5000, true);
  one("#faults td button[tabindex='0']").focus();
  press("End");
  expect(one("#count").textContent, "9901 to 10000 of 10000");
  expect(one("#plots .faulty").getBBox().height > 50, true);
}

function tell(use) {
  try {
    use();
    document.body.dataset.verdict = "passed";
  } catch (error) {
    document.body.dataset.verdict = error.stack.replace(/\s+/g, " ");
  }
}
