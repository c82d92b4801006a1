// The page as a whole: polling, tabs, the header's controls and the keyboard.

import { Refusal, call, path, setToken, takeTokenFromLink } from './api.js';
import { drawAway } from './away.js';
import { refreshBlotter } from './blotter.js';
import { refreshCertification } from './certify.js';
import { refreshCluster } from './cluster.js';
import { $, act, onSubmit, refreshNow, setOptions } from './dom.js';
import { explain } from './explain.js';
import { drawLadder } from './ladder.js';
import { refreshSchedule } from './schedule.js';
import { refreshSessions } from './sessions.js';
import { drawTrades } from './tape.js';
import { setTraders, startOrder, ticketSession } from './ticket.js';

const tabs = ['trade', 'schedule', 'away', 'sessions'];
let tab;

/** @param {string} name */
function showTab(name) {
  tab = name;
  for (const other of tabs) {
    $(other).hidden = other !== name;
    $(`tab-${other}`).ariaSelected = other === name;
  }
  refreshNow();
}

async function refresh() {
  if (!await refreshCluster()) return;
  const venue = await call('GET', 'venue');
  await refreshCertification(Boolean(venue.certifying && venue.operator));
  setOptions($('symbol'), venue.symbols);
  /** @type {import('./api.js').Market} */
  const market = await call('GET', path`markets/${$('symbol').value}`);
  document.title = `${market.symbol} · Floorgate`;
  $('day').textContent = `${venue.comp_id} · ${venue.date}${venue.stage === 'open' ? '' : ` · ${venue.stage}`}`;
  $('allocation').textContent = market.allocation.replace('_', '-');
  Object.assign($('phase'), { hidden: false, className: `badge ${market.phase}`, textContent: market.phase });
  $('halt').textContent = ['halted', 'slow'].includes(market.phase) ? 'Resume' : 'Halt';
  $('locked').hidden = venue.operator;
  $('desk').hidden = $('halt').hidden = !venue.operator;
  $('example').hidden = $('stock').hidden = !(venue.operator && venue.demo);
  drawLadder(market, venue.operator);
  drawTrades(market.trades);
  if (!venue.operator) return;
  const sessions = await call('GET', 'sessions');
  setTraders(sessions);
  await {
    trade: () => refreshBlotter(ticketSession()),
    schedule: () => refreshSchedule(sessions, market.symbol),
    away: () => drawAway(sessions, market),
    sessions: () => refreshSessions(sessions, venue.drills),
  }[tab]();
}

/** Refreshes twice a second while the page can be seen, and at once when asked. One is in flight at a time. */
async function poll() {
  for (;;) {
    const asked = new Promise((resolve) => { document.addEventListener('refresh', resolve, { once: true, signal: AbortSignal.timeout(10_000) }); });
    const failed = !document.hidden && await refresh().then(() => false, () => true);
    $('offline').hidden = !failed;
    document.body.classList.toggle('offline', failed);
    await Promise.race([asked, new Promise((resolve) => { setTimeout(resolve, 500); })]);
  }
}

for (const name of tabs) $(`tab-${name}`).onclick = () => showTab(name);
$('symbol').onchange = refreshNow;
$('halt').onclick = () => act(async () => { await call($('halt').textContent === 'Halt' ? 'PUT' : 'DELETE', path`markets/${$('symbol').value}/halt`); });
$('stock').onclick = () => act(async () => { await call('POST', path`markets/${$('symbol').value}/stock`); });
$('example').onclick = () => act(async () => {
  $('symbol').value = 'XYZ';
  const { order } = await call('POST', 'sessions/CUST1/orders', { symbol: 'XYZ', terms: 'sell 1200 @20.00' });
  explain(order.order_id);
});

onSubmit($('unlock'), async () => {
  setToken($('unlock').elements.token.value);
  if (!(await call('GET', 'venue')).operator) throw new Refusal('That is not the operator’s token.');
  $('unlock').reset();
});

const root = document.documentElement;
root.dataset.theme = localStorage.getItem('theme') ?? '';
$('theme').onclick = () => {
  const dark = root.dataset.theme ? root.dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  root.dataset.theme = dark ? 'light' : 'dark';
  localStorage.setItem('theme', root.dataset.theme);
};

document.addEventListener('keydown', (event) => {
  const typing = event.target.matches('input, select');
  if (event.key === 'Escape' && typing) event.target.blur();
  if (typing || event.ctrlKey || event.metaKey || event.altKey || $('explanation').open) return;
  const side = { b: 'buy', s: 'sell' }[event.key];
  if (side) {
    showTab('trade');
    startOrder(side);
  } else if (tabs[event.key - 1]) {
    showTab(tabs[event.key - 1]);
  } else if (event.key === 'm') {
    $('symbol').focus();
  } else {
    return;
  }
  event.preventDefault();
});

addEventListener('hashchange', takeTokenFromLink);
takeTokenFromLink();
showTab('trade');
poll();
