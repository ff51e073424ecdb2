// Times the lessons of the built site: from a control's event until the frame that shows its answer.
import { median } from "./programs.js";

const PAUSE_MILLISECONDS = 1200;

const settled = (page) => page.locator(".laboratory[aria-busy=false]").waitFor({ timeout: 0 });

function moveAndWatch(slider, value) {
  const plot = document.querySelector("[aria-label='Error by order']");
  return new Promise((resolve) => {
    const start = performance.now();
    const curves = () =>
      [...plot.querySelectorAll("path")]
        .map((path) => path.getAttribute("d"))
        .sort()
        .join();
    const before = curves();
    const watch = () =>
      curves() === before ? requestAnimationFrame(watch) : setTimeout(() => resolve(performance.now() - start));
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(slider, value);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    requestAnimationFrame(watch);
  });
}

async function sliderMilliseconds(page, name, values) {
  const times = [];
  for (const value of values) {
    times.push(await page.getByRole("slider", { name }).evaluate(moveAndWatch, value));
    await settled(page);
    await page.waitForTimeout(PAUSE_MILLISECONDS / 4);
  }
  return median(times);
}

function switchAndWatch(button) {
  return new Promise((resolve) => {
    const stalls = [0];
    new PerformanceObserver((list) => stalls.push(...list.getEntries().map(({ duration }) => duration))).observe({
      type: "longtask",
    });
    const shows = (cells) => document.querySelector(`[aria-label$=' ${cells} cells across']`);
    const start = performance.now();
    let coarse;
    button.click();
    const timer = setInterval(() => {
      coarse ??= shows(200) ? undefined : performance.now() - start;
      if (coarse === undefined || !shows(200)) return;
      clearInterval(timer);
      resolve({ coarse, fine: performance.now() - start, stall: Math.max(...stalls) });
    }, 5);
  });
}

export async function measureLessons(browser, address) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  await page.goto(`${address}#lessons/race`);
  await settled(page);
  await page.waitForTimeout(PAUSE_MILLISECONDS);
  // No distance is one that the page has computed already for its curve.
  const geometry = await sliderMilliseconds(page, "Distance", [2.53, 2.62, 2.71, 2.78, 2.84, 2.93, 3.02]);
  const zeroth = await sliderMilliseconds(page, "Valence energy", [-0.4, -0.37, -0.34, -0.31, -0.23, -0.2, -0.17]);
  await page.goto(`${address}#lessons/hidden-intruder`);
  await page.getByRole("img", { name: "200 cells across" }).waitFor({ timeout: 0 });
  await settled(page);
  const map = await page
    .getByRole("button", { name: "MP", exact: true })
    .evaluate(switchAndWatch, undefined, { timeout: 0 });
  return { geometry, zeroth, map };
}
