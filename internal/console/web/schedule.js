// The DMM's Capital Commitment Schedule.

import { onSubmit, sendOrder } from './action.js';
import { path } from './api.js';
import { cancel } from './blotter.js';
import { $, button, draw, h, table } from './dom.js';
import { view, watch } from './feed.js';
import { shares, units, word } from './format.js';

let dmm;

/** @param {import('./api.js').Session[]} sessions @param {boolean} seesAll */
export function drawSchedule(sessions, seesAll) {
  const { symbol } = view;
  dmm = symbol && sessions.find((s) => s.role === 'dmm' && (s.symbols?.includes(symbol) ?? true))?.comp_id;
  $('commit').hidden = !dmm;
  const orders = (dmm && watch(path`sessions/${dmm}/orders`)?.orders) || [];
  const has = (o, option) => o.terms.split(' ').includes(option);
  const schedule = orders.filter((o) => o.symbol === symbol && o.left > 0 && o.price && has(o, 'ccs')).sort((a, b) => units(b.price) - units(a.price));
  const none = dmm ? `${dmm} has committed nothing in ${symbol}.` : seesAll ? 'No session is the DMM here.' : 'Only the DMM and the operator see the schedule.';
  draw('commitments', [none, schedule], () => table(['Side', '#Price', '#Left', '#Traded', 'Partial fill', '~ClOrdID', '#'], schedule.map((o) => ({
    key: o.order_id,
    cells: [h(`span.${o.side}`, o.side), o.price, shares(o.left), shares(o.filled), has(o, 'pf') && h('span.badge.ccs', 'PF'), o.cl_ord_id, button('Cancel', o.order_id, () => cancel(o))],
  })), none));
}

onSubmit($('commit'), async () => {
  const { side, qty, price, pf } = $('commit').elements;
  const order = await sendOrder('POST', path`sessions/${dmm}/orders`, view.symbol, `${side.value} ${word(qty.value)} @${word(price.value)} ccs${pf.checked ? ' pf' : ''}`);
  price.value = '';
  return `Added: ${order.symbol} ${order.terms}`;
});
