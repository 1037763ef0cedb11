// The scan with its marks: the wheel zooms, a drag pans, and a drag with Shift draws a box.

import { ask } from "./api.js";
import { byId, shape } from "./dom.js";
import { blockName, shade, union } from "./words.js";

const [viewport, paper, picture, marks] = ["viewport", "paper", "scan", "marks"].map(byId);
const cursor = shape("rect", { class: "cursor", rx: 3 });
const DRAG_FROM = 4;
const SAME_SHAPE = 0.03; // by how much the scan's proportions may differ from the page's
let page = null;
let view = { x: 0, y: 0, zoom: 1 };

const frame = ([left, top, right, bottom], margin = 0) => ({
  x: left - margin,
  y: top - margin,
  width: right - left + 2 * margin,
  height: bottom - top + 2 * margin,
});

function place(next) {
  view = next;
  paper.style.transform = `translate(${view.x}px, ${view.y}px)`;
  paper.style.width = `${page.width * view.zoom}px`;
  paper.style.height = `${page.height * view.zoom}px`;
}

function fit(whole) {
  const { clientWidth: width, clientHeight: height } = viewport;
  const zoom = Math.min((width - 32) / page.width, whole ? (height - 32) / page.height : Infinity);
  place({ zoom, x: (width - page.width * zoom) / 2, y: 16 });
}

function zoomBy(factor, x = viewport.clientWidth / 2, y = viewport.clientHeight / 2) {
  const zoom = Math.min(Math.max(view.zoom * factor, 200 / page.height), 8);
  const ratio = zoom / view.zoom;
  place({ zoom, x: x - (x - view.x) * ratio, y: y - (y - view.y) * ratio });
}

function blockMarks() {
  const size = page.width / 55;
  const area = ({ box }) => (box[2] - box[0]) * (box[3] - box[1]);
  const points = page.blocks.map(({ box }) => `${(box[0] + box[2]) / 2},${(box[1] + box[3]) / 2}`);
  const labels = page.blocks.map((block, index) => {
    const label = shape("text", { x: block.box[0], y: block.box[1] - size / 3, "font-size": size, "stroke-width": size / 4 });
    label.textContent = block.role === "paragraph" ? index + 1 : `${index + 1} ${blockName(block)}`;
    return label;
  });
  // The small ones lie on top, so that each can be clicked.
  const frames = [...page.blocks.entries()]
    .sort(([, a], [, b]) => area(b) - area(a))
    .map(([index, { box }]) => shape("rect", { ...frame(box, 2), "data-block": index }));
  const group = shape("g", { class: "blocks" });
  group.append(shape("polyline", { points: points.join(" ") }), ...frames, ...labels);
  return group;
}

function warn(problem) {
  Object.assign(byId("scan-problem"), { textContent: problem, hidden: !problem });
}

export function drawScan(next) {
  const turned = page?.number !== next.number;
  page = next;
  if (turned) {
    warn("");
    picture.removeAttribute("src"); // or the last page would show under this one's words
    picture.src = `/api/pages/${page.number}/scan`;
    marks.setAttribute("viewBox", `0 0 ${page.width} ${page.height}`);
    fit(false);
  }
  const words = page.words.map((word, index) =>
    shape("rect", { ...frame(word.box, 2), rx: 3, class: `word ${shade(word)}`, "data-index": index }),
  );
  const unread = page.unread.map((box, index) => shape("rect", { ...frame(box, 2), class: "unread", "data-unread": index }));
  marks.replaceChildren(...unread, ...words, cursor, blockMarks());
}

export function pointAt(box) {
  cursor.style.display = box ? "" : "none";
  if (!box) return;
  for (const [name, value] of Object.entries(frame(box, 4))) cursor.setAttribute(name, value);
}

export function bringIntoView(box) {
  const along = (offset, start, end, room, size) => {
    const visible = offset + start * view.zoom >= 16 && offset + end * view.zoom <= room - 16;
    const centred = Math.max(room / 2 - ((start + end) / 2) * view.zoom, 32 - start * view.zoom);
    return visible ? offset : Math.min(Math.max(centred, room - size * view.zoom - 16), 16);
  };
  place({
    zoom: view.zoom,
    x: along(view.x, box[0], box[2], viewport.clientWidth, page.width),
    y: along(view.y, box[1], box[3], viewport.clientHeight, page.height),
  });
}

// `onPick` is given a word's `index`, a `block`, or a `box` in which to add text.
export function watchScan(onPick) {
  const onPaper = (event) => {
    const corner = paper.getBoundingClientRect();
    const within = (value, size) => Math.round(Math.min(Math.max(value / view.zoom, 0), size));
    const [x, y] = [within(event.clientX - corner.left, page.width), within(event.clientY - corner.top, page.height)];
    return [x, y, x, y];
  };
  viewport.onpointerdown = (down) => {
    if (!page || down.button) return;
    const [start, from] = [view, onPaper(down)];
    const draws = down.shiftKey && !viewport.closest(".block-mode");
    const drawn = (event) => union([from, onPaper(event)]);
    viewport.setPointerCapture(down.pointerId);
    viewport.onpointermove = (move) => {
      if (draws) pointAt(drawn(move));
      else place({ ...start, x: start.x + move.clientX - down.clientX, y: start.y + move.clientY - down.clientY });
    };
    viewport.onpointerup = (up) => {
      viewport.onpointermove = viewport.onpointerup = null;
      const dragged = Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) > DRAG_FROM;
      const { unread, index, block } = dragged ? {} : down.target.dataset;
      if (dragged && draws) onPick({ box: drawn(up) });
      else if (unread) onPick({ box: page.unread[unread] });
      else if (index) onPick({ index: Number(index) });
      else if (block) onPick({ block: Number(block) });
    };
  };
}

viewport.onwheel = (event) => {
  event.preventDefault();
  const corner = viewport.getBoundingClientRect();
  if (page) zoomBy(Math.exp(-event.deltaY / 500), event.clientX - corner.left, event.clientY - corner.top);
};
// Asked again as data, the scan's address gives the cause.
picture.onerror = () => {
  const { number } = page;
  picture.removeAttribute("src");
  ask(`pages/${number}/scan`).catch((error) => number === page.number && warn(`No scan: ${error.message}`));
};
picture.onload = () => {
  const stretch = picture.naturalWidth / picture.naturalHeight / (page.width / page.height);
  if (Math.abs(stretch - 1) > SAME_SHAPE) warn("This scan has other proportions than the page that was read, so the marks may miss their words.");
};
byId("zoom-in").onclick = () => zoomBy(1.4);
byId("zoom-out").onclick = () => zoomBy(1 / 1.4);
byId("zoom-fit").onclick = () => fit(true);
