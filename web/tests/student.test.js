// What a lecturer and a student do, from end to end.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { Tab, Visitor, folder, host, lastbit, launch, linkTo, until } from "./driver.js";

const browser = await launch();
after(() => browser.close());

const clipboard = (tab) => until("nothing was copied", () => tab.page.evaluate(() => navigator.clipboard.readText()));

test("a link opens, a slider moves the bound, a figure is exported, and a reload keeps it all", async (t) => {
  const visitor = await Visitor.of(t, browser, { offline: true });
  const tab = await visitor.open(linkTo("cbs-top", "--view", "bounds"));
  assert.equal(await tab.page.title(), "CBS above best effort – Lastbit");
  await tab.sees("Class A waits at most 600 µs");

  const slider = await tab.middleOf("audio burst σ");
  await tab.drag(slider, { x: slider.x + 200, y: slider.y });
  // The slider ends at 16000 B: 15000 B at 40 Mbit/s, then 120 µs for a lower packet and 80 µs to send.
  await tab.sees("Class A waits at most 3200 µs");

  await tab.press("Control+e");
  await tab.click("Export path");
  const figure = await tab.download(() => tab.type("bounds.csv"));
  assert.match(readFileSync(figure, "utf8"), /,3200,/);

  await tab.click("View", "Dark theme");
  await tab.reload();
  await tab.sees("Class A waits at most 3200 µs");
  await tab.control("Bounds menu");
  assert.equal(await tab.page.title(), "• CBS above best effort – Lastbit");
  assert.match(await tab.page.evaluate(() => localStorage["lastbit/settings.ron"]), /Dark/);
});

test("with one saved page, lesson 2 is finished and a figure is downloaded as PDF", async (t) => {
  const lecturer = await (await Visitor.of(t, browser)).open(linkTo("2"));
  await lecturer.click("File", "Save as a page…");
  const saved = await lecturer.download(() => lecturer.click("Save"));

  const tab = await (await Visitor.of(t, browser, { offline: true })).open(pathToFileURL(saved).href);
  assert.equal(await tab.page.title(), "The last bit – Lastbit");
  await tab.click("Next");
  // The plot runs from −6 to 300 µs, and from −150 to 2750 B. The packets leave at 140 and 220 µs.
  const [left, top, right, bottom] = (await tab.control(({ name }) => name?.startsWith("Timeline") && name !== "Timeline menu")).place;
  const at = (us, bytes) => ({ x: left + ((right - left) * (us + 6)) / 306, y: bottom - ((bottom - top) * (bytes + 150)) / 2900 });
  await tab.drag(at(10, 0), at(138, 0));
  await tab.drag(at(142, 1500), at(218, 1500));
  await tab.drag(at(222, 2500), at(290, 2500));
  await tab.click("Check", "Next", "No", "Next", "Next");
  // 1500 B take 120 µs at 100 Mbit/s.
  await tab.fill("the claim's latency value", "120 us");
  await tab.reload();
  await tab.sees("Holds on this trace");
  await tab.click("Next", "Yes", "Next", "No", "Next", "Yes", "Next");
  // 1250 B at 1 Gbit/s.
  await tab.fill("Your answer", "10 us");
  await tab.sees("✓ Right.");
  await tab.click("Next", "Add a packet to data");
  await tab.reload();
  // 80 µs at 100 Mbit/s.
  await tab.click(({ role, value }) => role === "TextInput" && value === "1500 B");
  await tab.type("1000 B");
  await tab.sees("Solved.");
  for (let step = 1; step <= 10; step += 1) {
    await tab.control(`Step ${step}, ${[1, 4, 5].includes(step) ? "done" : "solved"}`);
  }

  await tab.click("Claim menu", "Export…");
  const figure = await tab.download(() => tab.click("Export"));
  assert.match(execFileSync("pdftotext", [figure, "-"], { encoding: "utf8" }), /time \(µs\)/);
});

test("a static host is asked for the page alone, and the page makes the desktop's link", async (t) => {
  const { address, asked } = await host(t);
  const visitor = await Visitor.of(t, browser, { permissions: ["clipboard-read", "clipboard-write"] });
  const link = lastbit("link", "gates", "--view", "claims", "--base", address).trim();
  const tab = await visitor.open(link.replace("#", "?token=secret#"));
  await tab.click("File", "Copy link");
  assert.equal(await clipboard(tab), link);
  assert.deepEqual(asked, ["/course/lastbit.html?token=secret"]);

  await tab.page.evaluate((link) => (location.hash = new URL(link).hash), linkTo("3", "--step", "2"));
  await tab.sees("Step 2 of");
});

test("a page on disk asks where links are to lead, and shows a link that it may not copy", async (t) => {
  const visitor = await Visitor.of(t, browser);
  await visitor.context.addInitScript(() => Object.defineProperty(navigator, "clipboard", {}));
  const tab = await visitor.open(linkTo("link"));
  await tab.click("File", "Copy link");
  await tab.sees("Where is your page?");
  await tab.type("https://example.org/");
  await tab.page.locator("#refused").waitFor();
  assert.equal(await tab.page.inputValue("#uncopied"), lastbit("link", "link", "--base", "https://example.org/").trim());
});

test("a damaged link gets a message, and names stay text in a link and in a saved page", async (t) => {
  const visitor = await Visitor.of(t, browser);
  const name = "</title></script><img src=x onerror=alert(1)> & $& {{pieces}}";
  const path = join(folder, "markup.ron");
  writeFileSync(path, lastbit("presets", "link").replace(/title: ".*"/, () => `title: "${name}"`));
  const link = linkTo(path);
  await (await visitor.open(link.slice(0, -40))).sees("this link is damaged: its end is missing");

  const tab = await visitor.open(link);
  await tab.page.evaluate(() => document.body.append("added by an extension"));
  await tab.click("File", "Save as a page…");
  const saved = await tab.download(() => tab.click("Save"));
  assert.doesNotMatch(readFileSync(saved, "utf8"), /added by an extension/);
  const copy = await visitor.open(pathToFileURL(saved).href);
  assert.equal(await copy.page.title(), `${name} – Lastbit`);
  assert.equal(await copy.page.locator("img").count(), 0);

  // A saved page saves pages in its turn.
  await copy.hand("paste", linkTo("cbs-top"));
  await copy.click("File", "Save as a page…");
  await copy.click("File path");
  const again = await copy.download(() => copy.type("again"));
  await (await visitor.open(pathToFileURL(again).href)).sees("Class A waits at most 600 µs");
});

test("it runs in a sandboxed frame, as in slides", async (t) => {
  const fragment = new URL(linkTo("cbs-top", "--view", "sweep")).hash;
  const slide = `<link rel="icon" href="data:,"><iframe sandbox="allow-scripts" width="1200" height="680" src="/page${fragment}"></iframe>`;
  const { address } = await host(t, (response, page, path) => response.end(path === "/page" ? page : slide));
  const page = await (await Visitor.of(t, browser)).context.newPage();
  await page.goto(address);
  const frame = await new Tab(page.frames()[1]).ready();
  await frame.sees("This browser refuses storage");
  await frame.sees("Drag A idleSlope");
});
