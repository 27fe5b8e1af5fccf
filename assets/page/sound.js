// The sounds of a new alert.

/** @import {AlertEvent} from "./types.js" */
import { isTestNetwork } from "./operators.js";

/** @typedef {{hz: number, start: number, seconds: number}[]} Tune */

/**
 * 47 CFR 10.520: 853 and 960 Hz together for 2 s, 1 s and 1 s, twice, with gaps of 0.5 s.
 * @type {Tune}
 */
const ATTENTION_SIGNAL = [[0, 2], [2.5, 1], [4, 1], [5.5, 2], [8, 1], [9.5, 1]]
  .flatMap(([start, seconds]) => [853, 960].map((hz) => ({ hz, start, seconds })));

/** @type {Tune} */
export const CHIME = [{ hz: 523, start: 0, seconds: 0.18 }, { hz: 659, start: 0.2, seconds: 0.3 }];

/**
 * The attention signal is reserved for real alerts. Nothing that is replayed,
 * simulated, a test or from a test network gets it.
 * @param {AlertEvent} alert
 */
export const tuneFor = (alert) => (alert.origin === "air" && !alert.test && !alert.plmns?.some(isTestNetwork) ? ATTENTION_SIGNAL : CHIME);

/** @type {AudioContext | undefined} */
let audio;
/** @type {{tune: Tune, until: number, output: GainNode} | undefined} */
let playing;

/**
 * Readies the speaker. Browsers allow that only after a click or a key.
 * @param {(ready: boolean) => void} report
 */
export function wake(report) {
  const context = (audio ??= new AudioContext());
  context.onstatechange = () => report(context.state === "running");
  context.resume();
  report(context.state === "running");
}

export function hush() {
  playing?.output.disconnect();
  playing = undefined;
}

/** @param {Tune} tune */
export function play(tune) {
  if (!audio) return;
  const start = audio.currentTime + 0.05;
  if (playing && start < playing.until && (playing.tune === tune || tune === CHIME)) return;
  hush();
  const output = new GainNode(audio, { gain: 0.25 });
  output.connect(audio.destination);
  for (const note of tune) {
    const [from, to] = [start + note.start, start + note.start + note.seconds];
    const envelope = new GainNode(audio, { gain: 0 });
    envelope.gain.setTargetAtTime(1, from, 0.005).setTargetAtTime(0, to - 0.03, 0.008);
    const tone = new OscillatorNode(audio, { frequency: note.hz });
    tone.connect(envelope).connect(output);
    tone.start(from);
    tone.stop(to);
  }
  playing = { tune, output, until: start + Math.max(...tune.map((note) => note.start + note.seconds)) };
}
