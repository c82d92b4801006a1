// The DMM's Capital Commitment Schedule.

import { call, path } from './api.js';
import { cancelButton } from './blotter.js';
import { $, digits, draw, h, onSubmit, shares, table } from './dom.js';
import { units } from './tape.js';

let dmm;

/** @param {import('./api.js').Session[]} sessions @param {string} symbol */
export async function refreshSchedule(sessions, symbol) {
  dmm = sessions.find((s) => s.role === 'dmm' && (s.symbols?.includes(symbol) ?? true))?.comp_id;
  $('commit').hidden = !dmm;
  const { orders } = dmm ? await call('GET', path`sessions/${dmm}/orders`) : { orders: [] };
  const has = (o, word) => o.terms.split(' ').includes(word);
  const schedule = orders.filter((o) => o.symbol === symbol && o.left > 0 && has(o, 'ccs')).sort((a, b) => units(b.price) - units(a.price));
  draw('commitments', [dmm, symbol, schedule], () => table(['Side', '#Price', '#Left', '#Traded', 'Partial fill', '~Order', '#'], schedule.map((o) => ({
    cells: [has(o, 'buy') ? h('span.buy', 'Buy') : h('span.sell', 'Sell'), o.price, shares(o.left), shares(o.filled),
      has(o, 'pf') && h('span.badge.pf', 'PF'), o.cl_ord_id, cancelButton(o)],
  })), dmm ? `${dmm} has committed nothing in ${symbol}.` : `${symbol} has no DMM.`));
}

onSubmit($('commit'), async () => {
  const { side, qty, price, pf } = $('commit').elements;
  const terms = `${side.value} ${digits(qty.value)} @${price.value.trim()} ccs${pf.checked ? ' pf' : ''}`;
  await call('POST', path`sessions/${dmm}/orders`, { symbol: $('symbol').value, terms });
  return `Added: ${terms}`;
});
