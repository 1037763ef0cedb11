// One glyph class: choose its members, give a label, see what would change, apply it.

import { ask } from "./api.js";
import { byId, counted, element, toast } from "./dom.js";
import { showStatus } from "./status.js";
import { thumbnailGrid } from "./thumbnails.js";
import { enqueue } from "./actions.js";

function previewOf({ glyphs, pages, settled, lost, examples, unlisted }, label, apply) {
  const note = (count, text) => (count ? [element("p", { className: "quiet" }, text)] : []);
  const unchanged = [
    ...note(settled, `Not changed: ${counted(settled, "glyph")} in text that you checked, typed or deleted.`),
    ...note(lost, `Not changed: ${counted(lost, "glyph")} whose letters were not found for certain. Correct those words by hand.`),
  ];
  if (!glyphs) return [element("p", {}, unchanged.length ? "Nothing will change." : `Every chosen glyph already reads “${label}”.`), ...unchanged];
  const example = ({ was, text, count }) =>
    element(
      "li",
      { dir: "auto" },
      element("del", {}, was),
      " → ",
      element("ins", {}, text),
      count > 1 && element("small", { className: "quiet" }, ` ×${count}`),
    );
  return [
    element(
      "p",
      {},
      `${counted(glyphs, "glyph")} on ${counted(pages, "page")} will change to “${label}”.`,
      element("button", { id: "apply", className: "primary", onclick: apply }, "Apply"),
    ),
    ...unchanged,
    element("ul", {}, ...examples.map(example)),
    ...note(unlisted, `And ${counted(unlisted, "more word")}, not listed here.`),
  ];
}

export async function showMembers(number, refresh) {
  const { label, members } = await ask(`classes/${number}`);
  // Where the rest were read, a shape that was matched to no letter is often a piece of one.
  const unmatched = members.filter((member) => label !== null && member.text === null);
  const spared = new Set(unmatched.map((member) => member.index));
  const field = element("input", { id: "label", value: label ?? "", ariaLabel: "Label", autocomplete: "off", spellcheck: false });
  const preview = element("div", { id: "preview" });
  const send = (isPreview) => ask(`classes/${number}`, { label: field.value, spared: [...spared], preview: isPreview });
  // Nothing is applied but what was previewed.
  const withdrawPreview = () => preview.replaceChildren();

  async function apply() {
    if (!preview.querySelector("#apply")) return;
    const { glyphs } = await send(false);
    toast(`Relabelled ${counted(glyphs, "glyph")}. Ctrl+Z undoes it.`);
    showStatus();
    await refresh();
  }

  async function showPreview() {
    const asked = JSON.stringify([field.value, ...spared]);
    const answer = await send(true);
    if (asked !== JSON.stringify([field.value, ...spared])) return;
    preview.replaceChildren(...previewOf(answer, field.value, () => enqueue(apply)));
  }

  function choose(group, isChosen) {
    for (const member of group) {
      if (isChosen) spared.delete(member.index);
      else spared.add(member.index);
      if (member.tile) member.tile.ariaPressed = String(isChosen);
    }
    withdrawPreview();
  }

  const tile = (member, canvas) =>
    (member.tile = element(
      "button",
      {
        className: member.suspect ? "tile suspect" : "tile",
        ariaPressed: String(!spared.has(member.index)),
        onclick: () => choose([member], spared.has(member.index)),
      },
      canvas,
    ));
  const section = ([text, group]) => [
    element(
      "h3",
      {},
      text === null ? "Matched to no letter" : element("span", {}, "Read as ", element("b", {}, text)),
      element("span", { className: "quiet" }, counted(group.length, "glyph")),
      element("button", { onclick: () => choose(group, true) }, "Choose all"),
      element("button", { onclick: () => choose(group, false) }, "Leave out"),
    ),
    thumbnailGrid(group, tile),
  ];
  const groups = [...Map.groupBy(members, (member) => member.text)].sort(
    ([a, ours], [b, theirs]) => (a === label) - (b === label) || (a === null) - (b === null) || theirs.length - ours.length,
  );
  field.oninput = withdrawPreview;
  field.onkeydown = ({ key, repeat }) => {
    if (key === "Enter" && !repeat) enqueue(() => (preview.querySelector("#apply") ? apply() : showPreview()));
  };
  byId("members").replaceChildren(
    element(
      "div",
      { className: "labelling" },
      element("label", {}, "These glyphs are", field),
      element("button", { onclick: () => enqueue(showPreview) }, "Preview"),
      element("span", { className: "quiet" }, `${counted(members.length, "glyph")}. Click those that do not belong; Enter previews, then applies.`),
      preview,
    ),
    ...groups.flatMap(section),
  );
  field.focus();
  field.select();
}
