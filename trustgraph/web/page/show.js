// Puts results on the page. Users' text is only ever set as text.

export const byId = (id) => document.getElementById(id);

export function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

// The labels that came with the results so far, by name.
export const labels = new Map();
// Beside its label, a key is shown by its id.
const keyId = (name) => name.replace(/^[0-9a-f]{24}([0-9a-f]{16})$|^([0-9a-f]{16})[0-9a-f]{48}$/i, "$1$2");
const shown = (name) => (labels.has(name) ? `${labels.get(name)} [${keyId(name)}]` : name);

export function learnLabels(result) {
  for (const [name, label] of Object.entries(result.labels)) labels.set(name, label);
}

export function say(text, isError = false) {
  byId("sentence").textContent = text;
  byId("sentence").classList.toggle("error", isError);
  delete byId("sentence").dataset.verdict;
}

// The sentence ends with its warnings, which each get a line.
function showSentence({ sentence, warnings, verdict }) {
  say(sentence.slice(0, sentence.length - warnings.map((each) => ` ${each}`).join("").length));
  byId("sentence").append(...warnings.map((each) => element("span", ` ${each}`)));
  if (verdict) byId("sentence").dataset.verdict = verdict;
}

function showWitnesses(rows) {
  const table = element("table", "");
  for (const [place, cells] of rows.entries()) {
    table.insertRow().append(...cells.map((text) => element(place ? "td" : "th", text)));
  }
  byId("witnesses").replaceChildren(...(rows.length ? [table] : []));
}

export function showView(view, avoid) {
  learnLabels(view);
  showSentence(view);
  showWitnesses(view.witnesses);
  const svg = new DOMParser().parseFromString(view.svg, "image/svg+xml").documentElement;
  svg.setAttribute("role", "group");
  svg.setAttribute("aria-label", "The links");
  for (const title of svg.querySelectorAll("title")) title.remove();
  for (const [id, name] of Object.entries(view.people)) {
    const node = svg.querySelector(`#${id}`);
    for (const [key, value] of Object.entries({ role: "button", tabindex: 0, "aria-label": `Avoid ${shown(name)}` })) {
      node.setAttribute(key, value);
    }
    node.addEventListener("click", () => avoid(name));
    node.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      avoid(name);
    });
  }
  byId("picture").replaceChildren(svg);
  // A wide picture scrolls, rather than shrink until it cannot be read.
  svg.style.minWidth = `${0.8 * svg.viewBox.baseVal.width}px`;
  byId("notes").replaceChildren(...view.notes.map((note) => element("p", note)));
  Object.assign(byId("save"), { disabled: !view.found, textContent: "Save" });
  byId("hint").hidden = !Object.keys(view.people).length;
  byId("browser").hidden = byId("unsaved").hidden = true;
  byId("result").hidden = false;
  byId("wide").hidden = byId("picture").scrollWidth <= byId("picture").clientWidth;
}

export function showAvoided(names, allow) {
  const items = names.map((name) => {
    const [item, button] = [element("li", ""), element("button", `Stop avoiding ${shown(name)}`)];
    button.type = "button";
    button.addEventListener("click", () => allow(name));
    item.append(button);
    return item;
  });
  byId("avoided").replaceChildren(...items);
}

const FAILURES = { no_path: "no path", infeasible: "none feasible", not_found: "found none, but proves nothing", timeout: "out of time" };

export function showComparison(results, status) {
  const rows = results.map((each) => {
    const path = each.nodes ? each.nodes.map(shown).join(" > ") + (each.feasible ? "" : " (not feasible)") : FAILURES[each.status];
    const row = element("tr", "");
    const cells = [each.algo, path, each.utility?.toFixed(3), each.gap?.toFixed(3), each.solve_ms.toFixed(1)];
    row.append(...cells.map((text) => element("td", text ?? "")));
    return row;
  });
  document.querySelector("#compare tbody").replaceChildren(...rows);
  byId("compare-status").textContent = status;
}
