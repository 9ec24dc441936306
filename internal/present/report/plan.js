"use strict";
const byId = (id) => document.getElementById(id);
const among = (id, positions) => positions.split(" ").map((i) => byId(id).children[i]);
const blocks = [...byId("blocks").children];
const rows = [...byId("rows").children];
const position = new Map([...blocks.entries(), ...rows.entries()].map(([i, element]) => [element, i]));
const tip = byId("tip");
let lit = [];

// mark lights the block, links and row of one path, in the way of a working path or of a backup.
function mark(index) {
  const block = blocks[index];
  const way = block.classList.contains("backup") ? "lit-backup" : "lit";
  const elements = [...among("links", block.dataset.links), ...among("link-names", block.dataset.lanes), ...rows.slice(index, index + 1)];
  byId(way).setAttribute("d", block.getAttribute("d"));
  for (const element of elements) element.classList.add(way);
  lit.push(...elements);
}

function light(index) {
  for (const element of lit) element.classList.remove("lit", "lit-backup", "at-risk");
  for (const id of ["lit", "lit-backup"]) byId(id).setAttribute("d", "");
  lit = [];
  const block = blocks[index];
  byId("spectrum").classList.toggle("pointing", Boolean(block));
  if (!block) return;
  const pair = block.dataset.partner ? [index, Number(block.dataset.partner)] : [index];
  pair.forEach(mark);
  byId("pointed-id").textContent = block.dataset.id;
  byId("pointed-about").textContent = pair.map((i) => blocks[i].dataset.about).join("; ");
}

function lightRisk(row) {
  lit = [row, ...among("links", row.dataset.links)];
  for (const element of lit) element.classList.add("at-risk");
  byId("pointed-id").textContent = row.cells[0].textContent;
  byId("pointed-about").textContent = "lies on " + row.cells[1].textContent;
}

document.addEventListener("pointerover", (event) => {
  const index = position.get(event.target.closest("#blocks path, #rows tr"));
  light(index);
  const risk = event.target.closest("#risks tr");
  if (risk) lightRisk(risk);
  tip.hidden = blocks[index] !== event.target;
  if (!tip.hidden) tip.textContent = event.target.dataset.id;
});

document.addEventListener("pointermove", (event) => {
  tip.style.left = event.clientX + 14 + "px";
  tip.style.top = event.clientY + 14 + "px";
});

byId("zoom").addEventListener("input", (event) => {
  byId("canvas").style.width = 100 * event.target.value + "%";
});

byId("filter").addEventListener("input", (event) => {
  const wanted = event.target.value.toLowerCase();
  for (const row of [...rows, ...document.querySelectorAll("#blocked tr, #risks tr")]) {
    row.hidden = ![...row.cells].some((cell) => cell.textContent.toLowerCase().includes(wanted));
  }
});
