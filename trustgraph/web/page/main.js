// The form holds the question, the address mirrors it, and every change asks again.

import { call, delayed, latest } from "./api.js";
import { byId, labels, learnLabels, say, showAvoided, showComparison, showView } from "./show.js";

const form = byId("question");
const fields = form.elements;
const COMMON = ["network", "source", "target"];
const OWN = { ask: [], query: ["max_hops", "min_trust", "min_intimacy", "min_role"], explain: ["max_hops", "metric", "top"] };
const UPRIGHT = matchMedia("(max-width: 30rem)").matches;
const RETRY_MILLISECONDS = 2000;
let avoided = [];
let networks = [];
let shown = null;

function question() {
  const parameters = new URLSearchParams([...COMMON, ...OWN[fields.show.value]].map((name) => [name, fields[name].value]));
  if (fields.topic.value) parameters.set("topic", fields.topic.value);
  for (const name of avoided) parameters.append("avoid", name);
  return parameters;
}

function fail(error) {
  byId("result").hidden = true;
  byId("sign-in").hidden = error.status !== 401;
  if (error.status !== 401) return say(error.message, true);
  say(sessionStorage.token ? "That token is wrong." : "Sign in first.", true);
  byId("token").focus();
}

function refreshForm() {
  for (const span of form.querySelectorAll(".value")) span.textContent = span.nextElementSibling.value;
  for (const part of document.querySelectorAll("[data-for]")) part.hidden = !part.dataset.for.split(" ").includes(fields.show.value);
  showAvoided(avoided, (name) => {
    avoided = avoided.filter((each) => each !== name);
    form.querySelector(":scope > button").focus();
    ask();
  });
}

// The moves of one slider are one step in the history.
const ask = latest(async (isLatest, { slider, remember = true } = {}) => {
  refreshForm();
  if (!fields.source.value || !fields.target.value) return;
  const [route, parameters] = [fields.show.value, question()];
  const address = `?${parameters}&show=${route}`;
  const isStep = remember && !(slider && slider === history.state?.slider);
  if (address !== location.search) history[isStep ? "pushState" : "replaceState"]({ slider }, "", address);
  document.querySelector("main").ariaBusy = true;
  try {
    const view = await call(`view/${route}`, UPRIGHT && route !== "explain" ? `${parameters}&upright=true` : parameters);
    if (!isLatest()) return;
    shown = { route, parameters, svg: view.svg };
    showView(view, avoid);
    compare();
  } catch (error) {
    if (isLatest()) fail(error);
  } finally {
    if (isLatest()) document.querySelector("main").ariaBusy = false;
  }
});

function avoid(name) {
  avoided = [...new Set([...avoided, name])];
  ask();
  // The person leaves the picture, so the focus goes to the way back.
  byId("avoided").lastChild.firstChild.focus({ preventScroll: true });
}

const compare = latest(async (isLatest) => {
  if (!byId("compare").open || shown.route !== "query") return;
  showComparison([], "Comparing. The first time, the algorithms are compiled, which can take a minute.");
  const [results, status] = await call("compare", shown.parameters).then(
    (found) => {
      learnLabels(found);
      return [found.results, "The gap is how far a path's utility is below the proved optimum."];
    },
    (error) => [[], error.message],
  );
  if (isLatest()) showComparison(results, status);
});

async function save() {
  // A name may have been typed, or the network edited, since the answer was drawn. Only what was seen is saved.
  const seen = shown;
  askSoon.cancel();
  await ask();
  const saving = shown;
  if (saving === seen) return;
  if (saving.svg !== seen.svg) return (byId("unsaved").hidden = false);
  const body = { ...Object.fromEntries(saving.parameters), avoid: saving.parameters.getAll("avoid") };
  const result = await call(saving.route, undefined, body);
  if (result.warnings.some((warning) => warning.kind === "not_saved")) {
    if (saving === shown) byId("save").textContent = "Not saved: the database is read-only";
    return;
  }
  const saved = await call(`paths/${result.saved_as ?? result.paths[0].saved_as}`);
  if (saving !== shown) return;
  byId("save").textContent = `Saved as ${saved.path_id}`;
  Object.assign(byId("browser"), { href: saved.browser, hidden: !saved.browser });
}

