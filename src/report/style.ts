import { Markup } from "./markup.js";

export const STYLE: Markup = new Markup(`
:root { color-scheme: light dark; --ink: #1c2128; --dim: #636c76; --paper: #fff; --panel: #f4f6f8; --rule: #d3d9df;
  --good: #17753a; --bad: #c1202c; --bad-paper: #ffe3e3; --warn: #8f5c00; --link: #0a5cc7; }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e4e9ee; --dim: #96a0ab; --paper: #11151a; --panel: #1a2027; --rule: #38414b;
    --good: #56c978; --bad: #ff8d8d; --bad-paper: #4a1a1e; --warn: #e2b245; --link: #72b1ff; }
}
body { margin: 0 auto; padding: 1.5rem; max-width: 78rem; color: var(--ink); background: var(--paper);
  font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0 0 .75rem; font-size: 1.7rem; }
h2 { margin: 2rem 0 .5rem; font-size: 1.25rem; }
header > .note { margin: 0; }
a { color: var(--link); }
nav a { margin-right: 1.25rem; }
code, pre, .grid, .scalars { font: 13px/1.35 ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; }
pre { margin: .5rem 0; padding: .5rem .75rem; background: var(--panel); white-space: pre-wrap; }
pre.case { user-select: all; }
small { display: block; color: var(--dim); font-size: .85em; font-weight: normal; }
mark { color: var(--bad); background: var(--bad-paper); font-weight: bold; }
summary { cursor: pointer; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .1rem 1rem; margin: 0; }
dd { margin: 0; }
dt, .note, .none, .zero { color: var(--dim); }
.agreed { color: var(--good); }
.mismatched, .mismatch { color: var(--bad); }
.failed, .failure, .warning { color: var(--warn); }
.warning { padding: .5rem .75rem; border: 1px solid; font-weight: bold; }
.tiles { display: flex; flex-wrap: wrap; gap: .6rem; margin: 1rem 0; padding: 0; list-style: none; }
.tiles li { flex: 1 1 10rem; padding: .6rem .8rem; border-radius: 6px; background: var(--panel); }
.tiles b { display: block; font-size: 1.4rem; }
.finding { margin: .5rem 0; padding: .5rem .9rem; border: 1px solid var(--rule); border-radius: 6px; }
.finding > summary:target { outline: 2px solid var(--link); outline-offset: 4px; scroll-margin: 1rem; }
.badge { padding: 0 .45rem; border: 1px solid; border-radius: 1rem; font-size: .85em; }
.assembly { margin-right: .75rem; font-size: 15px; font-weight: bold; }
.scroll { overflow-x: auto; }
table { margin: .6rem 0; border-collapse: collapse; overflow-wrap: normal; }
th, td { padding: .15rem .5rem; text-align: left; vertical-align: top; }
caption { padding-bottom: .2rem; text-align: left; font: bold 14px system-ui, sans-serif; white-space: nowrap; }
.scalars td, .grid td { border: 1px solid var(--rule); }
.scalars td { overflow-wrap: anywhere; }
.scalars thead td { border: 0; }
.scalars thead th, .grid th[scope=row] { color: var(--dim); font-weight: normal; }
.grid th { white-space: nowrap; }
.grid td { padding: .15rem .4rem; text-align: right; white-space: nowrap; }
.grid tbody + tbody { border-top: 2px solid var(--dim); }
.grid .before td, .grid .unchanged td { background: var(--panel); }
td.differs { background: var(--bad-paper); }
.list { width: 100%; font-variant-numeric: tabular-nums; }
.list tr { border-bottom: 1px solid var(--rule); }
.list td, .list .count { text-align: right; }
.list .text { text-align: left; }
.list .share, .list thead { white-space: nowrap; }
.list th[scope=row] { font-weight: normal; }
.list .total, .list .total th, .list .mismatched, .list .failed { font-weight: bold; }
.links a { display: block; }
`);
