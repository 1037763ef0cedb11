// Pours each story into its frames, then measures every word.
const range = document.createRange();
const canvas = document.createElement("canvas").getContext("2d");
const SOFT_HYPHEN = "\u00ad";

function textNodes(element) {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT), nodes = [];
  while (walker.nextNode()) nodes.push(walker.currentNode);
  return nodes;
}

function rectangles(node, start, end) {
  range.setStart(node, start);
  range.setEnd(node, end);
  return [...range.getClientRects()].filter((r) => r.width > 0);
}

// The letter after a soft hyphen also reports the hyphen, on the line above: its own rectangle is the last.
const letter = (node, at) => rectangles(node, at, at + 1).at(-1);
const bottom = (element) => element.getBoundingClientRect().bottom;

// Cuts off the lines of a paragraph that lie below `limit`, and returns them as a paragraph.
function split(block, limit) {
  const leading = parseFloat(getComputedStyle(block).lineHeight);
  if (block.getBoundingClientRect().top + (block.querySelector(".drop") ? 5 : 1) * leading > limit) return null;
  const starts = textNodes(block).flatMap((node) =>
    [...node.data.matchAll(/[^\s\u00ad-]+/g)].map((match) => [node, match.index]));
  let low = 0, high = starts.length;
  while (low < high) {
    const middle = (low + high) >> 1, r = letter(...starts[middle]);
    if (r && (r.top + r.bottom + leading) / 2 > limit) high = middle;
    else low = middle + 1;
  }
  if (low < 2 || low === starts.length) return null;
  range.setStart(...starts[low]);
  range.setEnd(block, block.childNodes.length);
  const rest = block.cloneNode(false);
  rest.append(range.extractContents());
  rest.style.textIndent = rest.style.marginTop = 0;
  rest.classList.add("rest");
  const last = textNodes(block).findLast((node) => node.data);
  last.data = last.data.replace(/\u00ad$/, "-");
  if (getComputedStyle(block).textAlign === "justify") block.style.textAlignLast = "justify";
  return rest;
}

// Makes a paragraph that was cut look finished.
function close(block) {
  const last = textNodes(block).findLast((node) => node.data.trim());
  last.data = last.data.replace(/(\s+\S{1,3})*(\s+\S+){1,2}\s*$/, "").replace(/[\s,;:.?!-]*$/, ".");
  block.style.textAlignLast = "";
}

function pour(story) {
  const queue = [...story.querySelector(":scope > template").content.children];
  const frames = [...story.querySelectorAll(".frame")].filter((frame) => frame.closest(".story") === story);
  for (const frame of frames) {
    const limit = bottom(frame) + 0.5, deferred = [];
    while (queue.length) {
      const block = queue.shift();
      frame.append(block);
      if (block.scrollWidth > block.clientWidth + 2) { block.remove(); continue; }
      if (bottom(block) <= limit) continue;
      const rest = block.matches(".text") && split(block, limit);
      if (rest) {
        queue.unshift(rest);
        if (frame === frames.at(-1) && story.matches(".closed")) close(block);
        break;
      }
      block.remove();
      if (block.matches(".note") || (!frame.children.length && !block.matches(".rest"))) continue;
      if (block.matches(".float")) { deferred.push(block); continue; }
      queue.unshift(block);
      break;
    }
    while (frame.lastChild?.matches(".keep, .note")) {
      const kept = frame.removeChild(frame.lastChild);
      if (!queue[0]?.matches(".rest")) queue.unshift(kept);
    }
    queue.unshift(...deferred.slice(0, 1));
  }
}

function shrink(element) {
  for (let step = 0; step < 4 && element.scrollWidth > element.clientWidth + 1; step++) {
    const size = parseFloat(getComputedStyle(element).fontSize);
    element.style.fontSize = `${(0.96 * size * element.clientWidth) / element.scrollWidth}px`;
  }
}

const ascents = new Map();
function face(element) {
  const style = getComputedStyle(element);
  const font = `${style.fontStyle} ${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
  if (!ascents.has(font)) {
    canvas.font = font;
    ascents.set(font, canvas.measureText("x").fontBoundingBoxAscent);
  }
  const size = parseFloat(style.fontSize);
  return { ascent: ascents.get(font), size, bold: style.fontWeight >= 600, italic: style.fontStyle !== "normal" };
}

// The parts of a word that stand on different lines, each as its text and rectangles.
function parts(node, word, start) {
  const all = rectangles(node, start, start + word.length);
  if (!all.length) return [];
  if (all.at(-1).top - all[0].top < 2) return [[word, all]];
  const rows = new Map();
  let top = all[0].top;
  for (let i = 0; i < word.length; i++) {
    if (word[i] !== SOFT_HYPHEN) top = letter(node, start + i)?.top ?? top;
    rows.set(top, (rows.get(top) ?? "") + word[i]);
  }
  return [...rows].map(([y, text]) => [text.replace(/\u00ad$/, "-"), all.filter((r) => Math.abs(r.top - y) < 2)]);
}

// Each piece is [text, left, right, baseline, size, bold, italic, whether no space comes before it].
function pieces(block) {
  const found = [];
  let attached = false;
  for (const node of textNodes(block)) {
    if (!node.data || node.parentElement.closest("[data-role]") !== block) continue;
    const { ascent, size, bold, italic } = face(node.parentElement);
    for (const match of node.data.matchAll(/\S+/g)) {
      for (const [text, boxes] of parts(node, match[0], match.index)) {
        const left = Math.min(...boxes.map((r) => r.left)), right = Math.max(...boxes.map((r) => r.right));
        const joined = attached && match.index === 0;
        found.push([text.replaceAll(SOFT_HYPHEN, ""), left, right, boxes[0].top + ascent, size, bold, italic, joined]);
      }
    }
    attached = /\S$/.test(node.data);
  }
  return found;
}

window.setPage = async (html) => {
  document.body.innerHTML = html;
  document.querySelectorAll(".fit").forEach(shrink);
  document.querySelectorAll("template").forEach((template, story) =>
    [...template.content.children].forEach((block, index) => (block.dataset.paragraph = `${story}.${index}`)));
  document.querySelectorAll(".story").forEach(pour);
  await Promise.all([...document.images].map((image) => image.decode()));
  const sheets = [...document.querySelectorAll(".sheet")], tables = [...document.querySelectorAll("table")];
  return JSON.stringify([...document.querySelectorAll("[data-role]")].map((block) => {
    const r = block.getBoundingClientRect();
    return {
      ...block.dataset,
      sheet: sheets.indexOf(block.closest(".sheet")),
      table: tables.indexOf(block.closest("table")),
      margin: block.closest("[data-margin]")?.dataset.margin,
      box: [r.left, r.top, r.right, r.bottom],
      pieces: pieces(block),
    };
  }));
};
