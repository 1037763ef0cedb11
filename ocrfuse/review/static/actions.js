// Runs the operator's actions one after another, so that a quick typist's keys keep their order.

import { toast } from "./dom.js";

let last = Promise.resolve();
let waiting = 0;
let failures = 0;

export const isBusy = () => waiting > 0;

export function enqueue(action) {
  const failuresBefore = failures;
  document.body.ariaBusy = String(++waiting > 0);
  last = last
    // Keys typed ahead of an action that failed were meant for another word.
    .then(() => failures === failuresBefore && action())
    .catch((error) => {
      failures++;
      toast(error.message, true);
    })
    .finally(() => (document.body.ariaBusy = String(--waiting > 0)));
}
