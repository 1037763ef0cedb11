// The header's account of what is saved.

import { ask } from "./api.js";
import { byId, counted, element } from "./dom.js";

let timer;

export async function showStatus() {
  clearTimeout(timer);
  const status = await ask("status").catch(() => null);
  if (!status) return;
  const saved = status.corrections ? `${counted(status.corrections, "correction")} saved` : "";
  byId("status").textContent = saved + (status.unwritten > 1 ? `, rewriting ${status.unwritten} pages` : "");
  byId("undo").disabled = !status.corrections;
  byId("problems").hidden = !status.problems.length;
  byId("problems").replaceChildren(
    ...status.problems.slice(0, 3).map((problem) => element("p", {}, `Saved in the journal only: ${problem}`)),
  );
  if (status.unwritten) timer = setTimeout(showStatus, 700);
}
