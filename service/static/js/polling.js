import { ApiError } from "./api.js";

const FIRST_PAUSE = 150;
const LONGEST_PAUSE = 2000;
const banner = document.getElementById("connection");

const isPassing = (error) => error instanceof ApiError && (error.status === 0 || error.status >= 500);

const sleep = (pause) => new Promise((resolve) => setTimeout(resolve, pause));

/** Await this before redrawing: a click is lost if its button is replaced between press and release. */
export async function released() {
  while (document.querySelector("main :is(a, button):active")) await sleep(FIRST_PAUSE);
}

/** Calls `refresh` again and again, until it answers true or the signal aborts. It outlasts a restart. */
export async function poll(refresh, signal) {
  try {
    for (let pause = FIRST_PAUSE; ; pause = Math.min(pause * 1.5, LONGEST_PAUSE)) {
      await sleep(pause);
      signal.throwIfAborted();
      try {
        if (await refresh()) return;
        banner.hidden = true;
      } catch (error) {
        if (!isPassing(error)) throw error;
        banner.hidden = false;
      }
    }
  } finally {
    banner.hidden = true;
  }
}
