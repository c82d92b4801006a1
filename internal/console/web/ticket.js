// The order ticket. It writes an order as a scenario does; the venue has the last word on the rules.

import { onSubmit, sendOrder } from './action.js';
import { path } from './api.js';
import { $, setOptions } from './dom.js';
import { choose, view } from './feed.js';
import { shares, word } from './format.js';

const times = { Day: '', GTC: 'gtc', 'Good till date': 'gtd', IOC: 'ioc', FOK: 'fok', 'At the open': 'open', 'At the close': 'close' };
const anyTime = Object.keys(times);
const resting = anyTime.slice(0, 3);
const discretion = ['discretion', 'discretion_qty', 'min_contra', 'max_contra'];

/** @type {Record<string, {word?: string, role?: string, times: string[], fields: string[]}>} */
const types = {
  Limit: { times: anyTime, fields: ['price', 'show', 'mts', 'dns'] },
  Market: { times: ['Day', 'IOC', 'FOK', 'At the open', 'At the close'], fields: ['mts'] },
  Stop: { times: resting, fields: ['stop'] },
  'Stop limit': { times: resting, fields: ['price', 'stop', 'dns'] },
  Midpoint: { word: 'midpoint', times: ['Day'], fields: ['price', 'mts'] },
  'd-Quote': { role: 'floor_broker', times: ['Day', 'At the open', 'At the close'], fields: ['price', 'show', ...discretion, 'mts', 'dns'] },
  'Pegging e-Quote': { word: 'peg', role: 'floor_broker', times: ['Day'], fields: ['price', 'show', 'peg_from', 'mts'] },
  'Pegging d-Quote': { word: 'peg', role: 'floor_broker', times: ['Day'], fields: ['price', 'show', 'peg_from', ...discretion, 'mts'] },
  'CCS interest': { word: 'ccs', role: 'dmm', times: ['Day'], fields: ['price', 'pf'] },
  'Intermarket sweep': { word: 'iso', times: ['IOC'], fields: ['price', 'mts'] },
  'Liquidity Adding': { word: 'alo', times: resting, fields: ['price', 'show'] },
  Tracking: { word: 'tracking', times: resting, fields: ['price'] },
  'PNP Blind': { word: 'blind', times: resting, fields: ['price', 'show'] },
  'PNP Light': { word: 'light', times: [...resting, 'IOC', 'FOK'], fields: ['price', 'show'] },
  'Primary Until 9:45': { word: 'primary', times: ['Day'], fields: ['price', 'show'] },
};
const valued = ['stop', 'show', 'peg_from', ...discretion, 'mts', 'gtd'];
const pegs = ['peg', 'midpoint'];
const ticked = ['dns', 'pf'];

const form = $('ticket');
const field = form.elements;
let roles = new Map();
let symbol; // the one that the prices on the ticket are meant for
let lastQty = '100';
/** @type {import('./api.js').Order|undefined} */
let replacing;

/** @param {import('./api.js').Session} s */
export const trades = (s) => ['customer', 'floor_broker', 'dmm'].includes(s.role);

/** @param {import('./api.js').Session[]} sessions */
export function drawTicket(sessions) {
  roles = new Map(sessions.filter(trades).map((s) => [s.comp_id, s.role]));
  if (!roles.has(view.session)) view.session = (sessions.find((s) => s.role === 'floor_broker') ?? sessions.find(trades))?.comp_id;
  setOptions(field.session, [...roles.keys()]);
  if (field.session.value !== view.session) field.session.value = view.session;
  if (symbol !== view.symbol) {
    [symbol, replacing] = [view.symbol, undefined];
    for (const input of $('desk').querySelectorAll('input[inputmode=decimal]')) input.value = '';
    for (const output of $('desk').querySelectorAll('output')) output.textContent = '';
  }
  arrange();
}

