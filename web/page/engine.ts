// The compiled crates: here for what is quick, and in workers for whatever runs a program.

import init, { reply } from "../generated/evaldiff.js";
import { Lane } from "./lane";
import type { Catalog, ChosenModel } from "./protocol";

declare const WASM_FILE: string;

export class Engine {
  private readonly lanes: Lane[] = [];

  /**
   * Called soon after a lane starts or finishes. By then whatever awaited a reply has made its next
   * request, so work in several rounds shows no pause between them.
   */
  onChange = (): void => {};

  private constructor(private readonly module: WebAssembly.Module) {}

  static async load(): Promise<Engine> {
    const response = await fetch(WASM_FILE);
    if (!response.ok) throw new Error(`the server answers ${response.status} for ${WASM_FILE}`);
    // Not every course's server knows this type, and streaming needs it.
    const module =
      response.headers.get("content-type") === "application/wasm"
        ? await WebAssembly.compileStreaming(response)
        : await WebAssembly.compile(await response.arrayBuffer());
    await init({ module_or_path: module });
    return new Engine(module);
  }

  get isBusy(): boolean {
    return this.lanes.some((lane) => lane.isBusy);
  }

  newLane(): Lane {
    const lane = new Lane(this.module, () => setTimeout(() => this.onChange()));
    this.lanes.push(lane);
    return lane;
  }

  stop(): void {
    for (const lane of this.lanes) lane.stop();
  }

  catalog(syntax: string): Catalog {
    return JSON.parse(reply(JSON.stringify({ kind: "catalog", syntax }))).done;
  }

  roster(models: string[]): ChosenModel[] {
    return JSON.parse(reply(JSON.stringify({ kind: "roster", models }))).done;
  }
}
