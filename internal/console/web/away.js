// Away markets' quotes.

import { onSubmit } from './action.js';
import { call, path } from './api.js';
import { $, draw, h, setOptions, table } from './dom.js';
import { view } from './feed.js';
import { shares } from './format.js';

const field = $('quote').elements;

/** @param {import('./api.js').Session[]} sessions @param {import('./api.js').Market} [market] */
export function drawAway(sessions, market) {
  setOptions(field.session, sessions.filter((s) => s.role === 'away_market' && !s.linked).map((s) => s.comp_id));
  $('quote').hidden = field.session.length === 0 || !market;
  draw('quotes', [view.symbol, market?.away ?? []], ([, away]) => table(['Market', '#Bid shares', '#Bid', '#Offer', '#Offer shares'], away.map((q) => ({
    cells: [q.market, shares(q.bid?.shares), q.bid && h('span.buy', q.bid.price), q.offer && h('span.sell', q.offer.price), shares(q.offer?.shares)],
  })), `No away market is quoting ${view.symbol ?? 'yet'}.`));
}

/** @param {string} side */
const level = (side) => ({ price: field[side].value.trim(), shares: field[`${side}_shares`].value.trim() });

onSubmit($('quote'), async () => {
  await call('PUT', path`markets/${view.symbol}/quotes/${field.session.value}`, { bid: level('bid'), offer: level('offer') });
  return 'Quoted.';
});
