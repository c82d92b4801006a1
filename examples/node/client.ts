// This example trades one order on a fresh demo venue with jspurefix.
// Its argument is a file that holds the output of "gateway client-config CUST1".
// With "-" after that, it trades as standard input says, and keeps a position.

import 'reflect-metadata' // jspurefix needs this first
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import {
  AsciiSession, EmptyLogFactory, FileSessionStoreFactory, FixMsgStoreRecord, MsgType, SessionId, SessionLauncher, SessionState,
  type EngineFactory, type IFixSessionStore, type IJsFixConfig, type ISessionDescription, type MsgView
} from 'jspurefix'
import { Position } from './position'

const patience = 10_000 // milliseconds, for each step

/** Values by their names in the dictionary, as they are on the wire, so a price is never a float. */
type Fields = Readonly<Record<string, string>>

async function tour (configFile: string): Promise<void> {
  const { description, store } = readConfig(configFile)

  let c = await logOn(description, store)

  // Sell 1200. The book takes 700, and the DMM's CCS interest 200 more.
  c.request('D', { ClOrdID: 'sell', OrderQty: '1200', OrdType: '2', Price: '20.00', HandlInst: '1' })
  const reports = [await c.expect({ ExecType: '0', LeavesQty: '1200' })]
  for (const filled of ['200', '300', '400', '500', '600', '700']) {
    reports.push(await c.expect({ ExecType: '1', CumQty: filled }))
  }
  reports.push(await c.expect({
    ExecType: '1', CumQty: '900', LastShares: '200', LastPx: '20.00', LiquidityIndicator: 'P'
  }))

  // OrderQty includes what has filled, so a cut to 1100 leaves 200.
  c.request('G', { ClOrdID: 'cut', OrigClOrdID: 'sell', OrderQty: '1100', OrdType: '2', Price: '20.00', HandlInst: '1' })
  reports.push(await c.expect({ ExecType: '5', OrderQty: '1100', LeavesQty: '200' }))
  await c.logOut()

  // Come back as if nothing had arrived. The engine sees the gap and asks for a resend.
  await store.setTargetSeqNum(1)
  c = await logOn(description, store)

  // Every fill comes twice, and counts once.
  const held = new Position()
  for (const report of reports) held.apply(report)
  for (const report of reports) {
    held.apply(await c.expect({ PossDupFlag: 'Y', ExecID: get(report, 'ExecID') }))
  }
  if (held.toString() !== 'shares -900 cost -18020.0000 open 200') fail(`the position is wrong: ${held.toString()}`)

  c.request('F', { ClOrdID: 'cancel', OrigClOrdID: 'cut', OrderQty: '1100' })
  await c.expect({ ExecType: '4', CumQty: '900', LeavesQty: '0' })
  await c.logOut()
  await store.dispose()
}

/** Trades as standard input says, until it ends. */
async function obey (configFile: string): Promise<void> {
  const { description, store } = readConfig(configFile)
  const orders = new Map<string, Fields>() // by ClOrdID
  const positions = new Map<string, Position>() // by symbol
  let leaving = false

  const listener: Listener = {
    message (m, text) {
      console.log(`received ${text}`)
      if (get(m, 'MsgType') !== MsgType.ExecutionReport) return
      const held = positions.get(get(m, 'Symbol')) ?? new Position()
      positions.set(get(m, 'Symbol'), held)
      held.apply(m)
      console.log(`position ${get(m, 'Symbol')} ${held.toString()}`)
    },
    ended () {
      if (leaving) return
      const pause = 1000 * (description.application?.reconnectSeconds ?? 1)
      connection = sleep(pause).then(async () => await logOn(description, store, listener))
    }
  }
  let connection = logOn(description, store, listener)

  for await (const line of createInterface({ input: process.stdin })) {
    command(await connection, line.trim().split(/\s+/), orders)
  }
  leaving = true
  await (await connection).logOut()
  await store.dispose()
  for (const [symbol, held] of positions) console.log(`final ${symbol} ${held.toString()}`)
}

