// The trade tape and the price chart.

import { button, clock, draw, h, shares, table } from './dom.js';
import { explain } from './explain.js';

/** @typedef {import('./api.js').Trade} Trade */

/** @param {Trade[]} trades oldest first */
export function drawTrades(trades) {
  draw('tape', trades, () => table(['Time', '#Shares', '#Price', '#'], trades.map((t, i) => ({
    cells: [clock(t.time), shares(t.shares), t.price, t.order_id && button('Why', i, () => explain(t.order_id))],
  })).reverse(), 'No trades yet.'));
  draw('chart', trades, () => (trades.length === 0 ? h('p.empty', 'No trades yet.') : chart(trades)));
}

/** A price in whole ten-thousandths. @param {string} price */
export function units(price) {
  const [dollars, fraction = ''] = price.split('.');
  return Number(dollars + fraction.padEnd(4, '0'));
}

/** @param {string} tag @param {object} attributes @param {...(Node|string)} children */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** Trades are spaced evenly, so that the prices of one sweep do not lie on top of each other. @param {Trade[]} trades */
function chart(trades) {
  const [width, height, left, top, bottom] = [320, 180, 52, 10, 156];
  const byPrice = trades.toSorted((a, b) => units(a.price) - units(b.price));
  const [low, high] = [byPrice[0].price, byPrice.at(-1).price];
  const range = units(high) - units(low);
  const x = (i) => left + 6 + ((width - left - 12) * i) / Math.max(1, trades.length - 1);
  const y = (price) => (range === 0 ? (top + bottom) / 2 : bottom - ((bottom - top) * (units(price) - units(low))) / range);
  const last = trades.at(-1);
  return svg('svg', { viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': `${trades.length} trades from ${low} to ${high}, the last at ${last.price}` },
    ...[...new Set([low, high])].flatMap((price) => [
      svg('line', { x1: left, x2: width, y1: y(price), y2: y(price) }),
      svg('text', { x: left - 6, y: y(price) + 4, 'text-anchor': 'end' }, price)]),
    svg('path', { d: trades.map((t, i) => (i === 0 ? `M${x(0)} ${y(t.price)}` : `H${x(i)}V${y(t.price)}`)).join('') }),
    svg('circle', { cx: x(trades.length - 1), cy: y(last.price), r: 3.5 }),
    svg('text', { x: left, y: height - 4 }, clock(trades[0].time)),
    svg('text', { x: width, y: height - 4, 'text-anchor': 'end' }, clock(last.time)));
}
