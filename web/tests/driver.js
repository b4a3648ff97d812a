// Drives the built page in Chromium as a user would. Controls are found by their accessible names.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const PAGE = pathToFileURL(inRepository("dist/lastbit.html")).href;
export const folder = mkdtempSync(join(tmpdir(), "lastbit-page-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

/** What the desktop program prints. */
export function lastbit(...words) {
  const program = process.env.LASTBIT ?? inRepository("target/debug/lastbit");
  const env = { ...process.env, LASTBIT_HOME: folder };
  return execFileSync(program, words, { encoding: "utf8", env, maxBuffer: 1 << 30, stdio: "pipe" });
}

export const linkTo = (...words) => lastbit("link", ...words, "--base", PAGE).trim();

export function launch(...flags) {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const software = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];
  const offline = ["--disable-background-networking", "--disable-component-update", "--disable-sync"];
  return chromium.launch({ executablePath, args: [...software, ...offline, ...flags] });
}

/** A static host with no special headers, which notes what it is asked for. `answer` may take its time. */
export async function host(t, answer = (response, page) => response.end(page)) {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    answer(response.setHeader("Content-Type", "text/html"), readFileSync(new URL(PAGE)), request.url);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  return { address: `http://127.0.0.1:${server.address().port}/course/lastbit.html`, asked };
}

export async function until(what, isSo) {
  const deadline = Date.now() + Number(process.env.PATIENCE_MS ?? 60_000);
  for (;;) {
    const outcome = await isSo();
    if (outcome) {
      return outcome;
    }
    assert.ok(Date.now() < deadline, typeof what === "function" ? await what() : what);
    await sleep(50);
  }
}

export const centre = ([left, top, right, bottom]) => ({ x: (left + right) / 2, y: (top + bottom) / 2 });

/** One user's browser. The test fails on any console error, and on any request but that for a page itself. */
export class Visitor {
  complaints = [];

  static async of(t, browser, options = {}) {
    const visitor = new Visitor();
    visitor.context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
    visitor.context.on("console", (message) => message.type() === "error" && visitor.complaints.push(message.text()));
    visitor.context.on("weberror", (error) => visitor.complaints.push(String(error.error())));
    visitor.context.on("request", (request) => {
      if (!request.isNavigationRequest() && !/^(blob|data):/.test(request.url())) {
        visitor.complaints.push(`a request for ${request.url()}`);
      }
    });
    t.after(async () => {
      await visitor.context.close();
      assert.deepEqual(visitor.complaints, []);
    });
    return visitor;
  }

  async open(address = PAGE) {
    const tab = new Tab(await this.context.newPage());
    await tab.page.goto(address);
    return tab.ready();
  }
}

export class Tab {
  constructor(page) {
    this.page = page;
  }

  async ready() {
    await this.page.locator("#cover").waitFor({ state: "hidden", timeout: 120_000 });
    await this.page.evaluate(() => wasm_bindgen.listControls(true));
    await this.frames();
    return this;
  }

  async reload() {
    await this.page.reload();
    await this.ready();
  }

  async frames(count = 3) {
    for (let frame = 0; frame < count; frame += 1) {
      await this.page.evaluate(() => new Promise(requestAnimationFrame));
    }
  }

  async controls() {
    return JSON.parse(await this.page.evaluate(() => wasm_bindgen.controls()));
  }

  async words() {
    const controls = (await this.controls()).filter(({ role }) => role !== "TextRun");
    return controls.flatMap(({ name, value }) => [name ?? [], value ?? []].flat()).join("\n").replaceAll("\u00a0", " ");
  }

  sees(words) {
    return until(async () => `"${words}" is not in:\n${await this.words()}`, async () => (await this.words()).includes(words));
  }

  /** Waits until no work is under way. */
  async idle() {
    await until("the work never ends", async () => {
      await this.frames();
      return !(await this.controls()).some(({ role }) => role === "ProgressIndicator");
    });
  }

  /** By its name, or by a test of it. It waits until the control is there and stands still. */
  async control(wanted) {
    const isIt = typeof wanted === "function" ? wanted : ({ name, role }) => name === wanted && role !== "Label";
    const find = async () => (await this.controls()).findLast(isIt);
    return until(async () => `there is no "${wanted}" in:\n${await this.words()}`, async () => {
      const before = await find();
      await this.frames(2);
      const after = await find();
      return String(before?.place) === String(after?.place) && after;
    });
  }

  async middleOf(wanted) {
    return centre((await this.control(wanted)).place);
  }

  async click(...names) {
    for (const name of names) {
      const { x, y } = await this.middleOf(name);
      await this.page.mouse.click(x, y);
      await this.frames();
    }
  }

  async press(key) {
    await this.page.keyboard.press(key);
    await this.frames();
  }

  async type(text) {
    await this.press("Control+A");
    await this.page.keyboard.insertText(text);
    await this.frames();
    await this.press("Enter");
  }

  async fill(name, text) {
    await this.click(name);
    await this.type(text);
  }

  async drag(from, to) {
    await this.page.mouse.move(from.x, from.y);
    await this.page.mouse.down();
    for (const share of [0, 0.3, 0.6, 1]) {
      await this.page.mouse.move(from.x + share * (to.x - from.x), from.y + share * (to.y - from.y));
      await this.frames(2);
    }
    await this.page.mouse.up();
    await this.frames();
  }

  /** The file that an act downloads. */
  async download(act) {
    const [download] = await Promise.all([this.page.waitForEvent("download", { timeout: 60_000 }), act()]);
    const path = join(folder, download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  async pick(...paths) {
    const [picker] = await Promise.all([this.page.waitForEvent("filechooser"), this.click("File", "Open or import…")]);
    await picker.setFiles(paths);
  }

  /** Drops or pastes a file, or pastes a text. */
  async hand(way, text, name) {
    await this.page.evaluate(([way, text, name]) => {
      const transfer = new DataTransfer();
      name ? transfer.items.add(new File([text], name)) : transfer.setData("text", text);
      const parts = { bubbles: true, cancelable: true, dataTransfer: transfer, clipboardData: transfer };
      document.querySelector("canvas").dispatchEvent(new (way === "drop" ? DragEvent : ClipboardEvent)(way, parts));
    }, [way, text, name]);
    await this.frames();
  }
}
