// This example trades one order on a fresh demo venue with jspurefix.
// Its argument is a file that holds the output of "gateway client-config CUST1".

import 'reflect-metadata' // jspurefix needs this first
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import {
  AsciiSession, EmptyLogFactory, FileSessionStoreFactory, MsgType, SessionId, SessionLauncher,
  type EngineFactory, type IFixSessionStore, type IJsFixConfig, type ISessionDescription, type MsgView
} from 'jspurefix'

const patience = 10_000 // milliseconds, for each step

/** Values by their names in the dictionary, as they are on the wire, so a price is never a float. */
type Fields = Readonly<Record<string, string>>

async function main (configFile: string): Promise<void> {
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
  for (const report of reports) {
    await c.expect({ PossDupFlag: 'Y', ExecID: get(report, 'ExecID') })
  }

  c.request('F', { ClOrdID: 'cancel', OrigClOrdID: 'cut', OrderQty: '1100' })
  await c.expect({ ExecType: '4', CumQty: '900', LeavesQty: '0' })
  await c.logOut()
  await store.dispose()
}

/** One connection. Sequence numbers outlive it, in the store. */
class Client extends AsciiSession {
  private readonly inbox: MsgView[] = [] // application messages, and the Logout
  private wake = (): void => {}

  constructor (config: IJsFixConfig, private readonly onLoggedOn: (c: Client) => void) {
    super(config)
    this.checkMsgIntegrity = true // validation is off in an initiator unless it asks
  }

  /** Sends a request about the sale of XYZ. */
  request (msgType: string, body: Fields): void {
    this.send(msgType, { Symbol: 'XYZ', Side: '2', TransactTime: new Date(), ...body })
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
    this.inbox.push(m.clone()) // the engine reuses its buffer
    this.wake()
  }

  // The engine calls the methods below.

  protected onLogon (): boolean { return true }
  protected onReady (): void { this.onLoggedOn(this) }
  protected onApplicationMsg (_msgType: string, m: MsgView): void { this.deliver(m) }
  protected onStopped (error?: Error): void { if (error !== undefined) fail(error) }

  protected override onSessionMsg (msgType: string, m: MsgView): void {
    if (msgType === MsgType.Logout) this.deliver(m)
    super.onSessionMsg(msgType, m)
  }

  /** A validation error shows here: the engine answers it with a Reject. */
  protected onEncoded (msgType: string, text: string): void {
    if (msgType === MsgType.Reject) fail(`the engine rejects a message: ${text}`)
  }

  protected onDecoded (msgType: string, text: string): void {
    if (msgType === MsgType.Reject) fail(`the venue rejects a message: ${text}`)
  }
}

async function logOn (description: ISessionDescription, store: IFixSessionStore): Promise<Client> {
  const client = await within('a Logon', new Promise<Client>(resolve => {
    class Launcher extends SessionLauncher {
      constructor () { super(description, null, new EmptyLogFactory()) }

      protected override makeFactory (config: IJsFixConfig): EngineFactory {
        config.sessionStoreFactory = { create: () => store }
        return { makeSession: () => new Client(config, resolve) }
      }
    }
    new Launcher().run().catch(fail)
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
  return { description, store: new FileSessionStoreFactory(setting('FileStorePath')).create(id) }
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

main(process.argv[2] ?? fail('usage: node dist/client.js CONFIG')).catch(fail)
