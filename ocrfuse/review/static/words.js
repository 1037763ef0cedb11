// Facts about the words of a page. A box is [left, top, right, bottom] in the scan's pixels.

export function union(boxes) {
  const side = (n, extreme) => extreme(...boxes.map((box) => box[n]));
  return [side(0, Math.min), side(1, Math.min), side(2, Math.max), side(3, Math.max)];
}

export function shade(word) {
  if (word.checked) return "checked";
  return word.confidence < 0.6 ? "low" : word.confidence < 0.85 ? "middling" : word.confidence < 0.95 ? "slight" : "sure";
}

// The index of the word nearest to the middle of a box; -1 on an empty page.
export function nearest(words, box) {
  const [x, y] = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
  const distances = words.map(({ box: [left, top, right, bottom] }) =>
    Math.hypot(Math.max(left - x, x - right, 0), (top + bottom) / 2 - y),
  );
  return distances.indexOf(Math.min(...distances));
}

export const roleName = (role) => role.charAt(0).toUpperCase() + role.slice(1).replaceAll("-", " ");
export const blockName = ({ content, role }) => (content === "unread" ? "Unread line" : roleName(role));
