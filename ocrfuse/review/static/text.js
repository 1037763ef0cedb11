// The page's text, a printed line to a line, with its words shaded by confidence.

import { byId, element } from "./dom.js";
import { shade } from "./words.js";

const pane = byId("text");
let spans = [];

export function drawText(page, onWord) {
  spans = page.words.map((word, index) =>
    element("span", { className: shade(word), onclick: () => onWord(index) }, word.text),
  );
  const grouped = (indices, key) => [...Map.groupBy(indices, (index) => page.words[index][key]).values()];
  const line = (indices) => element("div", { dir: "auto" }, ...indices.flatMap((index) => [spans[index], " "]));
  const block = (indices) => element("section", {}, ...grouped(indices, "line").map(line));
  pane.lang = page.language;
  pane.replaceChildren(...grouped(spans.keys(), "block").map(block));
}

export function markText(start, end) {
  for (const span of pane.querySelectorAll(".selected")) span.classList.remove("selected");
  for (const span of spans.slice(start, end)) span.classList.add("selected");
  if (end > start) spans[start].scrollIntoView({ block: "nearest", inline: "nearest" });
}
