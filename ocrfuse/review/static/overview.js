// The documents and their pages, worst first, against the target rate.

import { byId, counted, element, number, percent } from "./dom.js";
import { enqueue } from "./actions.js";

const FIRST_ROWS = 12;
const SCALE_FROM = 0.8;

const rank = (item) => (item.failed ? -1 : (item.accuracy ?? 2));
export const worstFirst = (items) => items.toSorted((a, b) => rank(a) - rank(b));
const errorsIn = (item) => item.words * (1 - (item.accuracy ?? 1));
const sum = (items, value) => items.reduce((total, item) => total + value(item), 0);

function pooled(pages) {
  const words = sum(pages, (page) => page.words);
  const accuracy = words ? 1 - sum(pages, errorsIn) / words : null;
  return { words, accuracy, corrections: sum(pages, (page) => page.corrections) };
}

function gauge(accuracy, target) {
  const along = (rate) => `${(100 * Math.max(rate - SCALE_FROM, 0.002)) / (1 - SCALE_FROM)}%`;
  const fill = element("i", { className: accuracy >= target ? "met" : accuracy < target - 0.05 ? "far" : "near" });
  const mark = element("b");
  fill.style.width = accuracy === null ? 0 : along(accuracy);
  mark.style.left = along(target);
  const title = `The scale starts at ${percent(SCALE_FROM)}; the mark is the target`;
  return element("span", { className: "gauge", title }, fill, mark);
}

function row(tag, properties, name, item, target) {
  const cell = (text) => element("span", { className: "figure" }, text);
  return element(
    tag,
    { className: "row", ...properties },
    name,
    gauge(item.accuracy, target),
    cell(item.failed ? "failed" : percent(item.accuracy)),
    cell(number(item.words)),
    cell(number(errorsIn(item))),
    cell(item.corrections ? number(item.corrections) : ""),
  );
}

function documentCard(doc, target) {
  const pageRow = (page) => {
    const name = element("span", { className: "name" }, page.name);
    return page.failed ? row("div", {}, name, page, target) : row("a", { href: `#page/${page.number}` }, name, page, target);
  };
  const pages = worstFirst(doc.pages);
  const title = element(
    "span",
    { className: "name" },
    element("strong", {}, doc.name),
    element("a", { href: `#queue/${pages[0].number}` }, `Review ${counted(pages.length, "page")}`),
  );
  const more = element("button", { className: "more" }, `Show ${counted(pages.length - FIRST_ROWS, "better page")}`);
  more.onclick = () => more.replaceWith(...pages.slice(FIRST_ROWS).map(pageRow));
  return element(
    "section",
    { className: "card" },
    row("div", { className: "row total" }, title, doc, target),
    ...pages.slice(0, FIRST_ROWS).map(pageRow),
    pages.length > FIRST_ROWS && more,
  );
}

function unplacedCard(edits, undo) {
  const what = (edit) => (edit.block ? edit.summary : `“${edit.was}” → “${edit.text}”`);
  const item = (edit) =>
    element(
      "li",
      {},
      element("span", {}, `${edit.page}: ${what(edit)} at ${edit.box.slice(0, 2).map(Math.round).join(", ")}`),
      element("button", { onclick: () => enqueue(() => undo(edit.id)) }, "Withdraw"),
    );
  return element(
    "section",
    { className: "card unplaced" },
    element("strong", {}, `${counted(edits.length, "correction")} found no place in this run's pages`),
    element("ul", {}, ...edits.map(item)),
  );
}

function summary(run) {
  const all = pooled(run.pages);
  const below = run.pages.filter((page) => rank(page) < run.target).length;
  const fact = (value, label) => element("div", {}, element("b", {}, value), label);
  return element(
    "section",
    { className: "summary" },
    element("h1", {}, run.name),
    fact(percent(all.accuracy), `estimated, for a target of ${percent(run.target)}`),
    fact(`${number(below)} of ${number(run.pages.length)}`, "pages below the target"),
    fact(number(Math.max(errorsIn(all) - all.words * (1 - run.target), 0)), "words to correct to reach it"),
    element("a", { className: "primary", href: "#queue" }, "Review doubtful words"),
  );
}

export function showOverview(run, undo) {
  const documents = [...Map.groupBy(run.pages, (page) => page.document)].map(([name, pages]) => ({
    name,
    pages,
    ...pooled(pages),
  }));
  const heads = ["Worst first", "", "Accuracy", "Words", "Likely errors", "Corrections"];
  byId("overview").replaceChildren(
    summary(run),
    run.unplaced.length ? unplacedCard(run.unplaced, undo) : "",
    element("div", { className: "row heads" }, ...heads.map((head, n) => element("span", { className: n ? "figure" : "" }, head))),
    ...worstFirst(documents).map((doc) => documentCard(doc, run.target)),
  );
}
