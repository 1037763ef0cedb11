// The selected words: their image, what each engine read, and the vote.

import { byId, element } from "./dom.js";
import { shade } from "./words.js";

const [canvas, picture] = ["crop", "scan"].map(byId);
export const PICK_KEYS = ["F1", "F2", "F3", "F4"];
let shown = null;

function drawCrop() {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  if (!shown || !picture.complete || !picture.naturalWidth) return;
  const { page, box, lineHeight } = shown;
  const [width, height] = [box[2] - box[0], box[3] - box[1]];
  const zoom = Math.min(canvas.height / (2.1 * Math.max(height, lineHeight)), canvas.width / (1.15 * width));
  const pen = canvas.getContext("2d");
  pen.imageSmoothingQuality = "high";
  pen.translate(canvas.width / 2, canvas.height / 2);
  pen.scale(zoom, zoom);
  pen.translate(-(box[0] + box[2]) / 2, -(box[1] + box[3]) / 2);
  pen.drawImage(picture, 0, 0, page.width, page.height);
  const margin = 0.12 * lineHeight;
  const window = [box[0] - margin, box[1] - margin, width + 2 * margin, height + 2 * margin];
  pen.rect(0, 0, page.width, page.height);
  pen.roundRect(...window, margin);
  pen.fillStyle = "rgb(255 255 255 / 45%)";
  pen.fill("evenodd");
  pen.beginPath();
  pen.roundRect(...window, margin);
  Object.assign(pen, { strokeStyle: "#2f62d9", lineWidth: (1.5 * devicePixelRatio) / zoom }).stroke();
}

// The letters in which a reading differs from the chosen text are marked.
function marked(text, chosen) {
  const split = (string) => [...new Intl.Segmenter().segment(string)].map((part) => part.segment);
  const [ours, theirs] = [split(text), split(chosen)];
  const shorter = Math.min(ours.length, theirs.length);
  let [head, tail] = [0, 0];
  while (head < shorter && ours[head] === theirs[head]) head++;
  while (head + tail < shorter && ours.at(-1 - tail) === theirs.at(-1 - tail)) tail++;
  const part = (start, end) => ours.slice(start, end).join("");
  return [part(0, head), element("mark", {}, part(head, ours.length - tail)), part(ours.length - tail)];
}

// `words` is empty for text that is being added, and `box` null when nothing is selected.
export function inspect(page, box, words, onPick) {
  const line = page.words.filter((word) => word.line === words[0]?.line);
  shown = box && { page, box, lineHeight: Math.max(box[3] - box[1], ...line.map((word) => word.box[3] - word.box[1])) };
  drawCrop();
  const word = words.length === 1 ? words[0] : null;
  const reading = ({ text, by }, index) =>
    element(
      "button",
      { tabIndex: -1, onclick: () => onPick(text) },
      element("kbd", {}, PICK_KEYS[index] ?? "↓"),
      element("span", { className: "reading", dir: "auto" }, ...marked(text, word.text)),
      !index && !word.checked && element("em", {}, "chosen"),
      element("span", { className: "quiet" }, by.join(", ")),
    );
  byId("readings").replaceChildren(...(word?.readings.map(reading) ?? []));
  const badge = (className, text) => element("i", { className }, text);
  byId("verdict").replaceChildren(
    word?.important ? badge("important", "important") : "",
    word ? badge(shade(word), word.checked ? "checked" : `${Math.round(100 * word.confidence)}% sure`) : "",
    box && !word ? badge("important", words.length ? `${words.length} words` : "new text") : "",
  );
}

picture.addEventListener("load", drawCrop);
addEventListener("resize", drawCrop);
