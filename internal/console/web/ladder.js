// The book, with a row for every tick: bids to the left of the price, offers to the right.
// It moves only when it is asked to, or when the market has left the screen and nobody is pointing at it.

import { cancel } from './blotter.js';
import { $, draw, h, keyed } from './dom.js';
import { redraw, view } from './feed.js';
import { price, shares, units } from './format.js';
import { fillIn } from './ticket.js';

/** @typedef {import('./api.js').Market} Market @typedef {import('./api.js').Order} Order */

const ladder = $('ladder');
const ticksAround = 60; // the best bid, the best offer and the cursor
let centredOn; // the symbol, once the ladder has been centred on it
let centredIn; // the size that it had then
/** @type {{price?: number, side: string}} */
let cursor = { side: 'buy' };
/** @type {Order[]} */
let resting = [];

/** @param {Market} market @param {number} at */
const tickAt = (market, at) => (market.tick ? units(market.tick) : at < 1e4 ? 1 : at < 1e9 ? 100 : 1000);

/** Highest first: each tick near the market, and any other price that has something at it. @param {Market} market */
function prices(market) {
  const all = new Set([...market.ladder, ...resting].map((at) => units(at.price)));
  const near = [market.bid?.price, market.offer?.price].filter(Boolean);
  const anchors = (near.length > 0 ? near : [market.last?.price ?? market.previous_close ?? market.ladder[0]?.price]).filter(Boolean).map(units);
  for (const anchor of cursor.price ? [...anchors, cursor.price] : anchors) {
    const start = anchor - (anchor % tickAt(market, anchor));
    for (let i = 0, at = start; i <= ticksAround; i++, at += tickAt(market, at)) all.add(at);
    for (let i = 0, at = start; i <= ticksAround && at > 0; i++, at -= tickAt(market, at - 1)) all.add(at);
  }
  return [...all].filter((at) => at > 0).sort((a, b) => b - a);
}

/** @param {import('./api.js').Interest} i */
function others(i) {
  const note = (style, text, title) => Object.assign(h(`span.${style}`, text), { title });
  return [
    i.hidden && note('quiet', `hidden ${shares(i.hidden)}`, 'Reserve and dark shares'),
    i.pegged && note('quiet', `peg ${shares(i.pegged)}`, 'Of the shown and hidden shares, those that are pegged'),
    i.discretion && note('quiet', `reach ${shares(i.discretion)}`, 'd-Quotes whose discretion reaches this price'),
    i.tracking && note('quiet', `tracking ${shares(i.tracking)}`, 'Tracking orders'),
    i.ccs && note('badge.ccs', `CCS ${shares(i.ccs)}${i.pf ? ' PF' : ''}`, `The Capital Commitment Schedule; ${shares(i.pf ?? 0)} shares are marked PF`),
    i.away && note('badge.quiet', `away ${shares(i.away)}`, 'Protected quotes at other markets'),
    i.lrp && note('badge', 'LRP', 'A liquidity replenishment point'),
  ];
}

/** @param {number} at @param {string} side */
const ownAt = (at, side) => resting.filter((o) => o.side === side && units(o.price) === at);

/** @param {Market} market */
function rows(market) {
  const rungs = new Map(market.ladder.map((rung) => [units(rung.price), rung]));
  const [bid, offer, last] = [market.bid, market.offer, market.last].map((l) => l && units(l.price));
  const largest = Math.max(...market.ladder.flatMap((rung) => [rung.bid.displayed ?? 1, rung.offer.displayed ?? 1]));
  const cells = (at, side, name) => {
    const [interest, own] = [rungs.get(at)?.[name] ?? {}, ownAt(at, side)];
    const cell = (style, content, onclick = () => pick(at, side)) => Object.assign(h(`td.${name}.${style}`, content), { onclick });
    const shown = cell(`shown.${side}.${cursor.price === at && cursor.side === side ? 'cursor' : ''}`, shares(interest.displayed));
    shown.style.setProperty('--bar', `${Math.round((100 * (interest.displayed ?? 0)) / largest)}%`);
    const mine = own.length === 0 ? cell('mine') : cell('mine', Object.assign(h('span', shares(own.reduce((sum, o) => sum + o.left, 0))), { title: 'Yours: click to cancel' }), () => own.forEach(cancel));
    return [shown, mine, cell('other', others(interest))];
  };
  return prices(market).map((at, i, all) => [
    all[i - 1] > at + tickAt(market, at) && keyed(`above ${at}`, h('tr.gap', Object.assign(h('td', '⋮'), { colSpan: 7 }))),
    keyed(at, h(`tr.${at > bid && at < offer ? 'spread' : ''}.${at === bid || at === offer ? 'best' : ''}.${at === last ? 'last' : ''}`,
      cells(at, 'buy', 'bid').reverse(), Object.assign(h('td.price', price(at)), { onclick: () => pick(at) }), cells(at, 'sell', 'offer'))),
  ]);
}

