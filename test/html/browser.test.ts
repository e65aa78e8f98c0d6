import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { event, legacyReport, structure } from '../bluetooth/packets.js';
import { cli, folderWith, ROOT, sample } from '../support/cli.js';
import { pcap } from '../support/packets.js';
import { datagrams, login, pageOf } from './pages.js';

const executablePath = ['chromium', 'chromium-browser', 'google-chrome']
  .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((dir) => join(dir, name)))
  .find((path) => existsSync(path));
if (executablePath === undefined)
  process.stderr.write('Skipped the tests of the page in a browser: no chromium on PATH.\n');

describe.skipIf(executablePath === undefined)('the page in Chromium', () => {
  let browser;
  let page;
  const trouble = [];

  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath,
      chromiumSandbox: process.getuid?.() !== 0,
      args: ['--disable-gpu', '--disable-quic', '--disable-background-networking'],
    });
    page = await browser.newPage();
    page.on('pageerror', (error) => trouble.push(error.message));
    page.on('console', (message) => trouble.push(message.text()));
    page.on('request', (request) => request.isNavigationRequest() || trouble.push(request.url()));
  });
  afterAll(() => browser?.close());

  /** The test fails if the page throws, breaks its own policy or asks for anything. */
  async function open(html, width = 1280) {
    onTestFinished(() => expect(trouble.splice(0)).toEqual([]));
    await page.setViewportSize({ width, height: 800 });
    await page.goto(pathToFileURL(join(folderWith({ 'page.html': html }), 'page.html')).href);
  }

  const text = async (selector) => (await page.locator(selector).allTextContents()).join(' ');
  const chosenBytes = () => text('.cell.chosen');
  const chosenField = () => text('.field[aria-selected=true] .label');
  const openRecord = () => text('.record[aria-selected=true] .number');
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const checksums = () => pageOf(sample('network/broken-checksums.pcap'));

  test('the built command gives a page that opens on the first error', async () => {
    const args = ['--format', 'html', 'samples/network/broken-checksums.pcap'];
    await open(cli(args, { cwd: ROOT }).stdout);
    expect([await openRecord(), await chosenField()]).toEqual(['2', 'Checksum']);
    expect(await text('#findings')).toContain('pseudo-header');
    expect(await text('#heading')).toContain('2023-11-14 22:13:20.250000 UTC');
    expect(await text('#totals .tag')).toBe('✗ 3 errors');
  });

  test('fields and bytes light each other under the pointer', async () => {
    await open(await checksums());
    await page.getByRole('treeitem', { name: 'Payload' }).hover();
    expect([await text('.cell.lit'), await chosenField()]).toEqual(['68 65 6c 6c 6f', 'Checksum']);
    await page.getByRole('gridcell', { name: '45' }).hover();
    expect(await text('.field.lit .label')).toBe('Version Header length');
    expect(await text('#inspector')).toMatch(/ip.version.*0100\.{4}.*\.{4}0101/);
  });

  test('the keyboard reaches records, fields and bytes', async () => {
    await open(await checksums());
    await page.getByRole('listbox').focus();
    await press('Home', 'Tab', 'Home', 'ArrowRight', 'ArrowDown');
    expect([await openRecord(), await chosenBytes()]).toEqual(['1', '02 00 00 00 00 01']);
    await press('ArrowLeft', 'ArrowLeft');
    expect(await text('[aria-expanded=false]')).toBe('Ethernet');
    await press('Tab', 'End');
    expect(await chosenField()).toBe('Payload');
    const active = await page.getByRole('grid').getAttribute('aria-activedescendant');
    expect(await text(`#${active}`)).toBe('6f');
    await press('ArrowUp', 'ArrowLeft', 'j');
    expect([await openRecord(), await chosenBytes()]).toEqual(['2', 'c0 00 02 01']);
  });

  test('findings jump to their bytes, and follow each other', async () => {
    await open(await checksums());
    await press('n', 'n');
    expect([await openRecord(), await chosenField()]).toEqual(['4', 'Header checksum']);
    await press('n', 'p', 'p');
    expect(await openRecord()).toBe('3');
    await page.getByRole('treeitem', { name: 'Payload' }).click();
    await page.getByRole('button', { name: 'at 0x28' }).click();
    expect(await chosenBytes()).toBe('69 5b');
  });

  test('a reassembled buffer leads to the records it came from', async () => {
    await open(await pageOf(sample('network/mixed.pcap')));
    await page.getByRole('option').last().click();
    await page.getByRole('button', { name: 'Record 7' }).click();
    expect(await openRecord()).toBe('7');
  });

  test('search finds values, rules, hex, and text deep in inflated bytes', async () => {
    await open(await checksums());
    const found = async (query) => {
      await page.getByRole('searchbox').fill(query);
      return text('.record .number');
    };
    expect([await found('SWAPPED'), await found('#1'), await found('.*')]).toEqual(['3', '1', '']);
    expect([await found('69 5b'), await text('.cell.found')]).toEqual(['3', '69 5b']);
    expect(await found('')).toBe('1 2 3 4');
    await page.getByLabel('With findings').check();
    expect(await text('.record .number')).toBe('2 3 4');

    await open(await pageOf(gzipSync(`${'hay '.repeat(50_000)}needle`)));
    await found('Needle');
    expect(await text('.letter.chosen')).toBe('n e e d l e');
  });

  test.each(['</script><img src=x>', '<!--<script>', '"><b>&amp;\u202e'])(
    'a device named %j is only text',
    async (name) => {
      const report = event(0x3e, '0201', legacyReport(structure(0x09, Buffer.from(name))));
      await open(await pageOf(report, { as: 'hci', name }));
      const shown = name.replace('\u202e', '\\u202e');
      expect(await text('#fields')).toContain(shown);
      expect(await page.title()).toBe(`${shown} · dissect`);
      expect(await page.locator('img, #fields b, script').count()).toBe(2);
    },
  );

  test('masked bytes are stars, which no search finds', async () => {
    await open(await pageOf(login('hunter2', 1400)));
    await page.getByRole('option').nth(5).click();
    expect(await text('.cell')).toMatch(/75 73 65 72 07( \*\*){7}$/);
    await page.getByRole('searchbox').fill('72 07 00');
    expect(await text('#count')).toMatch(/^0 of/);
  });

  test('of 10,000 records only those in sight are drawn, and the rest is owned up to', async () => {
    await open(await pageOf(datagrams(10_050, [10_020])));
    expect(await text('#notice')).toContain('leaves out 49 of 10,050 records. Every record with');
    expect(await openRecord()).toBe('10020');
    expect(await page.getByRole('option').count()).toBeLessThan(40);
  });

  test('a page that was cut short, or has no records, says so', async () => {
    const html = await checksums();
    await open(html.slice(0, html.lastIndexOf('{"record"') + 30));
    expect(await text('#notice')).toContain('ends early');
    expect(await text('.record .number')).toBe('1 2 3');
    await open(await pageOf(pcap([])));
    await press('n', 'j');
    expect(await text('#heading')).toBe('There are no records to show.');
  });

  test('it fits a phone, and turns dark', async () => {
    await open(await checksums(), 360);
    const overflow = (element) => element.scrollWidth - element.clientWidth;
    expect(await page.locator('html').evaluate(overflow)).toBe(0);
    expect(await page.getByRole('grid').evaluate(overflow)).toBe(0);
    const red = () => page.evaluate('+getComputedStyle(document.body).color.match(/\\d+/)');
    expect(await red()).toBeLessThan(64);
    await page.getByRole('button', { name: 'Dark theme' }).click();
    expect(await red()).toBeGreaterThan(192);
  });
});
