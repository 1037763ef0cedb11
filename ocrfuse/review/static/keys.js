// The keys of the word field.

import { byId } from "./dom.js";
import { PICK_KEYS } from "./inspector.js";
import { enqueue, isBusy } from "./actions.js";

const field = byId("field");

function actionFor(event, actions) {
  const { key, shiftKey, altKey } = event;
  const caret = field.selectionStart === field.selectionEnd && !event.repeat ? field.selectionStart : null;
  if (event.ctrlKey || event.metaKey) return key === "z" && actions.isEdited() ? actions.revert : null;
  if (PICK_KEYS.includes(key)) return () => actions.pick(PICK_KEYS.indexOf(key));
  if (key === "Enter") return shiftKey ? actions.acceptLine : actions.accept;
  if (key === "Tab") return shiftKey ? actions.back : actions.skip;
  if (key === "Escape") return actions.revert;
  if (key === "ArrowDown" || key === "ArrowUp") return () => actions.cycle(key === "ArrowDown" ? 1 : -1);
  if (key === "PageDown" || key === "PageUp") return () => actions.turn(key === "PageDown" ? 1 : -1);
  if (altKey && (key === "ArrowRight" || key === "ArrowLeft")) return () => actions.step(key === "ArrowRight" ? 1 : -1);
  if (isBusy() || !field.value) return null;
  if (key === "Delete" && caret === field.value.length) return () => actions.join(1);
  if (key === "Backspace" && caret === 0) return () => actions.join(-1);
  return null;
}

export function watchKeys(actions) {
  field.addEventListener("keydown", (event) => {
    const action = !event.isComposing && actionFor(event, actions);
    if (!action) return;
    event.preventDefault();
    // A key that is held down would accept words that nobody has seen.
    if (!event.repeat || !["Enter", ...PICK_KEYS].includes(event.key)) enqueue(action);
  });
  // What is typed while the last word is being saved belongs to the next one.
  field.addEventListener("beforeinput", (event) => {
    if (!isBusy() || event.isComposing) return;
    event.preventDefault();
    enqueue(() => {
      const { selectionStart: start, selectionEnd: end } = field;
      const erases = event.inputType === "deleteContentBackward" && start === end;
      field.setRangeText(event.data ?? "", erases ? Math.max(start - 1, 0) : start, end, "end");
    });
  });
  // The keys must go on working after a click anywhere in the view.
  byId("page").addEventListener("click", () => getSelection().isCollapsed && field.focus());
}
