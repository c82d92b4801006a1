// The list of symbols, and the chosen one's quote and tape.

import { $, button, draw, h, table } from './dom.js';
import { explain } from './explain.js';
import { choose, redraw, view, watch } from './feed.js';
import { clock, price, shares, signed, units } from './format.js';

/** @typedef {import('./api.js').Market} Market */

const find = $('find').elements.symbol;
const mostListed = 200;
/** @type {import('./api.js').Summary[]} */
let found = [];

export function drawSymbols() {
  const typed = find.value.trim().toUpperCase();
  found = watch('markets')?.filter((m) => m.symbol.toUpperCase().includes(typed)) ?? [];
  draw('symbols', [found.slice(0, mostListed), found.length, view.symbol, typed], ([listed]) => [
    table(['Symbol', '#Bid', '#Offer', '#Last'], listed.map((m) => ({
      key: m.symbol, style: m.symbol === view.symbol && 'chosen', onclick: () => choose({ symbol: m.symbol }),
      cells: [[button(m.symbol, '', null), ['slow', 'halted'].includes(m.phase) && [' ', h(`span.badge.${m.phase}`, m.phase)]],
        m.bid && h('span.buy', m.bid.price), m.offer && h('span.sell', m.offer.price), m.last?.price],
    })), typed ? `No symbol has ${typed} in it.` : 'No symbol is listed yet.'),
    found.length > mostListed && h('p.empty', `Type to find among ${shares(found.length - mostListed)} more.`),
  ]);
}

find.oninput = redraw;
find.onkeydown = (event) => {
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  const next = step && found[found.findIndex((m) => m.symbol === view.symbol) + step];
  if (step) event.preventDefault();
  if (next) choose({ symbol: next.symbol });
  if (next) $('symbols').querySelector('.chosen')?.scrollIntoView({ block: 'nearest' });
};
$('find').onsubmit = (event) => {
  event.preventDefault();
  drawSymbols();
  const best = found.find((m) => m.symbol.toUpperCase() === find.value.trim().toUpperCase()) ?? found.find((m) => m.symbol === view.symbol) ?? found[0];
  if (!best) return;
  find.value = '';
  choose({ symbol: best.symbol });
  $('ladder').focus();
};

/** @param {Market} [market] */
export function drawSummary(market) {
  const figure = (name, ...value) => h('dl', h('dt', name), h('dd', value));
  const level = (name, style, l) => figure(name, l ? [h(`b.${style}`, l.price), ` × ${shares(l.shares)}`] : '–');
  const { phase, bid, offer, last, previous_close: close, volume, indication: coming } = market ?? {};
  draw('summary', [view.symbol, phase, bid, offer, last, close, volume, coming], () => [h('strong', view.symbol), market && [
    Object.assign(h(`span.badge.${phase}`, phase), { id: 'phase' }), level('Bid', 'buy', bid), level('Offer', 'sell', offer),
    figure('Last', last ? [h('b', last.price), ' ', close && signed(price(units(last.price) - units(close)))] : '–'),
    figure('Volume', h('b', shares(volume))),
    coming && figure('Indication', coming.price ? [h('b', coming.price), ` × ${shares(coming.paired)}`] : 'none paired',
      coming.imbalance !== 0 && h(`span.${coming.imbalance > 0 ? 'buy' : 'sell'}`, `, ${shares(Math.abs(coming.imbalance))} more to ${coming.imbalance > 0 ? 'buy' : 'sell'}`)),
  ]]);
}

/** @param {Market} [market] */
export function drawTape(market) {
  draw('tape', market?.trades ?? [], (trades) => table(['Time', '#Shares', '#Price', '#'], trades.map((t, i) => {
    const move = Math.sign(units(t.price) - units((trades[i - 1] ?? t).price));
    return { cells: [clock(t.time), shares(t.shares), h(`span.${{ 1: 'buy', '-1': 'sell' }[move] ?? ''}`, t.price), t.order_id && button('Why', t.order_id, () => explain(t.order_id))] };
  }).reverse(), 'No trades yet.'));
}
