package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/quickfixgo/tag"
	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

type sendFlags struct {
	clientFlags
	symbol string
	raw    bool
	stay   time.Duration
}

func newSend() *cobra.Command {
	var f sendFlags
	c := &cobra.Command{
		Use:   "send SESSION [ID] buy|sell|short QTY [SYMBOL] [@PRICE] [OPTION...]",
		Short: "Send an order to a running venue and print its reports",
		Long: `Send one step for SESSION, written as in a scenario, and print the reports.
With nothing after SESSION, steps are read from standard input, one to a line.
Besides orders there are: cancel ID, replace ID NEWID ..., status ID, book [SYMBOL],
quote BID OFFER, halt, resume, block SESSION, unblock SESSION and fix 35=... .
A FIX message pasted from a log is sent with its header and trailer renewed.

It logs on as the session's deputy, so the session's own client keeps its
connection, its sequence numbers and its reports. The exit status is 1 if anything is rejected.`,
		Example: "  gateway send CUST1 s1 sell 1200 @20.00\n  gateway send FB1 buy 500 ABC @49.97 discretion=0.03\n" +
			"  gateway send CUST1 cancel s1\n  gateway send CUST1 '35=D|11=b1|55=XYZ|54=1|38=100|40=2|44=20'",
		Args: cobra.MinimumNArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			if frames := wire.Pasted(strings.Join(args, " ")); len(frames) > 0 && strings.ContainsAny(args[0], "=:") { // it names its own session
				if fields, _ := wire.Split(nil, frames[0]); fields.Has(tag.SenderCompID) {
					return send(c, &f, venue.CompID(fields.Get(tag.SenderCompID)), args)
				}
			}
			return send(c, &f, venue.CompID(args[0]), args[1:])
		},
	}
	f.add(c)
	f.addCertificate(c)
	c.Flags().StringVar(&f.symbol, "symbol", "", "the `SYMBOL` of a step that names none (default: the configuration's first)")
	c.Flags().BoolVar(&f.raw, "raw", false, "print the messages as FIX, with | between fields")
	c.Flags().DurationVar(&f.stay, "stay", 0, "stay logged on for this `DURATION`, printing what comes")
	return c
}

func send(c *cobra.Command, f *sendFlags, session venue.CompID, words []string) error {
	v, err := f.settings()
	if err != nil {
		return err
	}
	options, err := f.dial(v, session)
	if err != nil {
		return err
	}
	reader := requestReader{Desk: scenario.Desk{Reference: &v.Reference}, session: options.Sender, mayList: f.isDemo() || v.Rehearsal.ListOnDemand}
	reader.Symbol = reader.Respell(venue.Ticker(f.symbol))
	reader.trader = scenario.Trader{Symbol: reader.Symbol, Serial: int(time.Now().UnixMilli() % 1e8)}
	if listings := v.Reference.Listings; reader.Symbol == "" && len(listings) > 0 {
		reader.trader.Symbol = listings[0].Ticker
	}
	if err := reader.readAll(c.InOrStdin(), words); err != nil {
		return err
	}
	requests := reader.requests
	if reader.passedOver > 0 && len(requests) == 0 {
		return errors.New("that is a session's own message, or an answer from a venue; send takes orders and requests")
	} else if reader.passedOver > 0 {
		c.PrintErrf("%d messages are not requests, and are passed over.\n", reader.passedOver)
	}
	options.AsDeputy = true
	client, err := logOn(options, f.addresses(v))
	if err != nil {
		return err
	}
	p := printer{out: c.OutOrStdout(), raw: f.raw}
	err = p.drain(client)
	if p.started {
		_, _ = fmt.Fprintln(p.out, "(those were waiting, from earlier orders)")
	}
	p.rejected = false // what was waiting is not ours to answer for
	for i := 0; err == nil && i < len(requests); i++ {
		client.Queue(requests[i].msgType, requests[i].body)
		err = p.drain(client)
	}
	for until := time.Now().Add(f.stay); err == nil && time.Now().Before(until); {
		time.Sleep(min(100*time.Millisecond, time.Until(until)))
		err = p.drain(client)
	}
	if slices.ContainsFunc(requests, func(r request) bool { return r.msgType == "S" }) && !p.rejected {
		c.PrintErrln("A quote ends with its session, so this one is now withdrawn. Hold it with --stay 5m, or enter it in the console.")
	}
	last, logoutErr := client.Logout()
	p.print(last)
	if err = cmp.Or(err, logoutErr); err == nil && p.rejected {
		return errReported
	}
	return err
}

type printer struct {
	out               io.Writer
	raw               bool
	started, rejected bool
}

func (p *printer) drain(client *fixclient.Client) error {
	messages, err := client.Drain()
	p.print(messages)
	return err
}

func (p *printer) print(messages []wire.Fields) {
	for _, m := range messages {
		p.rejected = p.rejected || m.Is(tag.ExecType, "8") || slices.Contains([]string{"3", "9", "j", "Y"}, m.String(tag.MsgType))
		if p.raw {
			_, _ = fmt.Fprintln(p.out, m.Printable())
			continue
		}
		if !p.started {
			_, _ = fmt.Fprintln(p.out, fixclient.RowHeadings)
		}
		p.started = true
		_, _ = fmt.Fprintln(p.out, fixclient.Describe(m))
	}
}
