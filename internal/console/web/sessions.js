// Sessions, and their recent messages.

import { act, ask } from './action.js';
import { call, path } from './api.js';
import { $, button, draw, fit, h, keyed, table } from './dom.js';
import { drawDrills } from './drills.js';
import { choose, view, watch } from './feed.js';
import { clock, shares } from './format.js';
import { trades } from './ticket.js';

/** @typedef {import('./api.js').Session} Session */

/** @param {string} label @param {Session} s @param {string} question @param {string} method @param {string} what */
function control(label, s, question, method, what) {
  return button(label, s.comp_id, () => act(`${label} ${s.comp_id}`, async () => {
    if (question && !await ask(question, label)) return '';
    await call(method, path`sessions/${s.comp_id}/${what}`);
    return `${label} ${s.comp_id}: done.`;
  }));
}

/** @param {Session} s @param {boolean} isOperator */
function row(s, isOperator) {
  return {
    key: s.comp_id, style: s.comp_id === view.inspected && 'chosen',
    cells: [
      button(s.comp_id, '', () => choose({ inspected: s.comp_id })), s.role.replace('_', ' ').replace('dmm', 'DMM'),
      [s.logged_on ? h('span.badge.open', 'on') : h('span.quiet', 'off'), s.blocked && [' ', h('span.badge.halted', 'blocked')],
        s.holding && [' ', h('span.badge.halted', 'held')], s.guest && h('span.quiet', ' guest')],
      shares(s.next_in), shares(s.next_out), shares(s.waiting), shares(s.open_orders),
      s.last_reject && h('span.error', `${clock(s.last_reject.time)} ${s.last_reject.text}`),
      isOperator && [trades(s) && (s.blocked ? control('Unblock', s, '', 'DELETE', 'block') : control('Block', s, `Cancel ${s.comp_id}’s open orders, and take no more?`, 'PUT', 'block')),
        !s.logged_on && control('Reset', s, `Set both of ${s.comp_id}’s sequence numbers to 1? What it has been sent can no longer be resent.`, 'POST', 'reset')],
    ],
  };
}

/** @param {{time: string, incoming: boolean, name: string, fields: {tag: number, name: string, value: string, meaning?: string}[]}} m */
function message(m) {
  const value = (tag) => m.fields.find((f) => f.tag === tag)?.value ?? '';
  const summary = h('summary', h('span.quiet', clock(m.time)), h('span', m.incoming ? '→ in' : '← out'), h('span.quiet', `#${value(34)}`), h('span', m.name), value(11));
  const details = h('details', summary,
    table(['#Tag', 'Name', '~Value'], m.fields.map((f) => ({ cells: [f.tag, f.name, [f.value, f.meaning && h('span.quiet', ` ${f.meaning}`)]] }))));
  return keyed(`${m.time} ${m.incoming} ${value(34)}`, Object.assign(details, { ontoggle: () => fit($('messages')) }));
}

/** @param {Session[]} sessions @param {{operator: boolean, drills: boolean}} venue */
export function drawSessions(sessions, { operator, drills }) {
  if (!sessions.some((s) => s.comp_id === view.inspected)) view.inspected = (sessions.find((s) => s.logged_on) ?? sessions[0])?.comp_id;
  const id = view.inspected;
  draw('roster', [sessions, id, operator], () => table(['Session', 'Role', 'State', '#In', '#Out', '#Unsent', '#Open', '~Last reject', '#'],
    sessions.map((s) => row(s, operator)), 'No guest has logged on yet.'));
  draw('refusals', (operator && watch('refusals')) || [], (refusals) => refusals.length > 0 && [h('h2', 'Refused Logons'), table(['Time', 'SenderCompID', 'From', '~Why'],
    refusals.map((r) => ({ cells: [clock(r.time), r.comp_id, r.from, h('span.error', r.reason)] })))]);
  $('drill').hidden = !operator;
  if (id === undefined) return;
  drawDrills(id, drills);
  $('whose').textContent = id;
  draw('messages', [id, watch(path`sessions/${id}/messages`) ?? []], ([, messages]) => (
    messages.length > 0 ? messages.map(message) : h('p.empty', `${id} has exchanged no messages since the gateway started.`)));
}
