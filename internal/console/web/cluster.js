// The nodes of a cluster.

import { $, draw, h, table } from './dom.js';
import { watch } from './feed.js';
import { shares } from './format.js';

/** Shows the nodes, and says whether this one has a venue to show. */
export function drawCluster() {
  /** @type {{name: string, role: string, position: number, lag: number, console?: string}[]} */
  const nodes = watch('cluster') ?? [];
  const leads = nodes.length === 0 || nodes[0].role === 'leader';
  $('cluster').hidden = nodes.length === 0;
  $('following').hidden = leads;
  document.body.classList.toggle('following', !leads);
  const styles = { leader: 'open', unreachable: 'halted', mismatched: 'halted' };
  draw('nodes', nodes, () => table(['Node', 'Role', '#Position', '#Lag', 'Console'], nodes.toSorted((a, b) => a.name.localeCompare(b.name)).map((n) => {
    const answers = styles[n.role] !== 'halted';
    const link = n === nodes[0] ? 'this one' : /^https?:/.test(n.console) && Object.assign(h('a', n.console), { href: n.console });
    return { cells: [n.name, h(`span.badge.${styles[n.role] ?? 'quiet'}`, n.role), answers && shares(n.position), answers && shares(n.lag), link] };
  })));
  return leads;
}
