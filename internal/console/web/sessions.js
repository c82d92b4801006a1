// Sessions, and their recent messages.

import { call, path } from './api.js';
import { $, act, button, clock, draw, h, refreshNow, shares, table } from './dom.js';
import { refreshDrills } from './drills.js';

/** @typedef {import('./api.js').Session} Session */

let chosen;
const opened = new Set();

/** @param {string} label @param {Session} s @param {string} question @param {string} method @param {string} what */
function control(label, s, question, method, what) {
  return button(label, s.comp_id, () => (!question || confirm(question)) && act(async () => {
    await call(method, path`sessions/${s.comp_id}/${what}`);
    return `${label} ${s.comp_id}: done.`;
  }));
}

/** @param {Session} s */
function row(s) {
  const trades = ['customer', 'floor_broker', 'dmm'].includes(s.role);
  return {
    style: s.comp_id === chosen && 'chosen',
    cells: [
      button(s.comp_id, '', () => { chosen = s.comp_id; refreshNow(); }), s.role.replace('_', ' ').replace('dmm', 'DMM'),
      [s.logged_on ? h('span.badge.open', 'on') : h('span.quiet', 'off'), s.blocked && [' ', h('span.badge.halted', 'blocked')],
        s.holding && [' ', h('span.badge.halted', 'held')], s.guest && h('span.quiet', ' guest')],
      shares(s.next_in), shares(s.next_out), shares(s.waiting), shares(s.open_orders),
      s.last_reject && h('span.error', `${clock(s.last_reject.time)} ${s.last_reject.text}`),
      [trades && (s.blocked ? control('Unblock', s, '', 'DELETE', 'block') : control('Block', s, `Cancel ${s.comp_id}’s open orders, and take no more?`, 'PUT', 'block')),
        !s.logged_on && control('Reset', s, `Set both of ${s.comp_id}’s sequence numbers to 1? What it has been sent can no longer be resent.`, 'POST', 'reset')],
    ],
  };
}

/** @param {{time: string, incoming: boolean, name: string, fields: {tag: number, name: string, value: string, meaning?: string}[]}} m */
function message(m) {
  const value = (tag) => m.fields.find((f) => f.tag === tag)?.value ?? '';
  const key = `${m.time} ${m.incoming} ${value(34)}`;
  const summary = h('summary', h('span.quiet', clock(m.time)), h('span', m.incoming ? '→ in' : '← out'), h('span.quiet', `#${value(34)}`), h('span', m.name), value(11));
  summary.dataset.key = key;
  const details = h('details', summary,
    table(['#Tag', 'Name', '~Value'], m.fields.map((f) => ({ cells: [f.tag, f.name, [f.value, f.meaning && h('span.quiet', ` ${f.meaning}`)]] }))));
  return Object.assign(details, { open: opened.has(key), ontoggle: () => opened[details.open ? 'add' : 'delete'](key) });
}

/** @param {Session[]} sessions @param {boolean} drillsOn */
export async function refreshSessions(sessions, drillsOn) {
  if (!sessions.some((s) => s.comp_id === chosen)) chosen = (sessions.find((s) => s.logged_on) ?? sessions[0])?.comp_id;
  const id = chosen;
  draw('roster', [sessions, id], () => table(['Session', 'Role', 'State', '#Next in', '#Next out', '#Unsent', '#Open', '~Last reject', '#'], sessions.map(row), 'No guest has logged on yet.'));
  const refusals = await call('GET', 'refusals');
  draw('refusals', refusals, () => refusals.length > 0 && [h('h2', 'Refused Logons'), table(['Time', 'SenderCompID', 'From', '~Why'],
    refusals.map((r) => ({ cells: [clock(r.time), r.comp_id, r.from, h('span.error', r.reason)] })))]);
  if (id === undefined) return;
  await refreshDrills(id, drillsOn);
  const messages = await call('GET', path`sessions/${id}/messages`);
  $('whose').textContent = id;
  draw('messages', [id, messages], () => (messages.length > 0 ? messages.map(message) : h('p.empty', `${id} has exchanged no messages since the gateway started.`)));
}