/** @param {number} at @param {string} [side] */
function pick(at, side) {
  cursor = { price: at, side: side ?? cursor.side };
  fillIn({ side, price: price(at) });
}

/** @param {number} at */
const rowAt = (at) => ladder.querySelector(`tr[data-key="${at}"]`);

/** The best bid or, with none, the best offer, the last sale or the middle. */
function marketRow() {
  const all = ladder.querySelectorAll('tbody tr:not(.gap)');
  return [...ladder.querySelectorAll('.best')].at(-1) ?? ladder.querySelector('.last') ?? all[all.length >> 1];
}

export function centre() {
  const [row, other] = [marketRow(), ladder.querySelector('.best')];
  if (!row) return;
  const spread = other ? row.offsetTop - other.offsetTop : 0;
  ladder.scrollTop = row.offsetTop - (spread < ladder.clientHeight * 0.7 ? spread / 2 : 0) - ladder.clientHeight / 2;
  cursor.price = Number(row.dataset.key);
  redraw();
}

/** @param {HTMLElement} [row] */
const isInSight = (row) => row?.offsetTop >= ladder.scrollTop && row.offsetTop + row.offsetHeight <= ladder.scrollTop + ladder.clientHeight;

/** @param {Market|undefined} market @param {Order[]} orders */
export function drawLadder(market, orders) {
  if (centredOn !== view.symbol) [centredOn, cursor.price] = [undefined, undefined];
  resting = orders.filter((o) => o.symbol === view.symbol && o.left > 0 && o.price);
  $('allocation').textContent = market ? `${market.allocation.replace('_', '-')}${market.partial ? ' · hidden interest is counted for the best orders only' : ''}` : '';
  const held = ladder.querySelector('tbody tr:hover') ?? [...ladder.querySelectorAll('tbody tr:not(.gap)')].find(isInSight);
  const [heldAt, wasInSight] = [held?.offsetTop, isInSight(marketRow())];
  const heading = (name, side) => [h(`th.${name}.shown.${side}`, name === 'bid' ? 'Bids' : 'Offers'), h(`th.${name}.mine`, 'Mine'), h(`th.${name}.other`)];
  const changed = draw('ladder', [view.symbol, market && { ...market, trades: [] }, resting, cursor], () => {
    const body = market ? rows(market) : [];
    if (body.length === 0) return h('p.empty', market ? 'The book is empty.' : '');
    return h('table', h('thead', h('tr', heading('bid', 'buy').reverse(), h('th.price', 'Price'), heading('offer', 'sell'))), h('tbody', body));
  });
  const size = `${ladder.clientWidth} ${ladder.clientHeight}`;
  if (!changed && size === centredIn) return;
  if (held?.isConnected) ladder.scrollTop += held.offsetTop - heldAt;
  const hasLeft = wasInSight && !isInSight(marketRow()) && !ladder.matches(':hover, :focus-visible');
  if (marketRow() && (!centredOn || size !== centredIn || hasLeft || !held?.isConnected)) {
    [centredOn, centredIn] = [view.symbol, size];
    centre();
  }
}

/** @param {number} by rows, downward */
function move(by) {
  const all = [...ladder.querySelectorAll('tbody tr:not(.gap)')];
  const row = all[Math.max(0, Math.min(all.length - 1, all.indexOf(rowAt(cursor.price)) + by))];
  cursor.price = Number(row.dataset.key);
  ladder.scrollTop = Math.min(row.offsetTop - 2 * row.offsetHeight, Math.max(ladder.scrollTop, row.offsetTop + 2 * row.offsetHeight - ladder.clientHeight));
}

/** @type {Record<string, () => void>} */
const keys = {
  ArrowUp: () => move(-1), ArrowDown: () => move(1), PageUp: () => move(-10), PageDown: () => move(10),
  ArrowLeft: () => { cursor.side = 'buy'; }, ArrowRight: () => { cursor.side = 'sell'; },
  Enter: () => pick(cursor.price, cursor.side),
  b: () => pick(cursor.price, 'buy'), s: () => pick(cursor.price, 'sell'),
  Delete: () => ownAt(cursor.price, cursor.side).forEach(cancel),
  Backspace: () => keys.Delete(),
};

ladder.onkeydown = (event) => {
  if (!Object.hasOwn(keys, event.key) || !cursor.price || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  event.stopPropagation();
  keys[event.key]();
  redraw();
};
$('centre').onclick = centre;
