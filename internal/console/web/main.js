// The page as a whole: which panels there are, the header's controls and the keyboard.

import { act, onSubmit } from './action.js';
import { Refusal, call, path, setToken, takeTokenFromLink } from './api.js';
import { drawAway } from './away.js';
import { cancelAll, drawAccount, lists } from './blotter.js';
import { drawCertification } from './certify.js';
import { drawChart } from './chart.js';
import { drawCluster } from './cluster.js';
import { $ } from './dom.js';
import { explain } from './explain.js';
import { choose, isOffline, redraw, start, view, watch } from './feed.js';
import { clock } from './format.js';
import { centre, drawLadder } from './ladder.js';
import { drawSchedule } from './schedule.js';
import { drawSessions } from './sessions.js';
import { drawSummary, drawSymbols, drawTape } from './symbols.js';
import { drawTicket, fillIn } from './ticket.js';

const tabs = ['trade', 'schedule', 'away', 'sessions'];

function drawAll() {
  $('offline').hidden = !isOffline;
  document.body.classList.toggle('offline', isOffline);
  const leads = drawCluster();
  const venue = watch('venue');
  if (!leads || !venue) return;
  $('day').textContent = `${venue.comp_id} · ${venue.date} ${clock(watch('clock')?.time)} in New York${venue.stage === 'open' ? '' : ` · ${venue.stage}`}`;
  if (!venue.symbols.includes(view.symbol)) view.symbol = venue.symbols[0];
  for (const label of document.querySelectorAll('.symbol')) label.textContent = view.symbol ?? '';
  document.title = view.symbol ? `${view.symbol} · Floorgate` : 'Floorgate';
  /** @type {import('./api.js').Market|undefined} */
  const market = view.symbol && watch(path`markets/${view.symbol}?depth=100`);

  const mayTrade = venue.operator || venue.session !== undefined;
  $('locked').hidden = mayTrade;
  $('desk').hidden = $('account').hidden = !mayTrade;
  $('example').hidden = !(venue.operator && venue.demo);
  $('stock').hidden = $('example').hidden || !['XYZ', 'ABC', 'ARCA'].includes(view.symbol);
  $('halt').hidden = !(venue.operator && market);
  $('halt').textContent = ['halted', 'slow'].includes(market?.phase) ? 'Resume' : 'Halt';
  document.body.classList.toggle('inspecting', mayTrade && view.tab === 'sessions');
  drawCertification(Boolean(venue.certifying && venue.operator));
  const own = mayTrade ? drawDesk(venue, market) : { orders: [], fills: [] };
  drawSummary(market);
  drawSymbols();
  drawLadder(market, own.orders);
  drawChart(market, own.fills);
  drawTape(market);
}

/** Returns the ticket's session's orders and fills. @param {{operator: boolean, drills: boolean}} venue @param {import('./api.js').Market} [market] */
function drawDesk(venue, market) {
  for (const tab of tabs) {
    $(tab).hidden = tab !== view.tab;
    $(`tab-${tab}`).ariaSelected = tab === view.tab;
  }
  const sessions = watch('sessions');
  if (!sessions) return { orders: [], fills: [] };
  drawTicket(sessions);
  if (view.tab === 'schedule') drawSchedule(sessions, venue.operator);
  if (view.tab === 'away') drawAway(sessions, market);
  if (view.tab === 'sessions') drawSessions(sessions, venue);
  return drawAccount(venue.operator);
}

for (const tab of tabs) $(`tab-${tab}`).onclick = () => choose({ tab });
$('halt').onclick = () => act(`${$('halt').textContent} ${view.symbol}`, async () => { await call($('halt').textContent === 'Halt' ? 'PUT' : 'DELETE', path`markets/${view.symbol}/halt`); });
$('stock').onclick = () => act(`stock ${view.symbol}`, async () => { await call('POST', path`markets/${view.symbol}/stock`); });
$('example').onclick = () => act('example', async () => {
  choose({ symbol: 'XYZ' });
  const { order } = await call('POST', 'sessions/CUST1/orders', { symbol: 'XYZ', terms: 'sell 1200 @20.00' });
  explain(order.order_id);
});

onSubmit($('unlock'), async () => {
  setToken($('unlock').elements.token.value);
  const venue = await call('GET', 'venue');
  if (!venue.operator && !venue.session) throw new Refusal('That is not the operator’s token, nor a session’s.');
  $('unlock').reset();
  redraw();
});

const root = document.documentElement;
root.dataset.theme = localStorage.getItem('theme') ?? '';
$('theme').onclick = () => {
  const dark = root.dataset.theme ? root.dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  root.dataset.theme = dark ? 'light' : 'dark';
  localStorage.setItem('theme', root.dataset.theme);
};

/** @type {Record<string, () => void>} */
const keys = {
  b: () => fillIn({ side: 'buy' }),
  s: () => fillIn({ side: 'sell' }),
  m: () => $('find').elements.symbol.select(),
  l: () => $('ladder').focus(),
  c: centre,
  X: () => cancelAll(),
  '/': () => $('filter').select(),
  ...Object.fromEntries(tabs.map((tab, i) => [i + 1, () => choose({ tab })])),
  ...Object.fromEntries(lists.map((list) => [list[0], () => {
    choose({ list, tab: view.tab === 'sessions' ? 'trade' : view.tab });
    $('blotter').focus();
  }])),
};

document.addEventListener('keydown', (event) => {
  const typing = event.target.matches('input, select');
  if (event.key === 'Escape' && typing) event.target.blur();
  if (typing || event.ctrlKey || event.metaKey || event.altKey || document.querySelector('dialog[open]') || !Object.hasOwn(keys, event.key)) return;
  event.preventDefault();
  keys[event.key]();
});

addEventListener('hashchange', () => {
  takeTokenFromLink();
  redraw();
});
takeTokenFromLink();
start(drawAll);
