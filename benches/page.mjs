// `node benches/page.mjs FILE SLIDER` drags a slider in the page. For each line that it reads, it prints the seconds for a frame.
//
// As on the desktop, the frames follow each other at once, and end with triangles. Filling those without a GPU would take both cores.

import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { Visitor, launch } from "../web/tests/driver.js";

const [file, slider] = process.argv.slice(2);
const browser = await launch();
const tab = await (await Visitor.of({ after() {} }, browser)).open();
await tab.hand("drop", readFileSync(file, "utf8"), "dragged.ron");
await tab.page.waitForFunction(() => document.title.startsWith("dragged.ron"));
await tab.idle();
const middle = await tab.middleOf(slider);
await tab.page.evaluate(() => wasm_bindgen.listControls(false));
await tab.page.mouse.move(middle.x, middle.y);
await tab.page.mouse.down();

await tab.page.evaluate(async ({ x, y }) => {
  for (const call of ["bufferData", "clear", "drawElements"]) {
    WebGL2RenderingContext.prototype[call] = () => {};
  }
  let drawFrame = await new Promise((resolve) => (window.requestAnimationFrame = resolve));
  window.requestAnimationFrame = (draw) => void (drawFrame = draw);
  window.secondsPerFrame = (frames) => {
    const start = performance.now();
    for (let frame = 0; frame < frames; frame += 1) {
      const clientX = x + 4 * Math.abs((frame % 16) - 8) - 16;
      document.querySelector("canvas").dispatchEvent(new MouseEvent("mousemove", { clientX, clientY: y, bubbles: true }));
      drawFrame();
    }
    return (performance.now() - start) / frames / 1000;
  };
  // The browser optimises the program while it runs, so the first frames do not count.
  secondsPerFrame(480);
}, middle);
for await (const _ of createInterface({ input: process.stdin })) {
  console.log(await tab.page.evaluate(() => secondsPerFrame(16)));
}
await browser.close();
