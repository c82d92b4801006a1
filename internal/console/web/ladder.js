// The book, laid out as the filings lay it out: bids to the left of the price, offers to the right.

import { $, draw, h, shares } from './dom.js';

/** @typedef {import('./api.js').Interest} Interest */

/** From the price outward. @type {{name: string, hint: string, open?: boolean, cell: (i: Interest, side: string) => HTMLElement}[]} */
const columns = [
  { name: 'Shown', hint: 'Displayed shares', open: true, cell: (i, side) => h(`td.shown.${side}`, shares(i.displayed)) },
  { name: 'Hidden', hint: 'Reserve, dark and Tracking (T) shares', cell: (i) => h('td', shares(i.hidden), i.tracking && ` T${shares(i.tracking)}`) },
  { name: 'Discr.', hint: 'd-Quotes whose discretion reaches this price', cell: (i, side) => h(i.discretion ? `td.reach.${side}` : 'td', shares(i.discretion)) },
  { name: 'Peg', hint: 'Of the shown and hidden shares, those that are pegged', cell: (i) => h('td', shares(i.pegged)) },
  { name: 'CCS', hint: 'The Capital Commitment Schedule; PF gives partial fills', cell: ccs },
  { name: 'Away', hint: 'Protected quotes at other markets', open: true, cell: (i) => h('td', i.lrp && h('span.badge', 'LRP'), i.lrp && i.away && ' ', shares(i.away)) },
];

/** @param {Interest} i */
function ccs(i) {
  const mark = i.pf && Object.assign(h('span.badge.pf', 'PF'), { title: `${shares(i.pf)} shares are marked PF` });
  return h('td', mark, shares(i.ccs));
}

let centred;

/** @param {import('./api.js').Market} market @param {boolean} operator */
export function drawLadder({ symbol, ladder, partial }, operator) {
  const offers = columns.filter((c) => operator || c.open);
  const bids = offers.toReversed();
  const heading = (c) => Object.assign(h('th', c.name), { title: c.hint });
  const span = (text, style) => Object.assign(h(`th.${style}`, text), { colSpan: offers.length });
  draw('ladder', [ladder, operator, partial], () => (ladder.length === 0 ? h('p.empty', 'The book is empty.') : [
    h('table',
      h('thead', h('tr', span('Bids', 'buy'), h('th'), span('Offers', 'sell')), h('tr', bids.map(heading), h('th.price', 'Price'), offers.map(heading))),
      h('tbody', ladder.map(({ price, bid, offer }) => h(bid.lrp || offer.lrp ? 'tr.lrp' : 'tr',
        bids.map((c) => c.cell(bid, 'buy')), h('td.price', price), offers.map((c) => c.cell(offer, 'sell')))))),
    partial && h('p.empty', 'The book is large: undisplayed interest is counted for its best orders only.'),
  ]));
  const bestBid = $('ladder').querySelector('.shown.buy:not(:empty)');
  if (centred !== symbol && bestBid) {
    centred = symbol;
    $('ladder').scrollTop = bestBid.offsetTop - $('ladder').clientHeight / 2;
  }
}
