// The tape's prices against time, with the session's own fills.

import { $, draw, h } from './dom.js';
import { watch } from './feed.js';
import { clock, day, price, shares, units } from './format.js';

/** @param {string} tag @param {object} attributes @param {...(Node|string)} children */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const [second, minute, hour] = [1000, 60_000, 3_600_000];
const timeSteps = [...[1, 2, 5, 10, 15, 30].flatMap((n) => [n * second, n * minute]), ...[1, 2, 3, 6, 12, 24, 48, 168, 720, 8760].map((n) => n * hour)].sort((a, b) => a - b);
const priceSteps = Array.from({ length: 12 }, (_, power) => [1, 2, 5].map((n) => n * 10 ** power)).flat();

/** The round values between two, as close together as there is room for. @param {number} low @param {number} high @param {number[]} steps @param {number} room */
function marks(low, high, steps, room) {
  const step = steps.find((s) => (high - low) / s <= room) ?? steps.at(-1);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

/** @param {import('./api.js').Market|undefined} market @param {import('./api.js').Fill[]} allFills */
export function drawChart(market, allFills) {
  const point = (t) => ({ ...t, at: Date.parse(t.time), units: units(t.price) });
  const trades = market?.trades.map(point) ?? [];
  const fills = allFills.filter((f) => f.symbol === market?.symbol && f.shares > 0).map(point).filter((f) => trades.length < 200 || f.at >= trades[0].at);
  const now = Date.parse(watch('clock')?.time ?? 0);
  $('legend').textContent = fills.length > 0 ? '▲ your buys  ▼ your sells' : '';
  draw('chart', [trades, fills, now, $('chart').clientHeight], () => (trades.length + fills.length === 0 ? h('p.empty', 'No trades yet.') : chart(trades, fills, now)));
}

/** @typedef {{at: number, units: number, price: string, shares: number, side?: string}} Point @param {Point[]} trades @param {Point[]} fills @param {number} now */
function chart(trades, fills, now) {
  const all = [...trades, ...fills];
  const end = Math.max(now, ...all.map((p) => p.at));
  const start = Math.min(end - minute, ...all.map((p) => p.at));
  const [least, most] = [Math.min(...all.map((p) => p.units)), Math.max(...all.map((p) => p.units))];
  const tick = least < 1e4 ? 1 : 100;
  const margin = Math.max(tick, Math.round((most - least) / 10));
  const [low, high] = [Math.max(0, least - margin), most + margin];
  const { clientWidth: width, clientHeight: height } = $('chart');
  const [left, right, top, bottom] = [8, width - 16 - 7 * price(high - (high % tick)).length, 6, height - 18];
  const x = (at) => Math.round(left + ((right - left) * (at - start)) / (end - start));
  const y = (at) => Math.round(bottom - ((bottom - top) * (at - low)) / (high - low));
  const label = (at) => (end - start > 96 * hour ? day(at) : end - start > 20 * hour ? `${day(at)} ${clock(at).slice(0, 5)}` : clock(at));
  const last = trades.at(-1);
  return svg('svg', { width, height, role: 'img', 'aria-label': `${trades.length} trades from ${price(least)} to ${price(most)}, between ${clock(start)} and ${clock(end)}` },
    ...marks(low, high, priceSteps.filter((s) => s >= tick), Math.max(2, (bottom - top) / 26)).flatMap((at) => [
      svg('line', { x1: left, x2: right, y1: y(at), y2: y(at) }), svg('text', { x: right + 10, y: y(at) + 4 }, price(at))]),
    ...marks(start, end, timeSteps, Math.max(1, (right - left) / 85)).filter((at) => x(at) > 36).flatMap((at) => [
      svg('line', { x1: x(at), x2: x(at), y1: top, y2: bottom }), svg('text', { x: x(at), y: height - 3, 'text-anchor': 'middle' }, label(at))]),
    ...(last ? [
      svg('path', { class: 'line', d: `${trades.map((t, i) => (i === 0 ? `M${x(t.at)} ${y(t.units)}` : `H${x(t.at)}V${y(t.units)}`)).join('')}H${right}` }),
      svg('circle', { cx: x(last.at), cy: y(last.units), r: 3 })] : []),
    ...fills.map((f) => svg('path', { class: f.side, d: `M${x(f.at)} ${y(f.units)}${f.side === 'buy' ? 'l6 10h-12z' : 'l6 -10h-12z'}` },
      svg('title', {}, `${f.side} ${shares(f.shares)} @${f.price} at ${clock(f.at)}`))));
}
