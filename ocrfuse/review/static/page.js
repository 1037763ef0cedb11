// The page view: what is selected, and what the operator can do with it.

import { ask } from "./api.js";
import { currentBlock, inBlockMode, selectBlock, selectBlockAt, setBlockMode, watchBlocks } from "./blocks.js";
import { byId, counted, percent, toast } from "./dom.js";
import { inspect } from "./inspector.js";
import { watchKeys } from "./keys.js";
import { worstFirst } from "./overview.js";
import { Queue } from "./queue.js";
import { bringIntoView, drawScan, pointAt, watchScan } from "./scan.js";
import { showStatus } from "./status.js";
import { drawText, firstStopIn, markText, stopAt, stopBeside } from "./text.js";
import { enqueue } from "./actions.js";
import { nearest, union } from "./words.js";

const field = byId("field");
let run, queue;
let page = null;
let selection = { start: 0, end: 0, box: null }; // with no words but a box, text is being added
let trail = []; // the places that the queue has left

const selected = () => page.words.slice(selection.start, selection.end);
const textOf = (words) => words.map((word) => word.text).join(" ");
const open = async (number) => (page?.number === number ? page : ask(`pages/${number}`));

function draw(next) {
  if (next === page) return;
  page = next;
  drawScan(page);
  drawText(page, pick);
  const right = page.words.reduce((sum, word) => sum + word.confidence, 0);
  byId("page-name").textContent = page.name;
  const rate = page.words.length ? `${percent(right / page.words.length)} estimated` : "no text";
  byId("page-rate").textContent = page.unread.length ? `${rate}, and ${counted(page.unread.length, "unread line")}` : rate;
}

function select(start, end, box = end > start ? union(page.words.slice(start, end).map((word) => word.box)) : null) {
  selection = { start, end, box };
  const waiting = queue.waiting(page).length;
  const left = waiting ? `${counted(waiting, "doubtful word")} on this page` : "No doubtful words left on this page";
  byId("progress").textContent = [left, queue.progress].filter(Boolean).join(" · ");
  pointAt(box);
  if (box) bringIntoView(box);
  markText(selection);
  inspect(page, box, selected(), (text) => enqueue(() => save(text)));
  field.placeholder = end > start ? "Enter deletes this" : box ? "Type what stands here" : "Click a word to correct it";
  field.readOnly = !box;
  fill(textOf(selected()));
}

const selectWord = (index) => (page.words[index] ? select(index, index + 1) : select(0, 0));

const selectStop = (stop) => (stop?.box ? select(0, 0, stop.box) : selectWord(stop?.index));

// A click, in the scan or in the text.
function pick(place) {
  if (inBlockMode()) return place.block !== undefined && enqueue(() => selectBlock(place.block));
  if (place.box || place.index !== undefined) enqueue(() => selectStop(place));
}

// The focus moves at once, so that the next keys reach the new mode even while a change is being saved.
function switchMode(toBlocks) {
  if (!page || toBlocks === inBlockMode()) return;
  setBlockMode(toBlocks);
  enqueue(() => {
    if (toBlocks) return selectBlock(stopAt(selection)?.block ?? 0);
    const stop = stopAt(selection);
    selectStop(stop?.block === currentBlock() ? stop : firstStopIn(currentBlock()));
  });
}

function fill(text) {
  field.value = text;
  field.focus();
  field.select();
}

async function goTo(number, box) {
  draw(await open(number));
  selectWord(nearest(page.words, box));
}

async function advance() {
  if (page && selection.box) trail.push([page.number, selection.box]);
  // One damaged page must not block the queue.
  const next = await queue.next((number) => open(number).catch((error) => toast(error.message, true)));
  if (next) draw(next.page);
  if (page) selectWord(next?.index);
  if (!next && !inBlockMode()) toast("The queue is empty");
}

// A null text confirms the words as they are.
const changeOf = (words, text) => ({
  box: words.length ? union(words.map((word) => word.box)) : selection.box,
  was: textOf(words),
  text: text === textOf(words) ? null : text,
});

async function send(changes) {
  draw(await ask(`pages/${page.number}`, { changes }));
  showStatus();
}

