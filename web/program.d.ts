// What `src/app/launch/browser` and `web/unpack` export, and the messages between the page and a worker.

declare const unpacker: {
  (options: { module_or_path: Uint8Array }): Promise<unknown>;
  unpack(packed: Uint8Array): Uint8Array<ArrayBuffer> | undefined;
};

declare const wasm_bindgen: {
  (options: { module_or_path: WebAssembly.Module }): Promise<{ memory: WebAssembly.Memory }>;
  launch(canvas: object, links: string[]): Promise<void>;
  repaint(): void;
  openFiles(names: string[]): void;
  openLink(link: string | undefined): void;
  unsavedWork(): string | undefined;
  serve(task: string, request: Uint8Array): Uint8Array<ArrayBuffer>;
};

interface Order {
  program: WebAssembly.Module;
  task: string;
  request: Uint8Array;
  files: File[];
}

type Outcome = { reply: Uint8Array; isSmall: boolean } | { fault: string };

type WorkerNews = Outcome | { share: number };