/** Sends one request, and keeps its terms in orders. */
function command (c: Client, words: string[], orders: Map<string, Fields>): void {
  const [verb, id = '', ...rest] = words
  const order = orders.get(id)
  if ((verb === 'buy' || verb === 'sell') && rest.length === 3) {
    const [qty = '', symbol = '', price = ''] = rest
    const side = verb === 'buy' ? '1' : '2'
    const terms = { ClOrdID: id, Side: side, OrderQty: qty, Symbol: symbol, Price: price, OrdType: '2', HandlInst: '1' }
    orders.set(id, terms)
    c.request('D', terms)
  } else if (verb === 'replace' && rest.length === 2 && order !== undefined) {
    const [newID = '', qty = ''] = rest
    const terms = { ...order, OrigClOrdID: id, ClOrdID: newID, OrderQty: qty }
    orders.set(newID, terms)
    c.request('G', terms)
  } else if (verb === 'cancel' && rest.length === 1 && order !== undefined) {
    c.request('F', { ...order, OrigClOrdID: id, ClOrdID: rest[0] ?? '' }) // the engine leaves out what a cancel lacks
  } else {
    console.error('write: buy|sell ID QTY SYMBOL PRICE, replace ID NEWID QTY, or cancel ID NEWID')
  }
}

/** Hears of messages as they come, and of the end of the connection, which is then no failure. */
interface Listener {
  message: (m: MsgView, text: string) => void
  ended: () => void
}

/** One connection. Sequence numbers outlive it, in the store. */
class Client extends AsciiSession {
  private readonly inbox: MsgView[] = [] // application messages, and the Logout
  private wake = (): void => {}
  private loggedOn = false
  private text = '' // of the latest message

  constructor (config: IJsFixConfig, private readonly onLoggedOn: (c: Client) => void, private readonly listener?: Listener) {
    super(config)
    this.checkMsgIntegrity = true // validation is off in an initiator unless it asks
  }

  /** Sends a request, which is about the sale of XYZ unless body says otherwise. */
  request (msgType: string, body: Fields): void {
    const request = { Symbol: 'XYZ', Side: '2', TransactTime: new Date(), ...body }
    this.send(msgType, request, (error, { header }) => {
      if (error != null) fail(error)
      // The engine resends only what is put here, and fills the gap over anything else.
      this.store?.put(new FixMsgStoreRecord(msgType, new Date(), Number(header?.MsgSeqNum), request)).catch(fail)
    })
  }

  /** Prints the next message, which must be an ExecutionReport with these values. */
  async expect (want: Fields): Promise<MsgView> {
    const m = await this.next(MsgType.ExecutionReport, 'an ExecutionReport')
    let line = `${get(m, 'ClOrdID').padEnd(6)} 150=${get(m, 'ExecType')}`
    line += ` filled ${get(m, 'CumQty')}, left ${get(m, 'LeavesQty')}`
    if (get(m, 'ExecType') === '1') {
      line += `: ${get(m, 'LastShares')} @${get(m, 'LastPx')} 9730=${get(m, 'LiquidityIndicator')}`
    }
    console.log(get(m, 'PossDupFlag') === 'Y' ? `${line} (PossDup)` : line)

    for (const [name, value] of Object.entries(want)) {
      if (get(m, name) !== value) fail(`expected ${name}=${value}:\n${m.toString()}`)
    }
    return m
  }

  async logOut (): Promise<void> {
    this.done()
    await this.next(MsgType.Logout, 'a Logout')
    console.log('logged out')
  }

  private async next (msgType: string, what: string): Promise<MsgView> {
    let m: MsgView | undefined
    while ((m = this.inbox.shift()) === undefined) {
      await within(what, new Promise<void>(resolve => { this.wake = resolve }))
    }
    if (get(m, 'MsgType') !== msgType) fail(`expected ${what}:\n${m.toString()}`)
    return m
  }

  private deliver (m: MsgView): void {
    this.listener?.message(m, this.text)
    if (this.listener !== undefined && get(m, 'MsgType') !== MsgType.Logout) return
    this.inbox.push(m.clone()) // the engine reuses its buffer
    this.wake()
  }

  // The engine calls the methods below.

  protected onLogon (): boolean { return true }
  protected onApplicationMsg (_msgType: string, m: MsgView): void { this.deliver(m) }

  protected onReady (): void {
    this.loggedOn = true
    this.onLoggedOn(this)
  }

  protected onStopped (error?: Error): void {
    if (!this.loggedOn) fail(`the venue refuses the Logon: ${this.text}`)
    if (this.listener !== undefined) this.listener.ended()
    else if (error !== undefined) fail(error)
  }