/** Shows only the fields that apply. */
function arrange() {
  const role = roles.get(field.session.value);
  setOptions(field.type, Object.keys(types).filter((name) => (types[name].role ?? role) === role));
  const type = types[field.type.value];
  setOptions(field.tif, type.times.filter((name) => role === 'customer' || !['gtc', 'gtd'].includes(times[name])));
  const immediate = ['IOC', 'FOK'].includes(field.tif.value);
  const also = { gtd: field.tif.value === 'Good till date', mts: field.tif.value === 'IOC' || type.word === 'midpoint' || (role === 'floor_broker' && !immediate && field.type.value !== 'Market'), show: !immediate };
  for (const name of ['price', ...valued, ...ticked]) {
    const applies = (name === 'gtd' || type.fields.includes(name)) && (also[name] ?? true);
    field[name].disabled = field[name].parentElement.hidden = !applies;
  }
  field.price.required = !pegs.includes(type.word);
  field.price.placeholder = field.price.required ? '' : 'none';
  field.session.disabled = field.side.disabled = replacing !== undefined;
  $('keep').hidden = !replacing;
  const typed = (input) => (input.disabled ? '' : input.value.trim());
  const words = [field.side.selectedOptions[0].text, typed(field.qty), symbol, typed(field.price) && `@${typed(field.price)}`, typed(field.stop) && `stop ${typed(field.stop)}`, { Market: 'at the market', Midpoint: 'at the midpoint' }[field.type.value]];
  const label = (replacing ? `Replace ${replacing.cl_ord_id}: ` : '') + words.filter(Boolean).join(' ');
  if ($('send').textContent !== label) $('send').textContent = label;
  $('send').className = `primary ${field.side.value === 'buy' ? 'buy' : 'sell'}`;
  $('send').disabled = !typed(field.qty) || !symbol || !view.session;
}

function terms() {
  const value = (name) => (field[name].disabled ? '' : word(field[name].value));
  return [
    field.side.value, value('qty'), value('price') && `@${value('price')}`, types[field.type.value].word,
    field.tif.value !== 'Good till date' && times[field.tif.value],
    ...ticked.filter((name) => !field[name].disabled && field[name].checked),
    ...valued.filter(value).map((name) => `${name}=${value(name)}`), field.stp.value,
  ].filter(Boolean).join(' ');
}

/** Fills the ticket from an order, to replace it. @param {import('./api.js').Order} order */
export function startReplacing(order) {
  choose({ symbol: order.symbol, tab: 'trade' });
  const [side, qty, ...words] = order.terms.split(' ');
  const given = new Map(words.map((w) => w.split('=')));
  const price = words.find((w) => w.startsWith('@'))?.slice(1) ?? '';
  const kind = Object.values(types).find((t) => given.has(t.word))?.word;
  const fits = ([, t]) => t.word === kind && ['discretion', 'stop'].every((name) => t.fields.includes(name) === given.has(name)) && (pegs.includes(kind) || t.fields.includes('price') === (price !== ''));
  replacing = order;
  field.type.value = Object.entries(types).find(fits)[0];
  arrange();
  [field.side.value, field.qty.value, field.price.value] = [given.has('short') ? 'short' : side, qty, price];
  field.tif.value = anyTime.find((name) => given.has(times[name])) ?? 'Day';
  field.stp.value = words.find((w) => w.startsWith('stp_')) ?? '';
  for (const name of valued) field[name].value = given.get(name) ?? '';
  for (const name of ticked) field[name].checked = given.has(name);
  arrange();
  field.qty.select();
}

function stopReplacing() {
  replacing = undefined;
  field.qty.value = '';
  arrange();
}

/** Starts an order from a key or from the ladder. A price on its own side goes into a replace that is under way. @param {{side?: string, price?: string}} order */
export function fillIn({ side, price }) {
  if ($('desk').hidden) return;
  choose({ tab: 'trade' });
  if (replacing && (!price || (side ?? replacing.side) !== replacing.side)) stopReplacing();
  if (side && !replacing) field.side.value = side;
  if (price && field.type.value === 'Market') field.type.value = 'Limit';
  if (price) [field[field.type.value === 'Stop' ? 'stop' : 'price'].value, field.qty.value] = [price, field.qty.value || lastQty];
  arrange();
  field.qty.focus({ preventScroll: Boolean(price) && innerWidth > 760 });
  field.qty.select();
}

form.oninput = form.onchange = () => (field.session.value === view.session ? arrange() : choose({ session: field.session.value }));
$('keep').onclick = stopReplacing;

// A ticket that has been sent has no quantity, so it cannot be sent again by accident; and the keys are the screen's once more.
onSubmit(form, async () => {
  const [session, typingIn] = [path`sessions/${view.session}`, document.activeElement];
  const [sentQty, sentTerms] = [field.qty.value, terms()];
  form.focus({ preventScroll: true });
  try {
    const order = replacing
      ? await sendOrder('PUT', session + path`/order-ids/${replacing.order_id}`, symbol, sentTerms)
      : await sendOrder('POST', `${session}/orders`, symbol, sentTerms);
    if (terms() === sentTerms) stopReplacing(); // unless the next order has been begun
    lastQty = sentQty;
    return `${order.symbol} ${order.terms} is ${order.status}: ${shares(order.filled)} traded, ${shares(order.left)} left.`;
  } catch (error) {
    if (document.activeElement === form) typingIn.focus();
    throw error;
  }
});
