// A worker gets the compiled crates once, and then answers one request at a time.

import { initSync, reply } from "../generated/evaldiff.js";
import type { Crash, FromWorker, ToWorker } from "./messages";

let memory: WebAssembly.Memory | undefined;
let panic = "";
Object.assign(globalThis, { evaldiffPanicked: (message: string) => (panic = message) });

function crashOf(error: unknown): Crash {
  const text = `${panic} ${String(error)}`;
  if (/capacity overflow|alloc|out of memory/i.test(text)) return "memory";
  if (panic) return "bug";
  // Rust's own stack lies at the start of memory, so to overflow it is to reach out of bounds.
  if (/call stack|recursion|out of bounds/i.test(text)) return "stack";
  // Without a panic, Rust traps only when it cannot get memory.
  return /unreachable/i.test(text) ? "memory" : "bug";
}

function send(message: FromWorker): void {
  postMessage(message);
}

onmessage = ({ data }: MessageEvent<ToWorker>): void => {
  try {
    if (typeof data === "string") send({ reply: reply(data), memory: memory?.buffer.byteLength ?? 0 });
    else memory = initSync({ module: data }).memory;
  } catch (error) {
    send({ crash: crashOf(error), detail: panic || String(error) });
  }
};
