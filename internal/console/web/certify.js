// The certification that is under way: its step, what it awaits, and what came.

import { act, onSubmit } from './action.js';
import { call } from './api.js';
import { $, draw, h, table } from './dom.js';
import { watch } from './feed.js';

/**
 * @typedef {{name: string, optional?: boolean, outcome: string, problem?: string}} Result
 * @typedef {{plan: string, client?: string, steps: number, number: number, step: string, instruction: string, problem?: string, finished: boolean,
 *   awaiting?: {serial: number, kind: string, text: string}, came: {from_client: boolean, name: string, gist: string}[], results: Result[]}} Status
 */

let serial = 0;

/** @param {string} word @param {string} [answer] */
const command = async (word, answer) => { await call('POST', 'certification', { do: word, answer, serial }); };

$('skip').onclick = () => act('skip', () => command('skip'));
$('retry').onclick = () => act('retry', () => command('retry'));
onSubmit($('answer'), async () => {
  await command('answer', $('answer').elements.answer.value);
  $('answer').reset();
});

/** @param {Result} result */
function badge(result) {
  const style = { passed: 'open', failed: result.optional ? '' : 'halted', skipped: '' }[result.outcome] ?? 'quiet';
  return [Object.assign(h(`span.badge.${style}`, `${result.name}: ${result.outcome}`), { title: result.problem ?? '' }), ' '];
}

/** @param {boolean} isShown */
export function drawCertification(isShown) {
  /** @type {Status|undefined} */
  const status = isShown && watch('certification');
  $('certification').hidden = !status;
  if (!status) return;
  serial = status.awaiting?.serial ?? 0;
  $('plan').textContent = `the ${status.plan} plan · ${status.client ?? 'no client yet'}`;
  $('step').textContent = `Step ${status.number} of ${status.steps}, ${status.step}: ${status.instruction}`;
  $('awaited').textContent = status.awaiting ? `Awaiting ${status.awaiting.text}` : '';
  $('problem').textContent = status.problem ?? '';
  $('answer').hidden = status.awaiting?.kind !== 'answer';
  $('skip').disabled = $('retry').disabled = !status.awaiting;
  draw('came', status.came, (came) => table(['From', 'Message', '~Fields'],
    came.map((m) => ({ cells: [m.from_client ? 'client' : 'venue', m.name, m.gist] })), 'Nothing has come in this step'));
  draw('results', status.results, (results) => results.map(badge));
}
