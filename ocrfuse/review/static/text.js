// The page's text, a printed line to a line and a table as a table, with its words shaded by confidence.

import { byId, element } from "./dom.js";
import { blockName, shade } from "./words.js";

const pane = byId("text");
let spans = [];
let sections = [];
let stops = []; // in reading order: each word's `index`, and the `box` of each empty cell or unread line

function wordSpan(word) {
  const parts = word.spans.map(([text, styles]) =>
    styles.length ? element("i", { className: styles.join(" ") }, text) : text,
  );
  return element("span", { className: shade(word) }, ...parts);
}

export function drawText(page, onPick) {
  [spans, stops] = [page.words.map(wordSpan), []];
  const grouped = (key) => Map.groupBy(spans.keys(), (index) => page.words[index][key]);
  const [byLine, byBlock] = [grouped("line"), grouped("block")];
  const stop = (node, place) => {
    stops.push({ node, ...place });
    node.onclick = () => onPick(place);
    return node;
  };

  sections = page.blocks.map(({ box, content, role, rows }, block) => {
    const line = (number) =>
      element("div", { dir: "auto" }, ...byLine.get(number).flatMap((index) => [stop(spans[index], { block, index }), " "]));
    const cell = ({ rows: rowSpan, columns: colSpan, header, lines, box }) => {
      const node = element(header ? "th" : "td", { rowSpan, colSpan }, ...lines.map(line));
      if (lines.length || !box) return node;
      return stop(Object.assign(node, { className: "blank", title: "An empty cell: click to type in it" }), { block, box });
    };
    const contents = () => {
      if (rows) return [element("table", { dir: "auto" }, ...rows.map((row) => element("tr", {}, ...row.map(cell))))];
      if (content === "unread") return [stop(element("p", { className: "unread" }, "Unread line: click to type it"), { block, box })];
      if (content === "picture") return [element("p", { className: "picture" }, blockName(page.blocks[block]))];
      return [...new Set((byBlock.get(block) ?? []).map((index) => page.words[index].line))].map(line);
    };
    const section = element("section", { onclick: () => onPick({ block }) }, ...contents());
    Object.assign(section.dataset, { role, label: `${block + 1}  ${blockName(page.blocks[block])}` });
    return section;
  });
  pane.lang = page.language;
  pane.replaceChildren(...sections);
}

function mark(nodes) {
  for (const node of pane.querySelectorAll(".selected")) node.classList.remove("selected");
  for (const node of nodes) node.classList.add("selected");
  nodes[0]?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

const isAt = (stop, { start, end, box }) => (end > start ? stop.index === start : stop.box && `${stop.box}` === `${box}`);

export function markText(selection) {
  const { start, end } = selection;
  mark(end > start ? spans.slice(start, end) : stops.filter((stop) => isAt(stop, selection)).map((stop) => stop.node));
}

export const markBlock = (block) => mark(sections.slice(block, block + 1));

export const stopAt = (selection) => stops.find((stop) => isAt(stop, selection));
export const firstStopIn = (block) => stops.find((stop) => stop.block >= block) ?? stops.at(-1);
export const stopBeside = (selection, direction) =>
  stops[Math.min(Math.max(stops.indexOf(stopAt(selection)) + direction, 0), stops.length - 1)];
