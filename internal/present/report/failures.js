const byId = (id) => document.getElementById(id);
const rows = [...byId("rows").children];
const links = [...byId("links").children];
const position = new Map(rows.map((row, i) => [row, i]));
const fates = ["lost", "restored", "switched"];
const mostListed = 500;
let shown = -1;
let held = false;

function hitBy(failure) {
  const down = new Set(failure.links);
  const cut = (path) => path.some((l) => down.has(l));
  const reasons = new Map(Object.entries(failure.lost ?? {}).flatMap(([reason, lost]) => lost.map((n) => [n, data.reasons[reason]])));
  const hit = data.connections.flatMap((c, n) => {
    if (!cut(c.working)) return [];
    const fate = reasons.has(n) ? "lost" : c.backup && !cut(c.backup) ? "switched" : "restored";
    return [{ ...c, fate, why: reasons.get(n) ?? "" }];
  });
  return hit.sort((a, b) => fates.indexOf(a.fate) - fates.indexOf(b.fate) || b.traffic - a.traffic);
}

function overlay(link, kind, width) {
  const line = document.createElementNS(links[link].namespaceURI, "line");
  for (const end of ["x1", "y1", "x2", "y2"]) line.setAttribute(end, links[link].getAttribute(end));
  line.setAttribute("class", kind);
  line.setAttribute("stroke-width", width * byId("paths").dataset.width);
  return line;
}

// pathsOf draws the hit paths as wide as their traffic on each link: that of each fate within that of the next.
function pathsOf(failure, hit) {
  const all = hit.reduce((sum, c) => sum + c.traffic, 0);
  const load = new Map();
  const layers = fates.map((fate) => {
    const own = hit.filter((c) => c.fate === fate);
    for (const c of own) for (const l of c.working) load.set(l, (load.get(l) ?? 0) + c.traffic);
    return [...new Set(own.flatMap((c) => c.working))].map((l) => overlay(l, fate, 0.2 + (1.8 * load.get(l)) / all));
  });
  return [...layers.reverse().flat(), ...failure.links.map((l) => overlay(l, "down", 0.6))];
}

function rowOf(c) {
  const row = document.createElement("tr");
  for (const [text, kind] of [[c.id, ""], [c.traffic.toLocaleString("en"), "n"], [`${c.fate} ${c.why}`, c.fate]]) {
    Object.assign(row.insertCell(), { textContent: text, className: kind });
  }
  return row;
}

function show(index) {
  if (index === shown) return;
  rows[shown]?.classList.remove("at-risk");
  shown = index;
  const failure = data.failures?.[index];
  byId("network").classList.toggle("pointing", Boolean(failure));
  if (!failure) return byId("paths").replaceChildren();
  const hit = hitBy(failure);
  const counts = fates.map((fate) => `${hit.filter((c) => c.fate === fate).length} ${fate}`);
  rows[index].classList.add("at-risk");
  byId("paths").replaceChildren(...pathsOf(failure, hit));
  byId("hit").replaceChildren(...hit.slice(0, mostListed).map(rowOf));
  byId("pointed-id").textContent = rows[index].cells[1].textContent;
  byId("pointed-about").textContent = `hits ${hit.length} connection${hit.length === 1 ? "" : "s"}: ${counts.join(", ")}` +
    (hit.length > mostListed ? `; the first ${mostListed} follow` : "");
}

const indexAt = (element) => position.get(element.closest("#rows tr")) ?? Number(element.dataset.row ?? -1);

for (const kind of ["pointerover", "focusin"]) {
  document.addEventListener(kind, (event) => {
    if (!held) show(indexAt(event.target));
  });
}

document.addEventListener("click", (event) => {
  const index = indexAt(event.target);
  held = index >= 0 && !(held && index === shown);
  show(index);
});

byId("filter").addEventListener("input", (event) => {
  const wanted = event.target.value.toLowerCase();
  for (const row of rows) row.hidden = !row.cells[1].textContent.toLowerCase().includes(wanted);
});
