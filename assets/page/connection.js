// The link to the server: the event stream, which mends itself, and requests.

/** @import {Message} from "./types.js" */

// The server sends a heartbeat every 2 s. A link that is silent for longer than
// this is dead, even if the browser still calls it open.
const SILENCE_MS = 7000;
const REQUEST_MS = 15_000;
const LONGEST_WAIT_MS = 5000;

export class SignedOut extends Error {}

/** @param {string} path */
export async function fetchOrFail(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(REQUEST_MS) });
  if (response.status === 401) throw new SignedOut();
  if (!response.ok) throw new Error((await response.text()).trim().slice(0, 200));
  return response;
}

/**
 * @template T
 * @param {string} path
 * @returns {Promise<{body: T, next: string | undefined, total: number | undefined, partial: boolean}>} partial is set if the history could not be read
 */
export async function request(path) {
  const response = await fetchOrFail(path);
  return {
    body: await response.json(),
    next: response.headers.get("Link")?.match(/before=(\d+)/)?.[1],
    total: response.headers.has("Pwsrx-Total") ? Number(response.headers.get("Pwsrx-Total")) : undefined,
    partial: response.headers.has("Pwsrx-History"),
  };
}

/**
 * Makes a function that asks for a job to be run. Runs never overlap, and rest
 * longer the longer they take, so that a flood of events is no flood of requests.
 * @param {() => Promise<void>} job
 */
export function paced(job) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted) {
      wanted = false;
      const start = performance.now();
      await job().catch(console.warn);
      await new Promise((resume) => setTimeout(resume, Math.min(LONGEST_WAIT_MS, 250 + 5 * (performance.now() - start))));
    }
    running = false;
  };
}

export class Stream {
  /** @type {WebSocket | undefined} */
  #socket;
  #topics = "heartbeat";
  #lastHeard = 0;
  #failures = 0;
  #handlers;

  /** @param {{opened(): void, message(message: Message): void, lost(lastHeard: number): void}} handlers */
  constructor(handlers) {
    this.#handlers = handlers;
    this.#connect();
    const check = () => {
      // The wall clock, unlike performance.now, runs while a computer sleeps.
      if (Math.abs(Date.now() - this.#lastHeard) > SILENCE_MS) this.drop();
    };
    setInterval(check, 1000);
    document.addEventListener("visibilitychange", check);
  }

  /** @param {boolean} wanted whether to get the plots */
  setLab(wanted) {
    const topics = wanted ? "heartbeat,plots" : "heartbeat";
    if (topics !== this.#topics && this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(topics);
    this.#topics = topics;
  }

  /** Gives up the present connection, and makes another soon. */
  drop() {
    const socket = this.#socket;
    if (!socket) return;
    this.#socket = undefined;
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close();
    this.#handlers.lost(this.#lastHeard);
    const wait = Math.min(LONGEST_WAIT_MS, 250 * 2 ** this.#failures++);
    setTimeout(() => this.#connect(), wait * (0.5 + Math.random() / 2));
  }

  #connect() {
    const address = new URL("ws?topics=heartbeat", location.href);
    address.protocol = address.protocol.replace("http", "ws");
    const socket = new WebSocket(address);
    this.#socket = socket;
    this.#lastHeard = Date.now();
    socket.onopen = () => {
      if (this.#topics !== "heartbeat") socket.send(this.#topics);
      this.#handlers.opened();
    };
    socket.onmessage = ({ data }) => {
      this.#lastHeard = Date.now();
      this.#failures = 0;
      this.#handlers.message(JSON.parse(data));
    };
    socket.onclose = () => this.drop();
  }
}
