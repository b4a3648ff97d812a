// Files come by picker, drop and paste, and go as downloads.

import assert from "node:assert/strict";
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { Visitor, folder, inRepository, lastbit, launch } from "./driver.js";

const browser = await launch();
after(() => browser.close());

test("a scenario is picked, dropped or pasted, and saved under its name", async (t) => {
  const tab = await (await Visitor.of(t, browser)).open();
  await tab.hand("drop", lastbit("presets", "cbs-frozen"), "dropped.ron");
  await tab.sees("Class A waits at most 430 µs");
  await tab.hand("paste", lastbit("presets", "cbs-top"), "pasted.ron");
  await tab.sees("Class A waits at most 600 µs");
  await tab.pick(inRepository("presets/link.ron"));
  await tab.fill("data burst σ value", "3000 B");
  const saved = await tab.download(() => tab.press("Control+s"));
  assert.equal(saved, join(folder, "link.ron"));
  // 3000 B at 100 Mbit/s.
  assert.match(lastbit("bounds", saved), /240 µs/);
  await tab.reload();
  await tab.sees("FIFO waits at most 240 µs");
  assert.equal(await tab.page.title(), "link.ron – Lastbit");
});

test("a script, a packed table and the files of a network are imported", async (t) => {
  const tab = await (await Visitor.of(t, browser)).open();
  await tab.hand("paste", readFileSync(inRepository("tests/faults/if-else-two-schedules.sh"), "utf8"));
  await tab.fill("Link rate", "1 Gbit/s");
  await tab.fill("TEMPO", "fast");
  await tab.sees("gate cycle 250 µs");
  await tab.click("Cancel");

  await tab.hand("paste", `tc qdisc show\n${"(".repeat(5000)} tc qdisc add ${")".repeat(5000)}`);
  await tab.sees("beyond the limit of 100 levels");
  await tab.click("Cancel");

  const rows = Array.from({ length: 200_000 }, (_, index) => `${100 * index},${500 + (index % 7)}\n`);
  writeFileSync(join(folder, "packets.csv.gz"), gzipSync(`time (us),length\n${rows.join("")}`));
  await tab.pick(join(folder, "packets.csv.gz"));
  await tab.sees("Read 200000 packets");
  await tab.click("Import");
  await tab.sees("a browser has no room for more than 50,000 listed packets");

  await tab.pick(...["tsnkit_task.csv", "tsnkit_topo.csv"].map((name) => inRepository(`tests/imports/${name}`)));
  await tab.sees(" ports:");
});

test("a long scenario is read by a worker, and one beyond the limit is refused", async (t) => {
  const path = join(folder, "large.ron");
  writeFileSync(path, `// ${"-".repeat(40 << 20)}
${lastbit("presets", "cbs-frozen")}`);
  const tab = await (await Visitor.of(t, browser)).open();
  await tab.pick(path);
  await tab.sees("Class A waits at most 430 µs");
  truncateSync(path, 5 * 2 ** 30);
  await tab.pick(path);
  await tab.sees("larger than the limit of 2 GiB");
});

test("a handout and a network's XML are downloaded", async (t) => {
  const tab = await (await Visitor.of(t, browser)).open();
  await tab.click("Lessons", "Handout…");
  const handout = await tab.download(() => tab.click("Write"));
  lastbit("handout", "1", "-o", join(folder, "desktop.html"));
  assert.equal(readFileSync(handout, "utf8"), readFileSync(join(folder, "desktop.html"), "utf8"));

  await tab.click("Open an example", "A factory cell", "File", "Export as WOPANet XML…");
  assert.match(readFileSync(await tab.download(() => tab.click("Save")), "utf8"), /<elements>/);
});
