package engine_test

import (
	"bufio"
	"compress/gzip"
	"flag"
	"fmt"
	"hash/fnv"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/floorgate/floorgate/engine"
)

var workloadFile = flag.String("workload", "", "a gzipped `file` of messages for BenchmarkWorkload")

// A message is a line of a workload: N (new), I (IOC) or M (cancel, and enter again), with an
// id, a side (0 buy, 1 sell), shares and a price in ticks; or C (cancel) with an id.
type message struct {
	id     engine.OrderID
	shares engine.Shares
	price  engine.Price
	kind   byte
	side   engine.Side
}

const workloadTick = engine.Cent / 2

func readWorkload(b *testing.B) (messages []message) {
	file, err := os.Open(*workloadFile)
	if err != nil {
		b.Skip("it needs -workload FILE")
	}
	defer func() { _ = file.Close() }()
	text, err := gzip.NewReader(file)
	if err != nil {
		b.Fatal(err)
	}
	lines := bufio.NewScanner(text)
	for lines.Scan() {
		var n [4]int64
		for i, field := range strings.Split(lines.Text(), ",")[1:] {
			if n[i], err = strconv.ParseInt(field, 10, 64); err != nil {
				b.Fatal(err)
			}
		}
		messages = append(messages, message{
			kind: lines.Text()[0], id: engine.OrderID(n[0] + 1), side: engine.Buy + engine.Side(n[1]), shares: engine.Shares(n[2]), price: engine.Price(n[3]) * workloadTick,
		})
	}
	if lines.Err() != nil {
		b.Fatal(lines.Err())
	}
	return messages
}

func playWorkload(b *testing.B, messages []message, hear func([]engine.Event, error)) {
	book := newBook(b, engine.Symbol{Allocation: engine.PriceTime, Tick: workloadTick})
	for i := range messages {
		m := &messages[i]
		if m.kind == 'C' || m.kind == 'M' {
			events, err := book.Cancel(m.id)
			if hear(events, err); m.kind == 'C' || err != nil {
				continue
			}
		}
		o := engine.Order{ID: m.id, Side: m.side, Qty: m.shares, Price: m.price}
		if m.kind == 'I' {
			o.TimeInForce = engine.IOC
		}
		hear(book.Submit(o))
	}
}

// BenchmarkWorkload logs a digest of the events, so that two versions can be seen to agree.
func BenchmarkWorkload(b *testing.B) {
	messages, digest, trades := readWorkload(b), fnv.New64a(), 0
	playWorkload(b, messages, func(events []engine.Event, err error) {
		_, _ = fmt.Fprintln(digest, err != nil)
		for _, e := range events {
			if _, _ = fmt.Fprintln(digest, uint8(e.Kind), e.Order, e.Contra, int64(e.Price), e.Shares, uint8(e.Reason)); e.Kind == engine.Traded {
				trades++
			}
		}
	})
	for b.Loop() {
		playWorkload(b, messages, func([]engine.Event, error) {})
	}
	b.ReportMetric(float64(b.N*len(messages))/b.Elapsed().Seconds()/1e6, "Mmessages/s")
	b.Logf("%d messages, %d trades, digest %x", len(messages), trades, digest.Sum64())
}
