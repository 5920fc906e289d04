/** What the backends need from their surroundings. "#host" is host-node.ts in Node and host-browser.ts elsewhere. */
export interface Host {
  /** An environment variable, unless it is unset or empty. */
  setting(name: string): string | undefined;
  cores(): number;
  /** The native addon's exports. The error says why there are none, and what to do. */
  loadAddon(): unknown;
  /** Whether `startHelper` can work. */
  hasHelpers(): boolean;
  /** Starts a thread that runs wasm-worker.ts and never keeps the process alive. Returns what ends it. */
  startHelper(data: unknown): () => void;
}
