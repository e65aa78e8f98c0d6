/** The page around the data: its policy, markup, style and script. */
import { createHash } from 'node:crypto';
import { App, type Parts } from './page/app.js';
import { ByteGrid } from './page/byte-grid.js';
import { FieldTree } from './page/field-tree.js';
import { FindingList } from './page/finding-list.js';
import { Kit } from './page/kit.js';
import { OpenRecord } from './page/open-record.js';
import { Overview } from './page/overview.js';
import { RecordList } from './page/record-list.js';
import { Search } from './page/search.js';
import { Store } from './page/store.js';
import { VirtualList } from './page/virtual-list.js';
import { STYLE } from './style.js';

/**
 * The script is the text of these classes, as `toString` gives it. So a file in `page/` holds one
 * class, imports only types, and has no value outside the class.
 */
const PARTS: Parts = {
  ByteGrid,
  FieldTree,
  FindingList,
  Kit,
  OpenRecord,
  Overview,
  RecordList,
  Search,
  Store,
  VirtualList,
};

const KEYS = [
  ['/', 'Search; Enter goes from match to match'],
  ['n p', 'Next and previous finding'],
  ['j k', 'Next and previous record'],
  ['Tab', 'Next pane'],
  ['↑ ↓ ← →', 'Move among records, fields or bytes; close and open a field'],
  ['Home End', 'First and last'],
];

function body(): string {
  const keys = KEYS.map(
    ([names, action]) => `<dt>${names.replace(/\S+/g, '<kbd>$&</kbd>')}</dt><dd>${action}</dd>`,
  );
  return `<header>
<span class="brand" aria-hidden="true">dissect</span>
<h1 id="title"></h1>
<div id="totals">
<button id="previous" type="button" aria-label="Previous finding">↑ Previous</button>
<button id="next" type="button" aria-label="Next finding">↓ Next</button></div>
<div class="tools">
<span id="no-match" class="tag warning" role="status" hidden>No match</span>
<input id="search" type="search" placeholder="Search text or hex bytes  /" aria-label="Search" spellcheck="false" autocomplete="off">
<button id="theme" type="button" aria-label="Dark theme" title="Light or dark">◐</button>
<button type="button" popovertarget="keys" aria-label="Keys" title="Keys">?</button>
</div>
</header>
<dl id="keys" popover>${keys.join('')}</dl>
<noscript><p class="notice">This page needs JavaScript to show its records. It loads nothing.</p></noscript>
<p id="notice" class="notice" role="note" hidden></p>
<main id="main">
<section class="records">
<div class="bar"><h2>Records</h2><span id="count" role="status"></span>
<label id="only-label"><input id="only" type="checkbox"> With findings</label></div>
<div id="records" class="list" role="listbox" aria-label="Records" tabindex="0"></div>
</section>
<div id="heading"></div>
<section class="fields">
<div class="bar"><h2>Fields</h2></div>
<div id="fields" class="list" role="tree" aria-label="Fields" tabindex="0"></div>
</section>
<section class="bytes">
<div class="bar"><h2>Bytes</h2></div>
<div id="bytes" class="list" role="grid" aria-label="Bytes" tabindex="0"></div>
<div id="inspector" role="group" aria-label="Current field" tabindex="0"></div>
</section>
<section class="findings">
<div class="bar"><h2>Findings</h2><span id="verdict"></span></div>
<ul id="findings" aria-label="Findings of this record"></ul>
</section>
</main>
<div id="spoken" class="unseen" aria-live="polite"></div>`;
}

function script(): string {
  const parts = Object.entries(PARTS).map(([name, part]) => `${name}: ${String(part)}`);
  const start = `new (${String(App)})({\n${parts.join(',\n')}})`;
  // The parser turns other line ends into these before it takes the hash.
  return `addEventListener('DOMContentLoaded', () => ${start});`.replace(/\r\n?/g, '\n');
}

function allowed(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

/** All that comes before the data, so that a page cut short still shows what it has. */
export function documentStart(title: string): string {
  const code = script();
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${allowed(code)}; style-src ${allowed(STYLE)}; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title.replaceAll('&', '&amp;').replaceAll('<', '&lt;')} · dissect</title>
<style>${STYLE}</style>
<script>${code}</script>
</head>
<body>
${body()}
<script id="data" type="application/x-ndjson">
`;
}

export const DOCUMENT_END = '</script>\n</body>\n</html>\n';
