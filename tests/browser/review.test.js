// Uses the review page of the sample boards as a reviewer would, in headless Chromium.
//
// BRDCHECK names the command (by default the debug build), and CHROMIUM the browser (by default the one on PATH).

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../..", import.meta.url));
const samples = ["rev-a.brd", "rev-b.brd"].map((name) => join(root, "corpus", "samples", name));
const scratch = mkdtempSync(join(tmpdir(), "brdcheck-"));
const folders = process.env.PATH.split(delimiter);
const executablePath = process.env.CHROMIUM ?? folders.map((folder) => join(folder, "chromium")).find(existsSync);
assert(executablePath, "no chromium on PATH; set CHROMIUM");
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });

after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

function review(name, boards) {
  const command = process.env.BRDCHECK ?? join(root, "target", "debug", "brdcheck");
  execFileSync(command, ["diff", ...boards, "--format", "html", "--output", join(scratch, name), "--fail-on", "none"]);
  return pathToFileURL(join(scratch, name)).href;
}

const sampleReview = review("review.html", samples);

/** A test on a fresh page, which also fails if the page logs, throws, opens a dialog or asks for anything. */
function onPage(name, body, { url = sampleReview, ...options } = {}) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: { width: 1200, height: 720 }, colorScheme: "light", ...options });
    const faults = [];
    page.on("console", (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
    page.on("request", (request) => request.isNavigationRequest() || faults.push(request.url()));
    try {
      await page.goto(url);
      await body(page);
    } finally {
      await page.close();
      assert.deepEqual(faults, []);
    }
  });
}

/** How many pixels of the board, once it is painted, have each colour of the theme. */
async function colours(page) {
  await page.waitForSelector('#stage[aria-busy="false"]');
  return page.evaluate(() => {
    const source = document.getElementById("detail");
    const context = new OffscreenCanvas(source.width, source.height).getContext("2d");
    context.drawImage(source, 0, 0);
    const pixels = new Uint32Array(context.getImageData(0, 0, source.width, source.height).data.buffer);
    const count = (name) => {
      document.head.style.color = `var(--${name})`;
      const [red, green, blue] = getComputedStyle(document.head).color.match(/\d+/g).map(Number);
      const wanted = new Uint32Array(Uint8Array.of(red, green, blue, 255).buffer)[0];
      return [name, pixels.filter((pixel) => pixel === wanted).length];
    };
    return Object.fromEntries(["added", "removed", "changed", "pad", "track", "pour"].map(count));
  });
}

async function tipInTheMiddle(page) {
  await colours(page);
  await page.locator("#stage").hover();
  return page.locator("#tip").innerText();
}

const current = (page) => page.locator(".change[aria-current]").getAttribute("id");
const shownRows = (page) => page.locator(".change:visible").allInnerTexts();

onPage("the overlay has what was added, removed and changed; each board only its own", async (page) => {
  const overlay = await colours(page);
  assert(overlay.added > 0 && overlay.removed > 0 && overlay.changed > 0 && overlay.pad > 0, JSON.stringify(overlay));
  await page.click("#old");
  assert.equal((await colours(page)).added, 0);
  await page.keyboard.press("3");
  assert.equal((await colours(page)).removed, 0);
});

onPage("a click on a change zooms to its part and lights it alone, and pointing names it", async (page) => {
  const row = page.locator("#component .change", { hasText: "R3" });
  await row.click();
  assert.equal(new URL(page.url()).hash, `#${await row.getAttribute("id")}`);
  const { added, changed } = await colours(page);
  assert(added === 0 && changed > 2000, `${added} added, ${changed} changed`);
  assert.match(await tipInTheMiddle(page), /^R3\n470R/);
});

onPage("switching the top layer off brings the plane under it to the front", async (page) => {
  await page.click("#show-layers");
  await page.waitForFunction(
    () => document.getElementById("detail").width === document.getElementById("stage").clientWidth,
  );
  const before = await colours(page);
  await page.getByLabel("TOP", { exact: true }).uncheck();
  const after = await colours(page);
  assert(after.track < before.track && after.pour > before.pour, JSON.stringify([before, after]));
  await page.getByLabel("TOP", { exact: true }).check();
  assert.deepEqual(await colours(page), before);
});

