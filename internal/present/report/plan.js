"use strict";
const byId = (id) => document.getElementById(id);
const blocks = [...byId("blocks").children];
const rows = [...byId("rows").children];
const position = new Map([...blocks.entries(), ...rows.entries()].map(([i, element]) => [element, i]));
const tip = byId("tip");
let lit = [];

function light(index) {
  for (const element of lit) element.classList.remove("lit");
  lit = [];
  const block = blocks[index];
  byId("spectrum").classList.toggle("pointing", Boolean(block));
  byId("lit").setAttribute("d", block ? block.getAttribute("d") : "");
  if (!block) return;
  for (const link of block.dataset.links.split(" ")) {
    lit.push(byId("links").children[link], byId("link-names").children[link]);
  }
  if (rows[index]) lit.push(rows[index]);
  for (const element of lit) element.classList.add("lit");
  byId("pointed-id").textContent = block.dataset.id;
  byId("pointed-about").textContent = block.dataset.about;
}

document.addEventListener("pointerover", (event) => {
  const index = position.get(event.target.closest("#blocks path, #rows tr"));
  light(index);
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
  for (const row of rows) {
    row.hidden = ![...row.cells].some((cell) => cell.textContent.toLowerCase().includes(wanted));
  }
});