  /** FIX ignores a garbled message, so that it is asked for again. The engine would count it, and lose it. */
  protected override onMsg (msgType: string, m: MsgView): void {
    if (Number(get(m, 'CheckSum')) === m.checksum()) super.onMsg(msgType, m)
  }

  /** The engine would wind its stored sequence number back to that of a message which it resends. */
  protected override txOnEncoded (msgType: string, text: string, header: Record<string, unknown>): void {
    if (header.PossDupFlag !== true) super.txOnEncoded(msgType, text, header)
  }

  /** The engine would hang up on a report that comes while it answers a ResendRequest, and lose it. */
  protected override validStateApplicationMsg (): boolean {
    return this.getState() === SessionState.HandleResendRequest || super.validStateApplicationMsg()
  }

  protected override onSessionMsg (msgType: string, m: MsgView): void {
    if (msgType === MsgType.Logout) this.deliver(m)
    super.onSessionMsg(msgType, m)
  }

  /** A validation error shows here: the engine answers it with a Reject. */
  protected onEncoded (msgType: string, text: string): void {
    if (msgType === MsgType.Reject) fail(`the engine rejects a message: ${text}`)
  }

  protected onDecoded (msgType: string, text: string): void {
    this.text = text
    if (msgType === MsgType.Reject) fail(`the venue rejects a message: ${text}`)
  }
}

async function logOn (description: ISessionDescription, store: IFixSessionStore, listener?: Listener): Promise<Client> {
  const client = await within('a Logon', new Promise<Client>(resolve => {
    class Launcher extends SessionLauncher {
      constructor () { super(description, null, new EmptyLogFactory()) }

      protected override makeFactory (config: IJsFixConfig): EngineFactory {
        config.sessionStoreFactory = { create: () => store }
        return { makeSession: () => new Client(config, resolve, listener) }
      }
    }
    new Launcher().run().catch(listener === undefined ? fail : (e: Error) => console.error(e.message))
  }))
  console.log('logged on')
  return client
}

/** Turns a QuickFIX configuration with one session into jspurefix's terms. */
function readConfig (file: string): { description: ISessionDescription, store: IFixSessionStore } {
  const lines = readFileSync(file, 'utf8').split(/\r?\n/)
  const setting = (key: string): string =>
    lines.find(line => line.startsWith(`${key}=`))?.slice(key.length + 1) ?? fail(`${file} has no ${key}`)

  const id = new SessionId(setting('BeginString'), setting('SenderCompID'), setting('TargetCompID'))
  const description: ISessionDescription = {
    application: {
      name: 'example',
      type: 'initiator',
      protocol: 'ascii',
      dictionary: resolve(setting('DataDictionary')), // or it is taken as relative to jspurefix
      tcp: { host: setting('SocketConnectHost'), port: Number(setting('SocketConnectPort')) },
      resilient: false,
      reconnectSeconds: Number(setting('ReconnectInterval'))
    },
    BeginString: id.beginString,
    SenderCompId: id.senderCompID,
    TargetCompID: id.targetCompID,
    HeartBtInt: Number(setting('HeartBtInt')),
    ResetSeqNumFlag: false,
    // The type requires these. Empty values are not sent.
    Name: '', SenderSubID: '', TargetSubID: '', Username: '', Password: ''
  }

  // Each connection would read the numbers from the file again, where the engine's writes may have overtaken one another.
  const store = new FileSessionStoreFactory(setting('FileStorePath')).create(id)
  const loaded = store.initialize()
  store.initialize = async () => await loaded
  return { description, store }
}

async function within<T> (what: string, promise: Promise<T>): Promise<T> {
  const timer = setTimeout(() => fail(`timed out waiting for ${what}`), patience)
  return await promise.finally(() => clearTimeout(timer))
}

/** A field of the header or the body, or '' if there is none. */
function get (m: MsgView, name: string): string {
  return m.getString(name) ?? ''
}

function fail (why: unknown): never {
  console.error(why instanceof Error ? why.message : why)
  process.exit(1)
}

const [configFile, mode, ...extra] = process.argv.slice(2)
if (configFile === undefined || (mode ?? '-') !== '-' || extra.length > 0) fail('usage: node dist/client.js CONFIG [-]')
const main = mode === '-' ? obey : tour
main(configFile).catch(fail)
