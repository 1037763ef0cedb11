// The page view's block mode: a block's role, its place in the reading order, and deleting it.

import { enqueue } from "./actions.js";
import { byId, counted, element, toast } from "./dom.js";
import { bringIntoView, pointAt } from "./scan.js";
import { markBlock } from "./text.js";
import { blockName, nearest, roleName } from "./words.js";

const ROLE_KEYS = "1234567890";
const [view, panel, position] = ["page", "block-panel", "position"].map(byId);
let host; // gives the `page`, and can `send` a change, `turn` the page and `leave` this mode
let current = 0;

export const inBlockMode = () => view.classList.contains("block-mode");
export const currentBlock = () => current;
const blocks = () => host.page().blocks;
const roles = () => host.page().roles[blocks()[current]?.content] ?? [];
const shown = (index) => ({ index, box: blocks()[index].box });
const within = (index) => Math.max(Math.min(index, blocks().length - 1), 0);

export function setBlockMode(on) {
  view.classList.toggle("block-mode", on);
  byId("word-mode").ariaPressed = String(!on);
  byId("block-mode").ariaPressed = String(on);
  (on ? panel : byId("field")).focus();
}

function describe(block) {
  if (!block) return "This page has no blocks";
  const words = host.page().words.filter((word) => word.block === current).length;
  const size = block.rows ? counted(block.rows.length, "row") : words && counted(words, "word");
  return [blockName(block), size, block.area !== "body" && `in the ${block.area.replace("-", " ")}`].filter(Boolean).join(" · ");
}

export function selectBlock(index) {
  current = within(index);
  const block = blocks()[current];
  pointAt(block?.box);
  if (block) bringIntoView(block.box);
  markBlock(current);
  const choice = (role, number) =>
    element(
      "button",
      { ariaPressed: String(role === block.role), value: role, onclick: () => enqueue(() => giveRole(number)) },
      number < ROLE_KEYS.length ? element("kbd", {}, ROLE_KEYS[number]) : "",
      block.content === "table" ? "Not a table" : roleName(role),
    );
  const hadFocus = byId("roles").contains(document.activeElement);
  byId("roles").replaceChildren(...roles().map(choice));
  if (block?.content === "unread") byId("roles").append(element("p", { className: "quiet" }, "Press Enter to type this line, or Delete if it is not text."));
  byId("block-name").textContent = describe(block);
  byId("block-count").textContent = `of ${blocks().length}`;
  Object.assign(position, { value: block ? current + 1 : "", max: blocks().length, disabled: !block });
  byId("earlier").disabled = !current;
  byId("later").disabled = current >= blocks().length - 1;
  byId("delete-block").disabled = !block;
  if (hadFocus || document.activeElement.disabled) panel.focus();
}

export function selectBlockAt(box) {
  const same = blocks().findIndex((block) => `${block.box}` === `${box}`);
  selectBlock(same < 0 ? nearest(blocks(), box) : same);
}

async function change(edit) {
  const block = shown(current);
  await host.send({ block, ...edit });
  selectBlockAt(block.box);
}

function giveRole(number) {
  const role = roles()[number];
  return role && change({ kind: "role", role });
}

function moveTo(index) {
  const target = within(index);
  position.value = current + 1;
  return target !== current && change({ kind: target > current ? "after" : "before", other: shown(target) });
}

async function remove() {
  const block = blocks()[current];
  if (!block) return;
  const name = describe(block);
  await host.send({ kind: "delete", block: shown(current) });
  selectBlock(current);
  toast(`Deleted: ${name}. Ctrl+Z brings it back.`);
}

function actionFor({ key, code, shiftKey }) {
  const direction = { ArrowDown: 1, ArrowUp: -1 }[key];
  const digit = /^\d$/.test(key) ? key : /^Digit(\d)$/.exec(code)?.[1]; // AZERTY's digits need Shift
  if (direction) return () => (shiftKey ? moveTo : selectBlock)(current + direction);
  if (key === "Home" || key === "End") return () => (shiftKey ? moveTo : selectBlock)(key === "End" ? Infinity : 0);
  if (key === "PageDown" || key === "PageUp") return () => host.turn(key === "PageDown" ? 1 : -1);
  if (key === "Delete" || key === "Backspace") return remove;
  return digit && (() => giveRole(ROLE_KEYS.indexOf(digit)));
}

function onKey(event) {
  const { key, target } = event;
  if (view.hidden || !host.page() || !inBlockMode() || event.ctrlKey || event.metaKey || event.altKey) return;
  if (target === position) return ["Enter", "Escape"].includes(key) && leavePosition(key === "Enter");
  if (key === "Escape" || (key === "Enter" && !target.closest("button, a"))) {
    event.preventDefault();
    return host.leave();
  }
  if (key === "m") {
    event.preventDefault();
    position.focus();
    return position.select();
  }
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  // A Delete that is held down would take blocks that nobody has seen.
  if (!event.repeat || key.startsWith("Arrow")) enqueue(action);
}

function leavePosition(moves) {
  const wanted = Math.round(position.valueAsNumber) - 1;
  panel.focus();
  enqueue(() => moveTo(moves && !Number.isNaN(wanted) ? wanted : current));
}

export function watchBlocks(given) {
  host = given;
  addEventListener("keydown", onKey);
  position.onblur = () => (position.value = current + 1);
  byId("earlier").onclick = () => enqueue(() => moveTo(current - 1));
  byId("later").onclick = () => enqueue(() => moveTo(current + 1));
  byId("delete-block").onclick = () => enqueue(remove);
}
