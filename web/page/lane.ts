// A worker that can be stopped at any moment, and is replaced when it is next needed.

import type { Crash, FromWorker, Reply, Requests } from "./messages";
import type { Problem } from "./protocol";

declare const WORKER_SOURCE: string;

/** `stopped` is by the user. What is `dropped` has been overtaken by a newer request, so there is nothing to show. */
export type Result<T> = Reply<T> | "stopped" | "dropped";

/** A request that is no longer wanted gets this many milliseconds, since a new worker costs about as much. */
const GRACE = 40;

/** WebAssembly never gives memory back, so a worker that has grown past this is replaced. */
const LARGE = 128 << 20;

const CRASHES: Record<Crash, [message: string, hint: string]> = {
  stack: [
    "this is nested too deeply for the browser's stack",
    "keep to some hundreds of levels, or use the command line. In ML, each phrase is a level too",
  ],
  memory: [
    "the browser ran out of memory for this",
    "choose fewer models or a lower step limit, or make the data smaller",
  ],
  bug: ["evaldiff failed here, which is a bug", "please report it with the page's address"],
};

// From a blob, a worker is under the page's security policy, and needs no request to start again.
const SCRIPT = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

interface Task {
  request: string;
  settle: (result: Result<never>) => void;
}

export class Lane {
  private worker: Worker | undefined;
  private running: Task | undefined;
  private waiting: Task | undefined;
  private deadline: number | undefined;
  private isLarge = false;

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly onChange: () => void,
  ) {}

  get isBusy(): boolean {
    return this.running !== undefined;
  }

  /** Starts the worker ahead of the first request. */
  prepared(): this {
    this.worker ??= this.start();
    return this;
  }

  /** It waits for the request that is running, and takes the place of any other that waits. */
  ask<K extends keyof Requests>(kind: K, fields: Requests[K][0]): Promise<Result<Requests[K][1]>> {
    return new Promise((settle) => {
      this.waiting?.settle("dropped");
      this.waiting = { request: JSON.stringify({ kind, ...fields }), settle };
      this.advance();
    });
  }

  /** Nothing that has been asked so far is wanted any more. */
  drop(): void {
    this.settleAll("dropped");
    if (this.isLarge) this.end();
    else if (this.running) this.deadline ??= setTimeout(() => this.end(), GRACE);
  }

  stop(): void {
    this.settleAll("stopped");
    if (this.running) this.end();
  }

  private settleAll(result: "stopped" | "dropped"): void {
    this.running?.settle(result);
    this.waiting?.settle(result);
    this.waiting = undefined;
  }

  private end(): void {
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = undefined;
    this.isLarge = false;
    this.finish();
  }

  private finish(): void {
    clearTimeout(this.deadline);
    this.running = this.deadline = undefined;
    this.advance();
  }

  private advance(): void {
    if (!this.running && this.waiting) {
      [this.running, this.waiting] = [this.waiting, undefined];
      (this.worker ??= this.start()).postMessage(this.running.request);
    }
    this.onChange();
  }

  private start(): Worker {
    const worker = new Worker(SCRIPT);
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => this.receive(data);
    worker.onerror = (event) => this.receive({ crash: "bug", detail: event.message ?? "no worker could be started" });
    worker.postMessage(this.module);
    return worker;
  }

  private receive(message: FromWorker): void {
    if ("crash" in message) {
      this.running?.settle({ problem: problemOf(message.crash, message.detail) });
      this.end();
    } else {
      this.running?.settle(JSON.parse(message.reply) as Reply<never>);
      this.isLarge = message.memory > LARGE;
      this.finish();
    }
  }
}

function problemOf(crash: Crash, detail: string): Problem {
  const [message, hint] = CRASHES[crash];
  return {
    message: [["plain", crash === "bug" ? `${message}: ${detail}` : message]],
    hint: [["plain", hint]],
    place: null,
  };
}
