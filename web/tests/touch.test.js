// A tablet of 1024 × 768, with fingers alone.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { Visitor, launch, linkTo, until } from "./driver.js";

const browser = await launch();
after(() => browser.close());

async function onTablet(t, address) {
  const visitor = await Visitor.of(t, browser, { viewport: { width: 1024, height: 768 }, hasTouch: true, isMobile: true });
  const tab = await visitor.open(address);
  const session = await visitor.context.newCDPSession(tab.page);
  const send = async (type, points) => {
    await session.send("Input.dispatchTouchEvent", { type, touchPoints: points.map((point, id) => ({ ...point, id })) });
    await tab.frames(2);
  };
  /** Each finger goes from a place by so much. */
  tab.slide = async (...fingers) => {
    for (const share of [0, 0.25, 0.5, 0.75, 1]) {
      const points = fingers.map(([{ x, y }, right, down = 0]) => ({ x: x + share * right, y: y + share * down }));
      await send(share === 0 ? "touchStart" : "touchMove", points);
    }
    await send("touchEnd", []);
  };
  tab.tap = async (wanted) => {
    const { x, y } = await tab.middleOf(wanted);
    await tab.page.touchscreen.tap(x, y);
    await tab.frames();
  };
  tab.hold = async (wanted, words) => {
    await send("touchStart", [await tab.middleOf(wanted)]);
    await tab.page.waitForTimeout(1200);
    await send("touchEnd", []);
    await tab.sees(words);
  };
  return tab;
}

const valueOf = async (tab, name) => parseFloat((await tab.control(name)).value);

test("sliders, rings and typing", async (t) => {
  const tab = await onTablet(t, linkTo("cbs-top"));
  await tab.slide([await tab.middleOf("audio burst σ"), 200]);
  await tab.sees("Class A waits at most 3200 µs");

  await tab.tap("audio burst σ value");
  // An input element with the focus brings up the keyboard.
  assert.equal(await tab.page.evaluate(() => document.activeElement.tagName), "INPUT");
  await tab.page.keyboard.insertText("2000 B");
  await tab.press("Enter");
  await tab.sees("Class A waits at most 400 µs");

  const ring = await tab.middleOf("Drag audio burst σ");
  await tab.slide([{ x: ring.x + 13, y: ring.y }, 0, -40]);
  assert.ok((await valueOf(tab, "audio burst σ value")) > 2200);
});

test("pan and pinch", async (t) => {
  const tab = await onTablet(t, linkTo("cbs-top"));
  const rings = async () => [await tab.middleOf("Drag audio burst σ"), await tab.middleOf("Drag audio rate ρ")];
  const plot = await tab.middleOf(({ name }) => name?.startsWith("Arrival and service curves"));
  const empty = { x: plot.x + 60, y: plot.y + 70 };
  const [before] = await rings();
  await tab.slide([empty, 80]);
  const [panned, far] = await rings();
  assert.ok(Math.abs(panned.x - before.x - 80) < 25, `${before.x} to ${panned.x}`);

  await tab.slide([{ ...empty, x: empty.x - 120 }, 60], [{ ...empty, x: empty.x + 120 }, -60]);
  const [left, right] = await rings();
  const zoom = (right.x - left.x) / (far.x - panned.x);
  assert.ok(zoom > 0.4 && zoom < 0.7, `${zoom}`);
  await tab.sees("Class A waits at most 600 µs");
});

test("a tap or a long press tells what hovering tells", async (t) => {
  const tab = await onTablet(t, linkTo("cbs-top"));
  await tab.tap(({ value }) => value === "burst σ");
  await tab.sees("The most that the flow may send at once.");
  await tab.hold("Claims", "Which models hold on this trace");
  assert.doesNotMatch(await tab.words(), /Your own claim/);
  await tab.tap("Claims");
  await tab.sees("Your own claim");
  await until("the words stay", async () => !(await tab.words()).includes("Which models hold"));
});
