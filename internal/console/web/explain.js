// Why an order got what it did.

import { describe } from './action.js';
import { call, path } from './api.js';
import { $, fit, h, table } from './dom.js';
import { clock, shares } from './format.js';

/**
 * @param {{time: string, title: string, lines?: string[], fills?: {price: string, shares: number, with: string, how: string}[],
 *   met?: {price?: string, who: string, tier: string, offered: number, won: number, own?: boolean}[]}} step
 */
function article({ time, title, met = [], lines = [], fills = [] }) {
  return h('article', h('span.quiet', clock(time)), h('div',
    h('h3', title),
    table(['#Price', '~Interest met', 'Tier', '#Offered', '#Won'], met.map((m) => ({
      style: m.own && 'own', cells: [m.price ?? 'market', m.who, m.tier, shares(m.offered), shares(m.won)],
    }))),
    lines.length > 0 && h('ul', lines.map((line) => h('li', line))),
    table(['#Price', '~Traded with', 'How', '#Shares'], fills.map((f) => ({ cells: [f.price, f.with, f.how, shares(f.shares)] })))));
}

let asked;

/** @param {number} orderID */
export async function explain(orderID) {
  asked = orderID;
  $('explained').textContent = `OrderID ${orderID}`;
  $('story').replaceChildren(h('p.empty', 'Reading the journal…'));
  $('explanation').showModal();
  try {
    const { order, steps } = await call('GET', path`explain?order_id=${orderID}`);
    if (asked !== orderID) return;
    $('explained').textContent = `${order.session} ${order.cl_ord_id} in ${order.symbol}: ${order.terms}`;
    $('story').replaceChildren(
      h('p.quiet', `OrderID ${orderID}, ${order.status}: ${shares(order.filled)} shares traded, ${shares(order.left)} left`), ...steps.map(article));
    fit($('story'));
  } catch (error) {
    $('story').replaceChildren(h('p.error', describe(error)));
  }
}
