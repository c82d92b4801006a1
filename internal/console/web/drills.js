// Drills, and the trades that a session does not know.

import { onSubmit } from './action.js';
import { call, path } from './api.js';
import { $, draw, h, table } from './dom.js';
import { watch } from './feed.js';
import { clock } from './format.js';

const operatorsOwn = ['cancel ORDER "TEXT"', 'bust ORDER', 'correct ORDER QTY @PRICE'];
const others = ['fill ORDER QTY', 'restate ORDER QTY', 'done ORDER', 'reject "TEXT"', 'hold', 'release', 'skip 1', 'garble', 'repeat',
  'delay 250ms +100ms', 'delay 0', 'mute 40s', 'drop', 'logout "TEXT"', 'ask_resend 1', 'test_request', 'status', 'numbers in=1 out=1'];

onSubmit($('drill'), async () => {
  const words = $('drill').elements.words.value;
  await call('POST', 'drills', { do: words });
  $('drill').reset();
  return `${words}: done.`;
});

/** @param {string} id the chosen session @param {boolean} drillsOn */
export function drawDrills(id, drillsOn) {
  $('drillable').textContent = drillsOn ? '' : 'only cancel, bust and correct, since drills are off';
  const offered = [...operatorsOwn, ...(drillsOn ? others : [])].map((words) => `${id} ${words}`)
    .concat('bust TRADEID', 'correct TRADEID QTY @PRICE', drillsOn ? ['clock +10s', 'crowd SYMBOL normal', 'shock SYMBOL -3%', 'reset'] : []);
  draw('drills', offered, () => offered.map((words) => h('option', words)));
  /** @type {{time: string, order_id: string, exec_id: string, reason: string, text: string}[]} */
  const disputes = watch(path`sessions/${id}/disputes`) ?? [];
  draw('disputes', [id, disputes], () => disputes.length > 0 && [h('h2', `Trades that ${id} does not know`),
    table(['Time', 'OrderID', 'ExecID', 'DKReason', '~Text'], disputes.map((d) => ({ cells: [clock(d.time), d.order_id, d.exec_id, d.reason, d.text] })))]);
}
