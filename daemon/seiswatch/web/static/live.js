// When to refresh. The stream serves as a doorbell: the page hangs up at its first message, rests, and reads what now
// stands. So a storm or a backfill costs the daemon no more than a steady trickle, and revisions need no special care.

import { address } from "./api.js";

const HEARTBEAT_MILLISECONDS = 5000;
const HEARTBEATS_PER_REFRESH = 6;
const LEAST_REST_MILLISECONDS = 2000;
const LONGEST_REST_MILLISECONDS = 15_000;
const REST_PER_WORK = 4;
const TOPICS = ["incident", "alert", "signal", "event"];

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const first = (target, names) =>
  new Promise((resolve) => names.forEach((name) => target.addEventListener(name, resolve, { once: true })));

/** Call `summarise` every few seconds, and `detail` after it when there is news and the page is in sight. */
export async function follow(summarise, detail) {
  let restUntil = 0;
  for (;;) {
    if (document.hidden || performance.now() < restUntil) {
      await summarise();
      await sleep(document.hidden ? HEARTBEAT_MILLISECONDS : LEAST_REST_MILLISECONDS);
      continue;
    }
    const stream = new EventSource(address(`stream?topics=${TOPICS}`));
    const news = first(stream, [...TOPICS, "error"]).then(() => stream.close());
    // Listening starts before reading, so that nothing falls between the two.
    await Promise.race([first(stream, ["open", "error"]), sleep(LEAST_REST_MILLISECONDS)]);
    const started = performance.now();
    if (await summarise()) await detail();
    const work = performance.now() - started;
    restUntil = performance.now() + Math.min(REST_PER_WORK * work, LONGEST_REST_MILLISECONDS);
    const rested = sleep(LEAST_REST_MILLISECONDS);
    for (let beat = 0; beat < HEARTBEATS_PER_REFRESH; beat += 1) {
      await Promise.race([news, sleep(HEARTBEAT_MILLISECONDS)]);
      if (stream.readyState === EventSource.CLOSED || document.hidden) break;
      await summarise();
    }
    stream.close();
    await rested;
  }
}
