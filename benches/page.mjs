// Prints the seconds for a frame of the page while a slider is dragged: `node benches/page.mjs FILE SLIDER`.

import { readFileSync } from "node:fs";
import { Visitor, launch } from "../web/tests/driver.js";

const [file, slider] = process.argv.slice(2);
const browser = await launch();
const visitor = await Visitor.of({ after() {} }, browser);
await visitor.context.addInitScript(() => {
  // The desktop's frames end with triangles too. Without a GPU, filling them would take the other core.
  WebGL2RenderingContext.prototype.drawElements = () => {};
  const request = requestAnimationFrame;
  window.frameTimes = [];
  window.nextFrame = () => new Promise((resolve) => request(resolve));
  window.requestAnimationFrame = (draw) =>
    request((now) => {
      const start = performance.now();
      draw(now);
      frameTimes.push(performance.now() - start);
    });
});
const tab = await visitor.open();
await tab.hand("drop", readFileSync(file, "utf8"), "dragged.ron");
await tab.page.waitForFunction(() => document.title.startsWith("dragged.ron"));
await tab.idle();
const middle = await tab.middleOf(slider);
await tab.page.evaluate(() => wasm_bindgen.listControls(false));
await tab.page.mouse.move(middle.x, middle.y);
await tab.page.mouse.down();

// The browser optimises the program while it runs, so the first frames do not count.
const milliseconds = await tab.page.evaluate(async ({ x, y }) => {
  for (let frame = 0; frame < 400; frame += 1) {
    const clientX = x + 4 * Math.abs((frame % 16) - 8) - 16;
    document.querySelector("canvas").dispatchEvent(new MouseEvent("mousemove", { clientX, clientY: y, bubbles: true }));
    await nextFrame();
  }
  return frameTimes.slice(-101).sort((left, right) => left - right)[50];
}, middle);
console.log(milliseconds / 1000);
await browser.close();
