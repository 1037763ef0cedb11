// A grid of glyph pictures that grows a batch at a time.

import { askPicture } from "./api.js";
import { element, number, toast } from "./dom.js";

const [CELL, COLUMNS] = [96, 16]; // as in pictures.py
const BATCH = 192;

// Each item has a `page` and a `box`. `tile` wraps an item's canvas.
export function thumbnailGrid(items, tile) {
  const grid = element("div", { className: "tiles" });
  const more = element("button", { className: "more", onclick: grow });
  let shown = 0;

  function grow() {
    const batch = items.slice(shown, (shown += BATCH));
    const canvases = batch.map(() => element("canvas", { width: CELL, height: CELL }));
    grid.append(...batch.map((item, index) => tile(item, canvases[index])));
    Object.assign(more, { hidden: shown >= items.length, textContent: `Show more of the other ${number(items.length - shown)}` });
    const cut = (picture) =>
      canvases.forEach((canvas, index) =>
        canvas.getContext("2d").drawImage(picture, -CELL * (index % COLUMNS), -CELL * Math.floor(index / COLUMNS)),
      );
    askPicture("thumbnails", { glyphs: batch.map((item) => [item.page, item.box]) })
      .then(cut)
      .catch((error) => toast(error.message, true));
  }

  grow();
  return element("div", {}, grid, more);
}