const complete = latest(async (isLatest, input) => {
  const parameters = new URLSearchParams({ network: fields.network.value, text: input.value });
  const names = await call("view/names", parameters).catch(() => []);
  if (isLatest()) input.list.replaceChildren(...names.map((each) => new Option(each.shown, each.name)));
});

function enterNetwork() {
  const { try_pair: pair = [], topics = [] } = networks.find((each) => each.network === fields.network.value) ?? {};
  fields.topic.replaceChildren(new Option("all, combined", ""), ...topics.map((topic) => new Option(topic, topic)));
  byId("topic").hidden = !topics.length;
  [fields.source.value = "", fields.target.value = ""] = pair;
  avoided = [];
  labels.clear();
}

async function readAddress() {
  const given = new URLSearchParams(location.search);
  if (!given.has("network") && given.has("source") && given.has("target")) {
    // The service knows which network holds both. If none does, asking will say so.
    const names = new URLSearchParams(["source", "target"].map((end) => ["names", given.get(end)]));
    await call("check", names).then((found) => given.set("network", found.network), () => {});
  }
  form.reset();
  // Until now, what was typed there would have been overwritten.
  fields.source.disabled = fields.target.disabled = false;
  if (given.has("network")) fields.network.value = given.get("network");
  if (!fields.network.value) return fail(new Error(`There is no network "${given.get("network")}". Pick another.`));
  enterNetwork();
  // The service says best what is wrong with a metric or topic that the menu lacks.
  for (const name of ["metric", "topic"]) {
    const value = given.get(name);
    if (value && ![...fields[name].options].some((each) => each.value === value)) fields[name].add(new Option(value));
  }
  if (given.get("topic")) byId("topic").hidden = false;
  for (const name of [...COMMON, ...OWN.query, ...OWN.explain, "topic", "show"]) {
    if (given.has(name)) fields[name].value = given.get(name);
  }
  // An address that sets a path's options means that view, whether or not it says so.
  if (!given.has("show") && OWN.query.some((name) => given.has(name))) fields.show.value = "query";
  avoided = given.getAll("avoid");
  ask({ remember: false });
}

async function listNetworks() {
  networks = await call("networks");
  const listed = [...fields.network.options].map((each) => each.value);
  for (const { network } of networks) if (!listed.includes(network)) fields.network.add(new Option(network, network));
}

// Tries until there is a network to show, or a token is needed.
async function start() {
  refreshForm();
  try {
    await listNetworks();
    byId("sign-in").hidden = true;
    if (networks.length) return await readAddress();
    say("No network is loaded yet. Run “trustgraph load example”.");
  } catch (error) {
    fail(error);
    if (error.status === 401) return;
  }
  setTimeout(start, RETRY_MILLISECONDS);
}

const [askSoon, completeSoon] = [delayed(ask, 200), delayed(complete, 120)];
form.addEventListener("input", ({ target }) => {
  refreshForm();
  if (target.list) return completeSoon(target);
  if (target === fields.network) enterNetwork();
  askSoon({ slider: target.type === "range" && target.name });
});
form.addEventListener("change", ({ target }) => {
  if (!target.list) return;
  avoided = avoided.filter((name) => name !== target.value);
  askSoon();
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  askSoon();
  // On a phone the answer is below the form.
  if (byId("sentence").offsetTop > form.offsetTop + form.offsetHeight) byId("sentence").scrollIntoView();
});
byId("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.token = byId("token").value.trim();
  start().then(() => networks.length && fields.source.focus());
});
byId("compare").addEventListener("toggle", compare);
byId("save").addEventListener("click", () => save().catch((error) => say(error.message, true)));
addEventListener("popstate", readAddress);
// A network may have been loaded while the user was in another window.
addEventListener("focus", () => listNetworks().catch(() => {}));
start();
