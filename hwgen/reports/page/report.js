"use strict";
const table = document.getElementById("students");
const body = table.tBodies[0];
const rows = [...body.rows];
const packs = document.querySelectorAll('script[type="application/gzip"]');
const figures = document.querySelectorAll('script[type="application/x-figures"]');
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const searchable = rows.map((row) => folded([...row.cells].map((cell) => cell.textContent).join(" ")));

function unpack(script) {
  const bytes = Uint8Array.from(atob(script.textContent), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// Whatever a student typed is only ever set as text.
function add(parent, tag, text = "", className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

function closeAll() {
  body.querySelectorAll(".opened").forEach((row) => row.remove());
  body.querySelectorAll("[aria-expanded]").forEach((row) => row.removeAttribute("aria-expanded"));
}

async function toggle(row) {
  const problems = (await unpack(packs[row.dataset.pack]))[row.dataset.id];
  const drawings = await unpack(figures[rows.indexOf(row)]);
  const wasOpen = row.hasAttribute("aria-expanded");
  closeAll();
  if (wasOpen) return;
  const opened = Object.assign(document.createElement("tr"), { className: "opened" });
  const cell = Object.assign(add(opened, "td"), { colSpan: 4 });
  for (const [index, problem] of problems.entries()) {
    cell.append(new DOMParser().parseFromString(drawings[index], "image/svg+xml").documentElement);
    add(cell, "p", problem.data, "quiet");
    const marks = add(cell, "table");
    const head = add(add(marks, "thead"), "tr");
    ["Part", "Typed", "Key", "Mark", "Feedback"].forEach((text) => add(head, "th", text));
    for (const [label, key, typed, score, verdict, feedback] of problem.rows) {
      const line = add(marks, "tr");
      [label, typed, key].forEach((text) => add(line, "td", text));
      add(line, "td", `${score} ${verdict}`, verdict);
      add(line, "td", feedback);
    }
  }
  row.setAttribute("aria-expanded", "true");
  row.after(opened);
}

body.addEventListener("click", (event) => {
  const row = event.target.closest("tr[data-id]");
  if (row) toggle(row);
});
body.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.dataset.id !== undefined) toggle(event.target);
});

document.getElementById("search").addEventListener("input", (event) => {
  const words = folded(event.target.value).split(/\s+/);
  closeAll();
  rows.forEach((row, index) => (row.hidden = !words.every((word) => searchable[index].includes(word))));
});

const collator = new Intl.Collator(undefined, { numeric: true });
table.tHead.addEventListener("click", (event) => {
  const heading = event.target.closest("th");
  if (!heading) return;
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const numeric = "numeric" in heading.firstChild.dataset;
  const compare = numeric ? (a, b) => parseFloat(a || -1) - parseFloat(b || -1) : collator.compare;
  const keyed = rows.map((row) => [row.cells[heading.cellIndex].textContent.trim(), row]);
  table.tHead.querySelectorAll("th").forEach((each) => each.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  closeAll();
  body.replaceChildren(...keyed.sort((a, b) => direction * compare(a[0], b[0])).map(([, row]) => row));
});

addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((each) => (each.open = true)));
