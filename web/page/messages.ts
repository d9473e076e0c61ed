// What passes between the page and its workers. The requests and replies inside are in protocol.ts.

import type { Problem, Replies, Request } from "./protocol";

/** For each kind of request: what it holds, and what comes back. */
export type Requests = {
  [Kind in keyof Replies]: [Omit<Extract<Request, { kind: Kind }>, "kind">, Replies[Kind]];
};

export type Reply<T> = { done: T } | { problem: Problem };

export type ToWorker = WebAssembly.Module | string;
export type FromWorker = { reply: string; memory: number } | { crash: Crash; detail: string };
export type Crash = "stack" | "memory" | "bug";
