package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quickfixgo/tag"
	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/textfile"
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
		Use:   "send SESSION [ID] buy|sell QTY [@PRICE] [OPTION...]",
		Short: "Send an order to a running venue and print its reports",
		Long: `Log on as SESSION, send one step written as in a scenario, and print the reports.
With nothing after SESSION, steps are read from standard input, one to a line.
Besides orders there are: cancel ID, replace ID NEWID ..., status ID, book,
quote BID OFFER, halt, resume, block SESSION, unblock SESSION and fix 35=... .

The Logon resets the session's sequence numbers, and collects any reports that
were waiting for it. The exit status is 1 if anything is rejected.`,
		Example: "  gateway send CUST1 s1 sell 1200 @20.00\n  gateway send FB1 buy 500 @49.97 discretion=0.03 --symbol ABC\n" +
			"  gateway send CUST1 cancel s1\n  gateway send CUST1 book",
		Args: cobra.MinimumNArgs(1),
		RunE: func(c *cobra.Command, args []string) error { return send(c, &f, venue.CompID(args[0]), args[1:]) },
	}
	f.add(c)
	f.addCertificate(c)
	c.Flags().StringVar(&f.symbol, "symbol", "", "the `SYMBOL` to trade (default: the configuration's first)")
	c.Flags().BoolVar(&f.raw, "raw", false, "print the messages as FIX, with | between fields")
	c.Flags().DurationVar(&f.stay, "stay", 0, "stay logged on for this `DURATION`, printing what comes")
	return c
}

func send(c *cobra.Command, f *sendFlags, session venue.CompID, words []string) error {
	v, err := f.settings()
	if err != nil {
		return err
	}
	trader := &scenario.Trader{Symbol: cmp.Or(venue.Ticker(f.symbol), v.Reference.Listings[0].Ticker), Serial: int(time.Now().UnixMilli() % 1e8)}
	requests, err := readRequests(c.InOrStdin(), trader, session, words)
	if err != nil {
		return err
	}
	options, err := f.dial(v, session)
	if err != nil {
		return err
	}
	client, err := logOn(options, f.addresses(v))
	if err != nil {
		return err
	}
	p := printer{out: c.OutOrStdout(), raw: f.raw}
	err = p.drain(client)
	if p.started {
		_, _ = fmt.Fprintln(p.out, "(those were waiting for this session)")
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

type request struct {
	msgType string
	body    wire.Body
}

// readRequests reads every step before any is sent, so that a typing error sends nothing.
func readRequests(in io.Reader, trader *scenario.Trader, session venue.CompID, words []string) (requests []request, err error) {
	if len(words) > 0 {
		r, err := parseRequest(trader, session, words)
		return []request{r}, err
	}
	if in == os.Stdin && isTerminal(os.Stdin) {
		fmt.Fprintln(os.Stderr, "Type steps such as: b1 buy 100 @20.05, then Ctrl-D to send them.")
	}
	data, err := io.ReadAll(in)
	if err != nil {
		return nil, err
	}
	for n, line := range strings.Split(textfile.Decode(data), "\n") {
		if words, err = scenario.Words(line); err == nil && len(words) > 0 {
			var r request
			r, err = parseRequest(trader, session, words)
			requests = append(requests, r)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", n+1, err)
		}
	}
	return requests, nil
}

func parseRequest(trader *scenario.Trader, session venue.CompID, words []string) (request, error) {
	if len(words) > 1 && words[0] == string(session) {
		words = words[1:]
	}
	switch strings.ToLower(words[0]) {
	case "book":
		return request{"V", trader.SnapshotRequest(0)}, nil
	case "buy", "sell":
		trader.Serial++
		words = append([]string{"o" + strconv.Itoa(trader.Serial)}, words...)
	}
	action, err := scenario.ParseAction(session, words)
	if err != nil {
		return request{}, err
	}
	msgType, body, ok := trader.Message(action)
	if !ok {
		return request{}, errors.New("only a scenario can do that; send takes orders and requests")
	}
	return request{msgType, body}, nil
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