onPage("the board pans, zooms, turns over and goes dark", async (page) => {
  const xAt = async (x) => {
    await page.mouse.move(x, 300);
    return Number.parseFloat(await page.locator("#position").innerText());
  };
  const grabbed = await xAt(600);
  await page.mouse.down();
  await page.mouse.move(700, 300);
  await page.mouse.up();
  const span = (await xAt(800)) - (await xAt(700));
  assert.equal(await xAt(700), grabbed);
  await page.keyboard.press("+");
  assert((await xAt(800)) - (await xAt(700)) < span * 0.7);
  await page.keyboard.press("b");
  assert((await xAt(800)) < (await xAt(700)));
  await page.keyboard.press("d");
  assert.equal(await page.evaluate(() => getComputedStyle(document.documentElement).colorScheme), "dark");
  assert((await colours(page)).pad > 0);
});

onPage("keys step through the changes and go round", async (page) => {
  const ids = [];
  for (const key of ["n", "n", "p", "p"]) {
    await page.keyboard.press(key);
    ids.push(await current(page));
  }
  assert.deepEqual(ids, ["c1", "c2", "c1", `c${await page.locator(".change").count()}`]);
  await page.keyboard.press("Escape");
  assert.equal(await page.locator("[aria-current]").count(), 0);
});

onPage("search and categories narrow the list", async (page) => {
  const all = await shownRows(page);
  await page.keyboard.type("/min_line");
  const found = await shownRows(page);
  assert(found.length > 0 && found.length < all.length && found.every((row) => row.includes("MIN_LINE_WIDTH")));
  await page.fill("#search", "");
  await page.click('#summary a[href="#placement"]');
  assert.deepEqual(await shownRows(page), await page.locator("#placement .change").allInnerTexts());
  const { added, changed } = await colours(page);
  assert(added === 0 && changed > 0, "the picture is narrowed too");
  await page.click('#summary a[href="#placement"]');
  assert.deepEqual(await shownRows(page), all);
});

onPage(
  "a link opens the page at its change",
  async (page) => {
    assert.equal(await current(page), "c2");
    assert.match(await page.locator("#c2").innerText(), /C9/);
    assert.match(await tipInTheMiddle(page), /^C9\n/);
  },
  { url: `${sampleReview}#c2` },
);

onPage(
  "without JavaScript the list reads, with rules old beside new",
  async (page) => {
    assert((await shownRows(page)).length > 5);
    assert.equal(await page.locator("#board").isVisible(), false);
    const cells = page.locator("#constraint tr", { hasText: "MIN_LINE_WIDTH" }).first().locator("td");
    assert.deepEqual((await cells.allInnerTexts()).slice(1), ["0.2 mm", "0.25 mm"]);
  },
  { javaScriptEnabled: false },
);

const ATTACK = `</script><!--"'><img src=x onerror=alert(1)>`;

/** An Altium board in its text format, with one pad, and the attack in every name. */
function hostileBoard(name, net) {
  const records = [
    "RECORD=Board|KIND=Protel_Advanced_PCB|VERSION=5.01",
    `RECORD=Net|ID=0|NAME=${net}${ATTACK}`,
    `RECORD=Component|ID=0|LAYER=TOP|X=1000mil|Y=1000mil|PATTERN=${ATTACK}|SOURCEDESIGNATOR=U${ATTACK}`,
    "RECORD=Pad|NET=0|COMPONENT=0|LAYER=TOP|NAME=1|X=1000mil|Y=1000mil|XSIZE=60mil|YSIZE=60mil|SHAPE=RECTANGLE",
  ];
  writeFileSync(join(scratch, name), records.map((record) => `|${record}\r\n`).join(""));
  return join(scratch, name);
}

onPage(
  "board text stays text",
  async (page) => {
    const row = page.locator(".change", { hasText: ATTACK }).first();
    await row.click();
    assert((await tipInTheMiddle(page)).includes(`Net B${ATTACK}`));
    assert.equal(await page.locator("img").count(), 0);
    assert.equal(await page.locator("script").count(), 2);
    assert(!readFileSync(new URL(page.url()), "utf8").includes("<img"));
  },
  { url: review("hostile.html", [hostileBoard("a.PcbDoc", "A"), hostileBoard("b.PcbDoc", "B")]) },
);
