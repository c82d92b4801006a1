// A session's orders.

import { call, path } from './api.js';
import { act, button, draw, h, shares, table } from './dom.js';
import { explain } from './explain.js';
import { startReplacing } from './ticket.js';

/** @typedef {import('./api.js').Order} Order */

/** @param {Order} o */
export function cancelButton(o) {
  return button('Cancel', o.order_id, () => act(async () => { await call('DELETE', path`sessions/${o.session}/order-ids/${o.order_id}`); }));
}

/** @param {string} session */
export async function refreshBlotter(session) {
  const blotter = session ? await call('GET', path`sessions/${session}/orders`) : { orders: [] };
  draw('blotter', [session, blotter], () => [
    table(['Order', 'Symbol', '~Terms', '#At', '#Traded', '#Left', 'Status', '#'], blotter.orders.map((/** @type {Order} */ o) => ({
      style: o.left === 0 && 'done',
      cells: [Object.assign(h('span', o.cl_ord_id), { title: o.cl_ord_id }), o.symbol, h(`span.${o.terms.split(' ')[0]}`, o.terms), o.price, shares(o.filled), shares(o.left), o.status,
        [o.left > 0 && [button('Replace', o.order_id, () => startReplacing(o)), cancelButton(o)], button('Why', o.order_id, () => explain(o.order_id))]],
    })), session ? `${session} has no orders.` : 'No session here can trade.'),
    blotter.partial && h('p.empty', 'The session has many open orders; only its latest are listed.'),
  ]);
}
