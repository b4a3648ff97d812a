// The page when the browser, the host or Lastbit itself fails.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { PAGE, Visitor, folder, host, inRepository, lastbit, launch, linkTo, until } from "./driver.js";

const browser = await launch();
after(() => browser.close());

async function edited(visitor, address = PAGE) {
  const tab = await visitor.open(address);
  await tab.fill("audio burst σ value", "2000 B");
  // 1000 B at 40 Mbit/s, and 200 µs.
  await tab.sees("waits at most 400 µs");
  return tab;
}

test("it shows progress while it loads", async (t) => {
  let resolve;
  const goesOn = new Promise((resolved) => (resolve = resolved));
  const { address } = await host(t, async (response, page) => {
    response.write(page.subarray(0, page.length / 2));
    await goesOn;
    response.end(page.subarray(page.length / 2));
  });
  const page = await (await Visitor.of(t, browser)).context.newPage();
  await page.goto(address, { waitUntil: "commit" });
  await until("no progress", async () => (await page.locator("#loading").evaluate((bar) => bar.position)) > 0.4);
  assert.ok((await page.locator("#loading").evaluate((bar) => bar.position)) < 0.6);
  resolve();
  await page.locator("#cover").waitFor({ state: "hidden" });
});

test("without WebGL, or cut short, it says so", async (t) => {
  const without = await launch("--disable-3d-apis");
  const page = await (await Visitor.of(t, without)).context.newPage();
  t.after(() => without.close());
  await page.goto(PAGE);
  await page.getByText("Lastbit draws with WebGL").waitFor();

  const path = join(folder, "cut.html");
  writeFileSync(path, readFileSync(new URL(PAGE)).subarray(0, 3_000_000));
  const cut = await (await Visitor.of(t, browser)).context.newPage();
  await cut.goto(pathToFileURL(path).href);
  await cut.getByText("This page is incomplete").waitFor();
});

test("refused storage is told from full storage", async (t) => {
  const refusing = await Visitor.of(t, browser);
  await refusing.context.addInitScript(() => {
    for (const name of ["localStorage", "sessionStorage"]) {
      Object.defineProperty(window, name, { get: () => { throw new DOMException("denied", "SecurityError"); } });
    }
  });
  await (await refusing.open()).sees("This browser refuses storage, so settings");
  const tab = await edited(refusing);
  await tab.sees("The autosave failed, so save your work: this browser refuses storage");
  const asked = tab.page.waitForEvent("dialog");
  await tab.page.close({ runBeforeUnload: true });
  await (await asked).dismiss();

  const full = await Visitor.of(t, browser);
  await full.context.addInitScript(() => {
    Storage.prototype.setItem = () => { throw new DOMException("full", "QuotaExceededError"); };
  });
  await (await edited(full)).sees("this browser's storage is full");
});

test("the work of a closed tab is offered, and that of an open one is not", async (t) => {
  const visitor = await Visitor.of(t, browser);
  const first = await edited(visitor);
  await first.reload();
  assert.doesNotMatch(await (await visitor.open()).words(), /Restore/);
  await first.page.close();

  const linked = await visitor.open(linkTo("2"));
  await linked.sees("Work from an earlier visit is kept");
  const bare = await visitor.open();
  await bare.click("Restore");
  await bare.sees("waits at most 400 µs");
  assert.equal(await bare.page.evaluate(() => Object.keys(localStorage).filter((key) => key.includes("work-")).length), 1);
});

test("a long run and a long sweep leave the page alive, show progress and can be cancelled", async (t) => {
  const visitor = await Visitor.of(t, browser);
  const path = join(folder, "long.ron");
  writeFileSync(path, lastbit("presets", "cbs-top").replace('duration: "1.6 ms"', 'duration: "60 s"'));
  const long = await edited(visitor, linkTo(path));
  await long.idle();
  assert.doesNotMatch(await long.words(), /Out of date|failed/);
  await long.page.close();

  const tab = await visitor.open(linkTo(inRepository("tests/networks/plant.ron"), "--view", "sweep"));
  await tab.page.evaluate(() => {
    const { takeReply } = Job.prototype;
    Job.prototype.takeReply = function () {
      window.share = this.share;
      return takeReply.call(this);
    };
  });
  await tab.sees("waits at most");
  await tab.sees("Sweeping…");
  await until("no progress", () => tab.page.evaluate(() => window.share > 0 && window.share < 0.9));
  await until("other work goes on", async () => (await tab.controls()).filter(({ name }) => name === "Cancel").length === 1);
  const workers = tab.page.workers().length;
  await tab.click("Cancel");
  await tab.sees("Sweeping was cancelled.");
  await until("the worker goes on", () => tab.page.workers().length < workers);
});

test("a worker's panic is told, and its work can be started again", async (t) => {
  const tab = await edited(await Visitor.of(t, browser));
  await tab.click("What matters");
  await tab.sees("Sweep A idleSlope I");
  await tab.page.evaluate(() => {
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (order) {
      Worker.prototype.postMessage = postMessage;
      this.postMessage({ ...order, request: new Uint8Array([255]) });
    };
  });
  await tab.click("Sweep");
  await tab.sees("a fault in Lastbit stopped it, and your work is unchanged (a request is a task");
  await tab.click("Start again");
  await tab.sees("Drag A idleSlope");
  await tab.sees("waits at most 400 µs");
});

test("a panic of the window loses no work", async (t) => {
  const visitor = await Visitor.of(t, browser);
  const tab = await edited(visitor);
  await tab.page.evaluate(() => setTimeout(() => wasm_bindgen.serve("no such task", new Uint8Array())));
  await tab.page.getByText("A fault in Lastbit stopped it (a task is in the list)").waitFor();
  const rescued = await tab.download(() => tab.page.click("#rescue"));
  assert.match(lastbit("bounds", rescued), /400 µs/);
  await Promise.all([tab.page.waitForEvent("load"), tab.page.click("#reload")]);
  await (await tab.ready()).sees("waits at most 400 µs");
  assert.match(visitor.complaints.splice(0).join(), /a task is in the list/);
});
