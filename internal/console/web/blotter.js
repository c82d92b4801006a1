// The ticket's session's orders, fills and positions.

import { act, ask } from './action.js';
import { Refusal, call, path } from './api.js';
import { $, button, draw, h, table } from './dom.js';
import { explain } from './explain.js';
import { choose, redraw, view, watch } from './feed.js';
import { clock, shares, signed } from './format.js';
import { startReplacing } from './ticket.js';

/** @typedef {import('./api.js').Order} Order @typedef {import('./api.js').Fill} Fill */

export const lists = ['orders', 'fills', 'positions'];

/** @param {Order} o */
export const cancel = (o) => act(`cancel ${o.order_id}`, async () => { await call('DELETE', path`sessions/${o.session}/order-ids/${o.order_id}`); });

/** @param {string} [symbol] */
export function cancelAll(symbol) {
  const { session } = view;
  if (!session || $('account').hidden) return;
  act(`cancel all ${session} ${symbol}`, async () => {
    if (!await ask(`Cancel all of ${session}’s open orders in ${symbol ?? 'every symbol'}?`, 'Cancel them')) return '';
    const { cancelled, refused } = await call('DELETE', path`sessions/${session}/orders` + (symbol ? path`?symbol=${symbol}` : ''));
    const done = `${shares(cancelled)} ${cancelled === 1 ? 'order' : 'orders'} cancelled.`;
    if (refused) throw new Refusal(`${done} Others were not: ${refused[0]}`);
    return done;
  });
}

/** @param {Order} o @param {boolean} mayExplain */
const orderRow = (o, mayExplain) => ({
  key: o.order_id, style: o.left === 0 && 'done', words: [o.cl_ord_id, o.symbol, o.terms, o.status, o.left > 0 ? 'open working' : 'done'],
  cells: [clock(o.time), [h('small.quiet', o.cl_ord_id), ' ', h('b', o.symbol), ' ', h(`span.${o.side}`, o.terms)], shares(o.filled), o.average_price, shares(o.left), o.status,
    [o.left > 0 && [button('Replace', o.order_id, () => startReplacing(o)), button('Cancel', o.order_id, () => cancel(o))], mayExplain && button('Why', o.order_id, () => explain(o.order_id))]],
});

/** @param {Fill} f @param {boolean} mayExplain */
function fillRow(f, mayExplain) {
  const fate = f.was && (f.shares === 0 ? 'busted' : 'corrected');
  return {
    key: `${f.trade_id} ${f.order_id}`, style: f.shares === 0 && 'done', words: [f.cl_ord_id, f.symbol, f.side, f.price, f.liquidity, f.market, fate],
    cells: [clock(f.time), [h('small.quiet', f.cl_ord_id), ' ', h('b', f.symbol), ' ', h(`span.${f.side}`, f.side)], f.shares === 0 ? h('s', shares(f.was.shares)) : shares(f.shares), f.price,
      [f.ccs ? h('span.badge.ccs', f.liquidity) : f.market ?? f.liquidity, fate && [' ', h('span.badge.halted', fate)], fate === 'corrected' && ` from ${shares(f.was.shares)} @${f.was.price}`],
      String(f.trade_id), mayExplain && button('Why', f.order_id, () => explain(f.order_id))],
  };
}

/** @param {{symbol: string, shares: number, bought: number, buy_average?: string, sold: number, sell_average?: string, mark: string, profit: string}} p */
const positionRow = (p) => ({
  key: p.symbol, words: [p.symbol, p.shares === 0 ? 'flat' : `open ${p.shares > 0 ? 'long' : 'short'}`],
  cells: [button(p.symbol, '', () => choose({ symbol: p.symbol })), signed(p.shares), shares(p.bought), p.buy_average, shares(p.sold), p.sell_average, p.mark, signed(p.profit)],
});

/** @param {boolean} mayExplain @returns {{orders: Order[], fills: Fill[]}} */
export function drawAccount(mayExplain) {
  const { session, list } = view;
  const [blotter, fills = [], account] = session ? lists.map((name) => watch(path`sessions/${session}/${name}`)) : [];
  const [orders, positions] = [blotter?.orders ?? [], account?.positions ?? []];
  for (const name of lists) $(`tab-${name}`).ariaSelected = name === list;
  const here = positions.find((p) => p.symbol === view.symbol);
  draw('standing', [session, view.symbol, here, account?.profit], () => account && [
    h('b', session), ' ', here && [signed(here.shares), ` ${here.symbol} · `], h('span.quiet', 'profit '), signed(account.profit)]);

  const typed = $('filter').value.toLowerCase().split(/\s+/).filter(Boolean);
  const [headings, items, row] = {
    orders: [['Time', '~Order', '#Traded', '#Average', '#Left', 'Status', '#'], orders, orderRow],
    fills: [['Time', '~Order', '#Shares', '#Price', '~How', '#Trade', '#'], fills, fillRow],
    positions: [['Symbol', '#Position', '#Bought', '#Average', '#Sold', '#Average', '#Mark', '#Profit'], positions, positionRow],
  }[list];
  draw('blotter', [session, list, items, typed, mayExplain], () => [
    table(headings, items.map((item) => row(item, mayExplain)).filter((r) => typed.every((word) => r.words.join(' ').toLowerCase().includes(word))),
      !session ? 'No session here can trade.' : items.length > 0 ? 'Nothing fits the filter.' : `${session} has no ${list}.`),
    list === 'orders' && blotter?.partial && h('p.empty', 'The session has many open orders; only its latest are listed.'),
  ]);
  return { orders, fills };
}

for (const list of lists) $(`tab-${list}`).onclick = () => choose({ list });
$('filter').oninput = redraw;
$('cancel-symbol').onclick = () => view.symbol && cancelAll(view.symbol);
$('cancel-all').onclick = () => cancelAll();
