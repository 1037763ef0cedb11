// The list of a run's glyph classes.

import { ask } from "./api.js";
import { byId, counted, element, number } from "./dom.js";
import { showMembers } from "./members.js";
import { thumbnailGrid } from "./thumbnails.js";

const list = byId("class-list");
const ORDERS = {
  "Most suspects": (a, b) => b.suspects - a.suspects || b.size - a.size,
  Largest: (a, b) => b.size - a.size,
  Unlabelled: (a, b) => Boolean(a.label) - Boolean(b.label) || b.size - a.size,
};
const picker = (label, names) =>
  element("select", { ariaLabel: label, onchange: drawList }, ...names.map((name) => element("option", { value: name }, name)));
const order = picker("Order", Object.keys(ORDERS));
let book, classes, drawn, current;

const listed = () => classes.filter((found) => found.document === book.value).sort(ORDERS[order.value]);

function markCurrent() {
  for (const link of list.querySelectorAll("a")) link.ariaCurrent = String(link.hash === `#classes/${current}`);
}

function drawList() {
  const tile = (found, canvas) =>
    element(
      "a",
      { className: "tile", href: `#classes/${found.number}`, title: `${counted(found.size, "glyph")}, ${counted(found.suspects, "suspect")}` },
      canvas,
      element("span", {}, element("b", {}, found.label ?? "∅"), element("small", {}, number(found.size))),
      found.suspects > 0 && element("i", {}, number(found.suspects)),
    );
  list.replaceChildren(element("div", { className: "toolbar" }, book, order), thumbnailGrid(listed(), tile));
  markCurrent();
}

export async function showClasses(chosen) {
  ({ classes } = await ask("classes"));
  if (!classes.length) {
    const advice = ["End the review, run ", element("code", {}, "ocrfuse glyphs OUT"), " and open it again."];
    list.hidden = true;
    return byId("members").replaceChildren(
      element("div", { className: "empty" }, element("h2", {}, "This run has no glyph classes yet"), ...advice),
    );
  }
  if (!book) {
    book = picker("Document", [...new Set(classes.map((found) => found.document))]);
    book.value = (classes[chosen] ?? classes[0]).document;
  }
  current = chosen ?? listed()[0].number;
  // The list keeps its place and its pictures while nothing in it changes.
  if (drawn !== (drawn = JSON.stringify(classes))) drawList();
  markCurrent();
  return showMembers(current, () => showClasses(current));
}
