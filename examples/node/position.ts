import type { MsgView } from 'jspurefix'

/**
 * What the reports on one symbol add up to. jspurefix hands over a message that follows a gap before
 * those that fill it, and hands over duplicates, so neither order nor repetition may matter here.
 */
export class Position {
  private readonly fills = new Map<string, { shares: bigint, price: bigint }>() // by ExecID; a sale's shares are negative
  private readonly undone = new Set<string>() // ExecIDs
  private readonly orders = new Map<string, { leaves: bigint, asOf: number }>() // by OrderID

  /** Takes in an ExecutionReport of FIX 4.2. */
  apply (m: MsgView): void {
    const get = (name: string): string => m.getString(name) ?? ''
    if (get('ExecTransType') === '3') return // an answer to a status request

    // A bust or a correction names the report that it undoes, which may be a correction itself.
    if (get('ExecRefID') !== '') this.undone.add(get('ExecRefID'))
    const shares = BigInt(get('LastShares'))
    if (shares > 0n && get('ExecTransType') !== '1') {
      this.fills.set(get('ExecID'), { shares: get('Side') === '1' ? shares : -shares, price: toUnits(get('LastPx')) })
    }

    // Only the venue knows what is left: it may restate or end an order unasked, and one that is
    // pending a cancel can still trade. One that is Pending New is not in the book yet.
    const asOf = Number(get('MsgSeqNum'))
    if (get('ExecType') !== 'A' && asOf > (this.orders.get(get('OrderID'))?.asOf ?? 0)) {
      this.orders.set(get('OrderID'), { leaves: BigInt(get('LeavesQty')), asOf })
    }
  }

  toString (): string {
    let [shares, cost, open] = [0n, 0n, 0n]
    for (const [id, fill] of this.fills) {
      if (this.undone.has(id)) continue
      shares += fill.shares
      cost += fill.shares * fill.price
    }
    for (const { leaves } of this.orders.values()) open += leaves
    return `shares ${shares} cost ${toDollars(cost)} open ${open}`
  }
}

/** Money is counted in units of $0.0001, the finest tick. */
function toUnits (dollars: string): bigint {
  const [whole = '', decimals = ''] = dollars.split('.')
  return BigInt(whole + decimals.padEnd(4, '0').slice(0, 4))
}

function toDollars (units: bigint): string {
  if (units < 0n) return `-${toDollars(-units)}`
  return `${units / 10_000n}.${String(units % 10_000n).padStart(4, '0')}`
}
