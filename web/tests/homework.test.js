// A homework from its writing to its marks, with nothing but a browser.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { Visitor, launch, linkTo, until } from "./driver.js";

const browser = await launch();
after(() => browser.close());

async function write(tab, name, text) {
  await tab.click(name);
  await tab.press("Control+A");
  await tab.page.keyboard.insertText(text);
  await tab.frames();
}

/** Its burst at 100 Mbit/s. */
async function bound(tab) {
  await tab.sees("The burst is");
  return `${80 * Number(/The burst is (\d+) B/.exec(await tab.words())[1])} ns`;
}

async function handIn(tab) {
  await tab.click("Hand in…", "Save the file…");
  return tab.download(() => tab.click("Save"));
}

test("a homework is written, saved as a page, solved twice and marked", async (t) => {
  const lecturer = await (await Visitor.of(t, browser)).open(linkTo("link"));
  await lecturer.click("Lessons", "Add this view as a step", "Homework: withhold the solutions");
  await write(lecturer, "Text", "The burst is [[burst]].");
  await lecturer.click("Kind of task", "work out a number");
  await write(lecturer, "Question", "What is $\\sigma / c$?");
  // A step is checked when its author pauses, and the panel's warnings then move what is around them.
  await until("the question is not noticed", async () => !(await lecturer.words()).includes("has no question"));
  await lecturer.click("Hide that until the answer");
  await until("a warning stays", async () => !(await lecturer.words()).includes("⚠"));
  await lecturer.click("Sliders", "Each student's own numbers", "Vary a number", "data burst σ");
  await lecturer.sees("For some students");
  await lecturer.reload();
  await lecturer.sees("The right answer: 360 µs");
  await lecturer.click("Save as a page…");
  const page = pathToFileURL(await lecturer.download(() => lecturer.click("Save"))).href;

  const files = [];
  for (const [name, wrongTries] of [["First", []], ["Second", ["1 s"]]]) {
    const visitor = await Visitor.of(t, browser, { offline: true });
    let tab = await visitor.open(page);
    await tab.fill("Your name", name);
    for (const answer of [...wrongTries, await bound(tab)]) {
      await tab.fill("Your answer", answer);
    }
    await tab.reload();
    await tab.sees("✓ Right.");
    await tab.page.close();
    tab = await visitor.open(page);
    await tab.click("Begin");
    await tab.sees("✓ Right.");
    files.push(await handIn(tab));
  }

  await lecturer.pick(...files);
  await lecturer.sees("Step 1: 1 of 2 solved, 1 right at a later try");
  await lecturer.click("Save as CSV…");
  const marks = await lecturer.download(() => lecturer.click("Save"));
  assert.equal(readFileSync(marks, "utf8"), "student,solved,Step 1\nFirst,1,solved\nSecond,0,right at try 2\n");
});

test("F5 presents on the whole screen, and does not reload", async (t) => {
  const tab = await (await Visitor.of(t, browser)).open(linkTo("2"));
  const fills = () => tab.page.evaluate(() => document.fullscreenElement !== null);
  await tab.click("Next");
  await tab.press("F5");
  await until("the screen is not filled", fills);
  await tab.control("Fold the text");
  await tab.page.evaluate(() => document.exitFullscreen());
  await tab.sees("Presets");
});