async function sendBlock(edit) {
  draw(await ask(`pages/${page.number}/blocks`, edit));
  selection = { start: 0, end: 0, box: null };
  showStatus();
}

async function save(text) {
  if (!selection.box) return;
  if (selected().length || text.trim()) await send([changeOf(selected(), text)]);
  await advance();
}

// The rest of the line is confirmed too, and the next line's first word is selected.
async function acceptLine() {
  const words = selected();
  if (!words.length) return save(field.value);
  const line = page.words.filter((word) => word.line === words[0].line);
  const following = page.words[page.words.indexOf(line.at(-1)) + 1];
  const others = line.filter((word) => !word.checked && !words.includes(word));
  await send([...others.map((word) => changeOf([word], word.text)), changeOf(words, field.value)]);
  return following ? selectWord(nearest(page.words, following.box)) : advance();
}

// As in a text editor, deleting past either end takes out the space there.
function join(direction) {
  const { start, end } = selection;
  const neighbour = page.words[direction > 0 ? end : start - 1];
  if (end === start || neighbour?.line !== page.words[start].line) return;
  const [before, after] = direction > 0 ? [field.value, neighbour.text] : [neighbour.text, field.value];
  select(Math.min(start, start + direction), Math.max(end, end + direction));
  field.value = before + after;
  field.setSelectionRange(before.length, before.length);
}

const readings = () => (selected().length === 1 ? selected()[0].readings.map((reading) => reading.text) : []);

const actions = {
  accept: () => save(field.value),
  acceptLine,
  join,
  pick: (index) => index < readings().length && save(readings()[index]),
  cycle: (direction) => readings().length && fill(readings().at((readings().indexOf(field.value) + direction) % readings().length)),
  skip: () => {
    for (const word of selected()) queue.skip(page, word);
    return advance();
  },
  back: () => trail.length && goTo(...trail.pop()),
  step: (direction) => selectStop(stopBeside(selection, direction)),
  turn: (direction) => {
    const onward = direction > 0 ? run.pages.slice(page.number + 1) : run.pages.slice(0, page.number).reverse();
    const next = onward.find((entry) => !entry.failed);
    if (next) location.hash = `page/${next.number}`;
  },
  isEdited: () => field.value !== textOf(selected()) || selected().length > 1,
  revert: () => (selected().length ? selectWord(selection.start) : select(0, 0)),
};

async function start(nextRun, pages) {
  [run, queue, page, trail] = [nextRun, new Queue(worstFirst(pages), nextRun.rounds), null, []];
  selection = { start: 0, end: 0, box: null };
  const readable = pages.filter((entry) => !entry.failed);
  if (!readable.length) throw new Error("There are no results here to review");
  await advance();
  if (!page) {
    draw(await open(readable[0].number));
    select(0, 0);
  }
  if (inBlockMode()) selectBlock(0);
}

// The queue of the whole run, or of the document that holds the page with this number.
export function showQueue(nextRun, number) {
  setBlockMode(false);
  const document = nextRun.pages[number]?.document;
  return start(nextRun, nextRun.pages.filter((entry) => number === null || entry.document === document));
}

export const showPage = (nextRun, number) => start(nextRun, nextRun.pages.slice(number, number + 1));

export async function showUndone(number, edit) {
  const next = await ask(`pages/${number}`);
  queue.reconsider();
  draw(next);
  selection = { start: 0, end: 0, box: null };
  setBlockMode(Boolean(edit.block));
  return edit.block ? selectBlockAt(edit.box) : goTo(number, edit.box);
}

watchKeys(actions);
watchScan(pick);
watchBlocks({ page: () => page, send: sendBlock, turn: actions.turn, leave: () => switchMode(false) });
addEventListener("keydown", (event) => {
  if (byId("page").hidden || !(event.ctrlKey || event.metaKey) || event.key !== "b") return;
  event.preventDefault();
  switchMode(!inBlockMode());
});
byId("word-mode").onclick = () => switchMode(false);
byId("block-mode").onclick = () => switchMode(true);
byId("previous-page").onclick = () => enqueue(() => actions.turn(-1));
byId("next-page").onclick = () => enqueue(() => actions.turn(1));
