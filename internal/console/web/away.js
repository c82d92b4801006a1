// Away markets' quotes.

import { Refusal, call, path } from './api.js';
import { $, digits, draw, h, onSubmit, setOptions, shares, table } from './dom.js';

const field = $('quote').elements;

/** @param {import('./api.js').Session[]} sessions @param {import('./api.js').Market} market */
export function drawAway(sessions, { symbol, away }) {
  setOptions(field.session, sessions.filter((s) => s.role === 'away_market' && !s.linked).map((s) => s.comp_id));
  $('quote').hidden = field.session.length === 0;
  draw('quotes', [symbol, away], () => table(['Market', '#Bid shares', '#Bid', '#Offer', '#Offer shares'], away.map((q) => ({
    cells: [q.market, shares(q.bid?.shares), h('span.buy', q.bid?.price), h('span.sell', q.offer?.price), shares(q.offer?.shares)],
  })), `No away market is quoting ${symbol}.`));
}

/** @param {string} side @returns {import('./api.js').Level|undefined} */
function level(side) {
  const [price, size] = [field[side].value.trim(), digits(field[`${side}_shares`].value)];
  if (price === '' && size === '') return undefined;
  if (price === '' || !/^\d+$/.test(size)) throw new Refusal(`The ${side} needs a price and a whole number of shares.`);
  return { price, shares: Number(size) };
}

onSubmit($('quote'), async () => {
  await call('PUT', path`markets/${$('symbol').value}/quotes/${field.session.value}`, { bid: level('bid'), offer: level('offer') });
  return 'Quoted.';
});
