/** The page's style. The script sets the height of rows, and `--hue` for each layer. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: light-dark(#eef1f5, #0c1016);
  --pane: light-dark(#ffffff, #151b24);
  --line: light-dark(#d9dee6, #2a3340);
  --text: light-dark(#1a2230, #e3e9f1);
  --dim: light-dark(#566274, #9aa7b8);
  --accent: light-dark(#1d5bd6, #82b1ff);
  --on-accent: light-dark(#ffffff, #0c1016);
  --chosen: light-dark(#e1ecff, #1e3252);
  --lit: light-dark(#f0f3f8, #222b38);
  --found: light-dark(#ffe98a, #5e4c0a);
  --sans: -apple-system, BlinkMacSystemFont, 'Segoe UI', Roboto, 'Liberation Sans', sans-serif;
  --mono: ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
.error { --tone: light-dark(#bd1e2c, #ff9191); }
.warning { --tone: light-dark(#8a5300, #f2c062); }
.note, .unverified { --tone: light-dark(#0b6883, #70cde6); }
.pass { --tone: light-dark(#17733a, #66d68e); }
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body {
  margin: 0; height: 100dvh; display: flex; flex-direction: column;
  background: var(--page); color: var(--text);
  font: 13px/1.45 var(--sans);
}
h1, h2, p, ul, pre { margin: 0; padding: 0; }
button, input { font: inherit; color: inherit; accent-color: var(--accent); }
button, #search { background: var(--pane); border: 1px solid var(--line); border-radius: 6px; }
button, summary, label { cursor: pointer; }
button:hover:enabled { border-color: var(--accent); }
button:disabled { opacity: .45; cursor: default; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -1px; }
code, pre, kbd { font: 12px/1.5 var(--mono); }
.dim { color: var(--dim); font-weight: 400; }
.cut { overflow: hidden; text-overflow: ellipsis; white-space: pre; min-width: 0; }
.unseen { position: absolute; top: 0; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
.tag {
  flex: none; padding: 0 7px; border-radius: 9px; white-space: nowrap; color: var(--tone);
  font-size: 12px; font-weight: 600; line-height: 18px;
  background: color-mix(in srgb, var(--tone) 11%, var(--pane));
}

header { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 12px; padding: 10px 12px; }
.brand {
  padding: 3px 9px; border-radius: 6px; font: 700 13px/20px var(--mono);
  background: var(--text); color: var(--pane);
}
h1 { font-size: 15px; min-width: 0; overflow-wrap: anywhere; }
h1 .dim { display: inline-block; font-size: 13px; margin-left: 8px; }
#totals, .tools { display: flex; align-items: center; gap: 6px; }
#totals { flex-wrap: wrap; }
#totals button { height: 24px; padding: 0 8px; font-size: 12px; }
#totals .tag { line-height: 22px; border-radius: 11px; padding: 0 10px; }
.tools { flex: 1 1 280px; justify-content: flex-end; }

.tools button { flex: none; width: 30px; height: 30px; padding: 0; }
#search { flex: 0 1 300px; min-width: 0; height: 30px; padding: 0 10px; }
#search::placeholder { color: var(--dim); }
#keys {
  inset: 48px 12px auto auto; margin: 0; padding: 14px 16px; max-width: calc(100vw - 24px);
  background: var(--pane); color: inherit; border: 1px solid var(--line); border-radius: 8px;
  box-shadow: 0 8px 28px #0004; grid-template-columns: max-content auto; gap: 8px 14px;
}
#keys:popover-open { display: grid; }
dd { margin: 0; }
kbd { padding: 1px 5px; border: 1px solid var(--line); border-radius: 4px; background: var(--lit); }
.notice {
  margin: 0 12px 8px; padding: 7px 12px; border-radius: 8px;
  background: color-mix(in srgb, var(--found) 45%, var(--pane));
}

main {
  --bytes: calc(499px + var(--offset-digits, 4) * 7.3px);
  flex: 1; min-height: 0; display: grid; gap: 8px; padding: 0 12px 12px;
  grid-template: 'records heading heading' auto 'records fields bytes' minmax(200px, 1fr)
    'records fields findings' auto / minmax(260px, 9fr) minmax(320px, 10fr) var(--bytes);
}
main.single {
  grid-template: 'heading heading' auto 'fields bytes' minmax(200px, 1fr) 'fields findings' auto
    / minmax(0, 1fr) minmax(var(--bytes), 42%);
}
main.single .records { display: none; }
section, #heading {
  min-width: 0; background: var(--pane); border: 1px solid var(--line); border-radius: 8px;
}
section { display: flex; flex-direction: column; min-height: 0; overflow: hidden; }
section:has(.list:focus-visible) { border-color: var(--accent); outline: 1px solid var(--accent); }
.records { grid-area: records; }
.fields { grid-area: fields; }
.bytes { grid-area: bytes; }
.findings { grid-area: findings; max-height: 42dvh; }
#heading { grid-area: heading; padding: 8px 12px; overflow-wrap: anywhere; }
#heading b { font-size: 14px; margin-right: 8px; }
#heading .dim { display: inline-block; }
.bar {
  flex: none; display: flex; align-items: center; gap: 8px; height: 32px; padding: 0 6px 0 12px;
  border-bottom: 1px solid var(--line); color: var(--dim); font-size: 12px; white-space: nowrap;
}
h2 { font-size: 11px; letter-spacing: .06em; text-transform: uppercase; }
.bar > span { flex: 1; min-width: 0; overflow: hidden; text-overflow: ellipsis; }
.bar label { display: flex; align-items: center; gap: 2px; padding-right: 6px; }

.list { flex: 1; min-height: 0; overflow: auto; outline: none; scrollbar-width: thin; }
.list > div { position: relative; }
.list[data-empty]::before { content: attr(data-empty); display: block; padding: 12px; color: var(--dim); }
.row { position: absolute; left: 0; right: 0; display: flex; align-items: center; white-space: pre; }

.record, .field { cursor: pointer; }
.record:hover, .field.lit { background: var(--lit); }
.field.lit { box-shadow: inset 0 0 0 1px var(--dim); }
.row[aria-selected='true'] { background: var(--chosen); box-shadow: inset 3px 0 var(--accent); }
.record { gap: 10px; padding: 0 8px; border-bottom: 1px solid var(--lit); }
.record .number { flex: none; min-width: var(--digits); text-align: right; font: 12px var(--mono); }
.record .lines { flex: 1; min-width: 0; }
.record .lines > div { display: flex; gap: 8px; justify-content: space-between; align-items: center; }
.record .lines > .dim { font-size: 11.5px; }

.field { padding-right: 10px; gap: 8px; }
.field .label {
  flex: 0 0 clamp(140px, 40%, 280px); display: flex; align-items: center;
  padding-left: calc(6px + var(--depth) * 12px);
}
.field .twist { flex: none; width: 18px; text-align: center; color: var(--dim); }
.field[aria-expanded='true'] .twist::before { content: '▾' / ''; }
.field[aria-expanded='false'] .twist::before { content: '▸' / ''; }
.field .label .cut { padding-top: 1px; }
.field.tinted .twist { width: 15px; margin-right: 3px; line-height: 15px; border-radius: 4px; }
.field .value { font: 12px var(--mono); }
.field .tag { max-width: 60%; overflow: hidden; text-overflow: ellipsis; }
.field .tag.pass { background: none; padding: 0; }
.field .found { background: var(--found); border-radius: 3px; }
.field.layer { font-weight: 700; }
.field.layer .label { flex: 0 1 auto; }
.field.layer .value { padding-top: 1px; font: inherit; font-weight: 400; color: var(--dim); }
.field.layer:not([aria-selected='true']), .field.tinted .twist, .cell.named {
  background: light-dark(hsl(var(--hue) 72% 92%), hsl(var(--hue) 34% 22%));
}

#bytes { font: 12px/20px var(--mono); }
#bytes .row { padding: 0 10px 0 12px; }
#bytes .caption { font-family: var(--sans); }
#bytes .caption b { margin-right: 8px; }
#bytes .caption button { margin-left: 4px; padding: 0 5px; line-height: 18px; color: var(--accent); }
#bytes .gap { color: var(--dim); font-style: italic; }
.offset { flex: none; margin-right: 8px; color: var(--dim); }
.pairs { flex: none; display: flex; width: calc(var(--columns) * 21px + 8px); }
.cell { width: 21px; text-align: center; }
.cell, .letter { cursor: pointer; }
.cell.first { border-left: 1px solid var(--pane); border-start-start-radius: 5px; border-end-start-radius: 5px; }
.cell.last { border-right: 1px solid var(--pane); border-start-end-radius: 5px; border-end-end-radius: 5px; }
.letter { display: inline-block; width: 1ch; }
#bytes .blamed {
  color: var(--tone); font-weight: 700; text-decoration: underline 2px; text-underline-offset: 3px;
}
#bytes .cell.blamed { background: color-mix(in srgb, var(--tone) 14%, var(--pane)); }
#bytes .row .found { background: var(--found); color: var(--text); text-decoration: underline; }
#bytes .row .lit {
  background: color-mix(in srgb, var(--accent) 30%, var(--pane)); color: var(--text); font-weight: 700;
}
#bytes .row .chosen { background: var(--tone, var(--accent)); color: var(--on-accent); font-weight: 700; }
#bytes .row .letter.chosen {
  background: color-mix(in srgb, var(--tone, var(--accent)) 22%, var(--pane)); color: var(--text);
}
#bytes .cell.before { box-shadow: inset 2px 0 var(--accent); border-radius: 0; border: 0; }
#bytes .cell.after { box-shadow: inset -2px 0 var(--accent); border-radius: 0; border: 0; }
#bytes:focus .cursor { outline: 2px solid var(--text); z-index: 1; }
#inspector {
  flex: none; height: 76px; padding: 8px 12px; overflow: auto; overflow-wrap: anywhere;
  border-top: 1px solid var(--line); scrollbar-width: thin;
}
#inspector b { margin-right: 8px; }
#inspector p { margin-bottom: 2px; }

#findings { list-style: none; overflow: auto; scrollbar-width: thin; }
#findings li { padding: 8px 12px; overflow-wrap: anywhere; }
#findings li + li { border-top: 1px solid var(--line); }
#findings li[aria-current='true'] { box-shadow: inset 3px 0 var(--tone); }
#findings li.placed:hover { background: var(--lit); cursor: pointer; }
#findings .lead { display: flex; flex-wrap: wrap; align-items: center; gap: 8px; margin-bottom: 3px; }
#findings .lead code { font-weight: 700; }
#findings button { padding: 1px 8px; font: 12px/20px var(--mono); color: var(--accent); }
#findings pre { margin: 6px 0; font-size: 11px; white-space: pre-wrap; }
#findings details { margin-top: 2px; color: var(--dim); max-width: 100ch; }
#findings summary { width: fit-content; font-size: 12px; }

@media (min-width: 900px) {
  header, #totals { flex-wrap: nowrap; white-space: nowrap; }
  h1 { overflow: hidden; text-overflow: ellipsis; }
  .tools { flex-shrink: 0; }
}
@media (max-width: 1159px) {
  main {
    grid-template: 'records records' 24dvh 'heading heading' auto 'fields bytes' minmax(220px, 1fr)
      'fields findings' auto / minmax(0, 1fr) var(--bytes);
  }
}
@media (max-width: 899px) {
  body { height: auto; }
  main, main.single { display: flex; flex-direction: column; }
  .records, #heading, .findings { order: -1; }
  .list { flex: none; max-height: 45dvh; }
  #records { max-height: 28dvh; }
  .findings { max-height: 50dvh; }
  #search { flex: 1; }
  h1 { flex: 1 1 50%; }
}
@media (forced-colors: active) {
  .row[aria-selected='true'], #bytes .row .chosen {
    forced-color-adjust: none; background: Highlight; color: HighlightText;
    --dim: HighlightText;
  }
  .lit, .found { outline: 1px dashed; outline-offset: -1px; }
}
`;
