// The order ticket. It writes an order as a scenario does; the venue has the last word on the rules.

import { call, path } from './api.js';
import { $, digits, onSubmit, refreshNow, setOptions, shares } from './dom.js';

const times = { Day: '', GTC: 'gtc', 'Good till date': 'gtd', IOC: 'ioc', FOK: 'fok', 'At the open': 'open', 'At the close': 'close' };
const anyTime = Object.keys(times);
const resting = anyTime.slice(0, 3);
const discretion = ['discretion', 'discretion_qty', 'min_contra', 'max_contra'];

/** @type {Record<string, {word?: string, role?: string, times: string[], fields: string[]}>} */
const types = {
  Limit: { times: anyTime, fields: ['price', 'show', 'mts', 'dns'] },
  Market: { times: ['Day', 'IOC', 'FOK', 'At the open', 'At the close'], fields: ['mts'] },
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
const valued = ['show', 'peg_from', ...discretion, 'mts', 'gtd'];
const ticked = ['dns', 'pf'];

const form = $('ticket');
const field = form.elements;
let roles = new Map();
/** @type {import('./api.js').Order|undefined} */
let replacing;

export const ticketSession = () => field.session.value;

/** @param {import('./api.js').Session[]} sessions */
export function setTraders(sessions) {
  const first = roles.size === 0;
  roles = new Map(sessions.filter((s) => ['customer', 'floor_broker', 'dmm'].includes(s.role)).map((s) => [s.comp_id, s.role]));
  setOptions(field.session, [...roles.keys()]);
  if (first) field.session.value = sessions.find((s) => s.role === 'floor_broker')?.comp_id ?? field.session.value;
  arrange();
}

/** Shows only the fields that apply. */
function arrange() {
  const role = roles.get(field.session.value);
  setOptions(field.type, Object.keys(types).filter((name) => (types[name].role ?? role) === role));
  const type = types[field.type.value];
  setOptions(field.tif, type.times.filter((name) => role === 'customer' || !['gtc', 'gtd'].includes(times[name])));
  const immediate = ['IOC', 'FOK'].includes(field.tif.value);
  const also = { gtd: field.tif.value === 'Good till date', mts: field.tif.value === 'IOC' || (role === 'floor_broker' && !immediate && field.type.value !== 'Market'), show: !immediate };
  for (const name of ['price', ...valued, ...ticked]) {
    const applies = (name === 'gtd' || type.fields.includes(name)) && (also[name] ?? true);
    field[name].disabled = field[name].parentElement.hidden = !applies;
  }
  field.price.required = type.word !== 'peg';
  field.price.placeholder = field.price.required ? '' : 'none';
  field.session.disabled = field.side.disabled = replacing !== undefined;
  $('keep').hidden = !replacing;
  $('send').textContent = replacing ? `Replace ${replacing.cl_ord_id}` : 'Send';
  $('terms').textContent = field.qty.value && terms();
}

function terms() {
  const value = (name) => (field[name].disabled ? '' : digits(field[name].value));
  return [
    field.side.value, value('qty'), value('price') && `@${value('price')}`, types[field.type.value].word,
    field.tif.value !== 'Good till date' && times[field.tif.value],
    ...ticked.filter((name) => !field[name].disabled && field[name].checked),
    ...valued.filter(value).map((name) => `${name}=${value(name)}`), field.stp.value,
  ].filter(Boolean).join(' ');
}

/** Fills the ticket from an order, to replace it. @param {import('./api.js').Order} order */
export function startReplacing(order) {
  const [side, qty, ...words] = order.terms.split(' ');
  const given = new Map(words.map((word) => word.split('=')));
  const price = words.find((word) => word.startsWith('@'))?.slice(1) ?? '';
  const word = Object.values(types).find((t) => given.has(t.word))?.word;
  const fits = ([, t]) => t.word === word && t.fields.includes('discretion') === given.has('discretion') && (word === 'peg' || t.fields.includes('price') === (price !== ''));
  replacing = order;
  field.type.value = Object.entries(types).find(fits)[0];
  arrange();
  [field.side.value, field.qty.value, field.price.value] = [side, qty, price];
  field.tif.value = anyTime.find((name) => given.has(times[name])) ?? 'Day';
  field.stp.value = words.find((w) => w.startsWith('stp_')) ?? '';
  for (const name of valued) field[name].value = given.get(name) ?? '';
  for (const name of ticked) field[name].checked = given.has(name);
  arrange();
  field.qty.select();
}

function stopReplacing() {
  replacing = undefined;
  arrange();
}

/** @param {string} side */
export function startOrder(side) {
  field.side.value = side;
  stopReplacing();
  field.qty.select();
}

form.oninput = arrange;
form.onchange = arrange;
field.session.addEventListener('change', refreshNow);
$('keep').onclick = stopReplacing;
onSubmit(form, async () => {
  const session = path`sessions/${field.session.value}`;
  const { order } = replacing
    ? await call('PUT', session + path`/order-ids/${replacing.order_id}`, { symbol: replacing.symbol, terms: terms() })
    : await call('POST', `${session}/orders`, { symbol: $('symbol').value, terms: terms() });
  stopReplacing();
  return `${order.cl_ord_id} is ${order.status}: ${shares(order.filled)} traded, ${shares(order.left)} left.`;
});
