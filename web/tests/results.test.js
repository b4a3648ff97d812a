// The page's results are the desktop's, digit for digit.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { Visitor, folder, inRepository, lastbit, launch, linkTo } from "./driver.js";

const browser = await launch();
after(() => browser.close());

const filesIn = (place) => readdirSync(inRepository(place)).map((name) => inRepository(`${place}/${name}`));

/** The thorough tier adds the scenarios of the other tests, but for the two with millions of packets. */
const places = process.env.LASTBIT_THOROUGH ? ["presets", "tests/cases", "tests/networks", "tests/verdicts"] : ["presets"];
const scenarios = places.flatMap(filesIn).filter((path) => path.endsWith(".ron") && !/three-periodic|slowfast1h/.test(path));

function printed(...words) {
  try {
    return lastbit(...words, "--json");
  } catch {
    return "";
  }
}

test("every bound, every packet and the worst traffic", async (t) => {
  const tab = await (await Visitor.of(t, browser)).open();
  assert.ok(scenarios.length >= 19);
  for (const path of scenarios) {
    const bounds = lastbit("bounds", path, "--json");
    const runs = printed("simulate", path) + printed("simulate", path, "--traffic", "worst");
    const inPage = await tab.page.evaluate((text) => wasm_bindgen.results(text), readFileSync(path, "utf8"));
    assert.ok(inPage === bounds + runs, path);
  }
});

test("figures that come from workers", async (t) => {
  const visitor = await Visitor.of(t, browser);
  for (const [preset, view, name, ...command] of [
    ["ring", "path", "ring.csv", "export", "ring", "--plot", "path"],
    ["theorem-6-map", "sweep", "map.csv", "sweep", "theorem-6-map"],
    ["preemption", "bounds", "bounds.svg", "export", "preemption", "--plot", "bounds", "--font", "serif"],
  ]) {
    const tab = await visitor.open(linkTo(preset, "--view", view));
    await tab.idle();
    await tab.press("Control+e");
    await tab.click("Export path");
    const inPage = readFileSync(await tab.download(() => tab.type(name)), "utf8");
    lastbit(...command, "-o", join(folder, `desktop-${name}`));
    assert.equal(inPage, readFileSync(join(folder, `desktop-${name}`), "utf8"), name);
    await tab.page.close();
  }
});
