// Chooses the view from the address, and handles what all views share.

import { ask } from "./api.js";
import { showClasses } from "./classes.js";
import { byId, counted, toast } from "./dom.js";
import { showOverview } from "./overview.js";
import { showPage, showQueue, showUndone } from "./page.js";
import { showStatus } from "./status.js";
import { enqueue } from "./actions.js";

const VIEWS = { "": "overview", queue: "page", page: "page", classes: "classes" };

async function route() {
  const [place, argument] = location.hash.slice(1).split("/");
  const view = VIEWS[place] ?? "overview";
  const chosen = argument ? Number(argument) : null;
  for (const main of document.querySelectorAll("main")) main.hidden = main.id !== view;
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = String(link.dataset.view === view);
  showStatus();
  if (view === "classes") return showClasses(chosen);
  const run = await ask("run");
  document.title = `${run.name} · ocrfuse review`;
  if (view === "overview") return showOverview(run, undo);
  return place === "queue" ? showQueue(run, chosen) : showPage(run, chosen ?? 0);
}

// Undoes one edit, or with no id the last action.
async function undo(id = null) {
  const { count, first, page } = await ask("undo", { id });
  if (!count) return toast("Nothing to undo");
  const words = first.was === first.text ? `accepting “${first.was}”` : `“${first.was}” → “${first.text}”`;
  const change = first.block ? first.summary : words;
  toast(`Undid ${change}${count > 1 ? ` and ${counted(count - 1, "other")}` : ""}`);
  showStatus();
  return byId("page").hidden || page === null ? route() : showUndone(page, first);
}

async function finish() {
  toast("Writing…");
  const { problems } = await ask("finish", {});
  showStatus();
  if (problems.length) throw new Error(problems[0]);
  toast("Every file is up to date. Checked lines are in truth/.");
}

addEventListener("hashchange", () => enqueue(route));
addEventListener("keydown", (event) => {
  if (event.defaultPrevented || !(event.ctrlKey || event.metaKey) || event.key !== "z") return;
  event.preventDefault();
  enqueue(undo);
});
byId("undo").onclick = () => enqueue(undo);
byId("finish").onclick = () => enqueue(finish);
enqueue(route);
