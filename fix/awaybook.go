package fix

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// An awayBook is the entries that a linked market has published in one symbol.
type awayBook struct {
	entries    map[entryKey]awayEntry
	halted     bool
	askedAgain bool // for increments, since the market sends no stream of snapshots
}

// An entryKey is an MDEntryID or, for an entry that has none, its side, source and price.
type entryKey struct {
	id        string
	entryType byte
	source    string // the market or the market maker that quotes it, if the feed says
	price     engine.Price
}

type awayEntry struct {
	entryType byte
	engine.Level
	firm bool
}

// maxAwayEntries bounds the memory that a market's feed can take. The venue asks for one level a side.
const maxAwayEntries = 10_000

// firmConditions are the QuoteCondition values that leave a quote open to automatic execution.
var firmConditions = strings.Fields("A C D E F G J K M N W c d e n p q r x")

func isFirm(conditions []byte) bool {
	return !slices.ContainsFunc(strings.Fields(string(conditions)), func(c string) bool { return !slices.Contains(firmConditions, c) })
}

// entries cuts a market data message's group into its entries, each of which starts with the delimiter.
func (m *message) entries(delimiter wire.Tag) (entries []message) {
	start := -1
	for i, f := range m.Fields {
		if f.Tag == delimiter {
			start, entries = i, append(entries, message{})
		}
		if start >= 0 {
			entries[len(entries)-1].Fields = m.Fields[start : i+1]
		}
	}
	return entries
}

// over returns an entry as a message leaves it. A change need not repeat a price or a size that stays.
func (m *message) over(e awayEntry) awayEntry {
	e.entryType = cmp.Or(m.char(tag.MDEntryType), e.entryType)
	if m.Has(tag.MDEntryPx) {
		e.Price = m.price(tag.MDEntryPx, "")
	}
	if m.Has(tag.MDEntrySize) {
		e.Shares = min(m.shares(tag.MDEntrySize, ""), engine.MaxShares)
	}
	indicative := m.Is(tag.MDQuoteType, "0") || m.Is(tag.QuoteType, "0")
	conditional := m.shares(tag.MinQty, "") > 1 || slices.Contains(m.Get(tag.ExecInst), 'G')
	halted, _ := m.halts()
	mayBeFirm := e.firm || m.Has(tag.MDEntryPx) || m.Has(tag.QuoteCondition) || m.Has(tag.MDQuoteType) // a change of size alone makes no quote firm
	e.firm = mayBeFirm && isFirm(m.Get(tag.QuoteCondition)) && !indicative && !conditional && !halted
	return e
}

// halts reads a SecurityTradingStatus. Some say nothing of whether the symbol trades.
func (m *message) halts() (halted, known bool) {
	const openingDelay, noOpen, notTraded, preOpen = 1, 4, 19, 21
	switch status, _ := wire.Uint(m.Get(tag.SecurityTradingStatus)); status {
	case openingDelay, tradingHalt, noOpen, slowMarket, notAvailable, notTraded, preOpen:
		return true, true
	case resume, readyToTrade:
		return false, true
	}
	return false, false
}

func (m *message) keyOf(e awayEntry) entryKey {
	if id := m.String(tag.MDEntryID); id != "" {
		return entryKey{id: id}
	}
	return entryKey{entryType: e.entryType, source: m.String(tag.MDMkt) + " " + m.String(tag.MDEntryOriginator), price: e.Price}
}

func (b *awayBook) put(key entryKey, e awayEntry) {
	if (e.entryType == bidEntry || e.entryType == offerEntry) && len(b.entries) < maxAwayEntries {
		b.entries[key] = e
	}
}

// refresh takes a snapshot. Before FIX 5.0 one has no MDEntryIDs, so an entry keeps the ID known for its price.
func (b *awayBook) refresh(entries []message) {
	known := map[entryKey]entryKey{}
	for key, e := range b.entries {
		if at := (entryKey{entryType: e.entryType, price: e.Price}); key.id != "" {
			known[at] = entryKey{id: max(key.id, known[at].id)}
		}
	}
	clear(b.entries)
	for _, m := range entries {
		e := m.over(awayEntry{})
		key := m.keyOf(e)
		if key.id == "" {
			key = cmp.Or(known[entryKey{entryType: e.entryType, price: e.Price}], key)
		}
		if other, isThere := b.entries[key]; isThere && other.firm { // two orders at one price
			e.Shares, e.firm = other.Shares+map[bool]engine.Shares{true: e.Shares}[e.firm], true
		}
		b.put(key, e)
	}
}

// update takes an increment. One with an MDEntryID is about that entry, and one without replaces its side's quote.
// It returns false if the increment may be about an entry that came in a snapshot with no ID, and does not say which.
func (b *awayBook) update(m *message) (understood bool) {
	action, former := m.char(tag.MDUpdateAction), entryKey{id: cmp.Or(m.String(tag.MDEntryRefID), m.String(tag.MDEntryID))}
	was, isKnown := b.entries[former]
	e := m.over(was)
	key := m.keyOf(e)
	switch {
	case e.entryType == emptyBook:
		clear(b.entries)
	case isKnown:
		delete(b.entries, former)
	case key.id == "" && m.isBelowTheTop():
		return true
	case key.id != "" && e.entryType == 0:
		return !slices.ContainsFunc(slices.Collect(maps.Keys(b.entries)), func(k entryKey) bool { return k.id == "" })
	default:
		e = m.over(b.displace(key, e, action))
		key = m.keyOf(e)
	}
	if action == newLevel || action == changeLevel || action == overlayLevel {
		b.put(key, e)
	}
	return true
}

const emptyBook = 'J' // an MDEntryType

// displace removes the entries without an ID that an increment is about, and returns the best of them.
func (b *awayBook) displace(key entryKey, e awayEntry, action byte) (best awayEntry) {
	onlyAtPrice := e.Price != 0 && (action == deleteLevel || action == newLevel && key.id != "")
	maps.DeleteFunc(b.entries, func(k entryKey, old awayEntry) bool {
		goes := k.id == "" && cmp.Or(e.entryType, k.entryType) == k.entryType && (key.id != "" || k.source == key.source) &&
			(!onlyAtPrice || k.price == e.Price)
		if goes && old.beats(best.Level) {
			best = old
		}
		return goes
	})
	return best
}

func (m *message) isBelowTheTop() bool {
	position, _ := wire.Uint(m.Get(tag.MDEntryPositionNo))
	level, _ := wire.Uint(m.Get(tag.MDPriceLevel))
	return max(position, level) > 1
}

func (e awayEntry) beats(l engine.Level) bool {
	return l.Price == 0 || e.Price != l.Price && (e.Price > l.Price) == (e.entryType == bidEntry)
}

// best returns a side's protected quote.
func (b *awayBook) best(entryType byte) (best engine.Level) {
	for _, e := range b.entries {
		switch {
		case e.entryType != entryType || !e.firm || b.halted || e.Shares == 0 || e.Price <= 0:
		case e.beats(best):
			best = e.Level
		case e.Price == best.Price:
			best.Shares += e.Shares
		}
	}
	best.Shares = min(best.Shares, engine.MaxShares)
	return best
}

// AwayDecoder reads what a linked market sends over one connection.
type AwayDecoder struct {
	books  map[venue.Ticker]*awayBook
	closed bool
}

// NewAwayDecoder returns a decoder that keeps the books of these symbols.
func NewAwayDecoder(symbols []venue.Ticker) *AwayDecoder {
	d := &AwayDecoder{books: map[venue.Ticker]*awayBook{}}
	for _, t := range symbols {
		d.Follow(t)
	}
	return d
}

// Follow has the decoder keep a symbol's book too.
func (d *AwayDecoder) Follow(t venue.Ticker) {
	if d.books[t] == nil {
		d.books[t] = &awayBook{entries: map[entryKey]awayEntry{}}
	}
}

// Decode returns the command for a message, or nil if the venue has no use for it.
func (d *AwayDecoder) Decode(fields wire.Fields) venue.Command {
	m := &message{Fields: fields}
	msgType := m.String(tag.MsgType)
	switch {
	case msgType == "8" || msgType == "9":
		return m.awayReport()
	case m.Is(tag.PossDupFlag, "Y"):
		return nil
	case msgType == "X":
		return d.increment(m)
	case msgType == "h":
		const open, preClose = 2, 5
		status, _ := wire.Uint(m.Get(tag.TradSesStatus))
		if day := m.Get(tag.TradingSessionID); status >= 1 && status <= preClose && (day == nil || isTheDay(day) || tradingDate(day) != 0) {
			d.closed = status != open && status != preClose
		}
		return d.quotes(slices.Collect(maps.Keys(d.books))...)
	}
	symbol := cmp.Or(m.symbol(), venue.Ticker(m.Get(tag.MDReqID))) // a subscription's ID is its symbol
	b := d.books[symbol]
	switch halted, known := m.halts(); {
	case b == nil:
		return nil
	case msgType == "W":
		b.refresh(m.entries(tag.MDEntryType))
		if heading := slices.IndexFunc(fields, func(f wire.Field) bool { return f.Tag == tag.MDEntryType }); heading > 0 {
			if halted, known := (&message{Fields: fields[:heading]}).halts(); known {
				b.halted = halted
			}
		}
	case msgType == "f" && known:
		b.halted = halted
	case msgType == "Y" && m.Is(tag.MDReqRejReason, "6") && !b.askedAgain:
		b.askedAgain = true
		return &venue.AwayQuotes{OnlyIncremental: []venue.Ticker{symbol}}
	case msgType == "Y" && !m.Is(tag.MDReqRejReason, "1"): // the market has ended the subscription
		clear(b.entries)
	default:
		return nil
	}
	return d.quotes(symbol)
}

// increment finds each entry's symbol: its own, that of its MDEntryID, the entry's before it, or the subscription's.
func (d *AwayDecoder) increment(m *message) venue.Command {
	var touched, unsure []venue.Ticker
	symbol := venue.Ticker(m.Get(tag.MDReqID))
	for _, entry := range m.entries(tag.MDUpdateAction) {
		key := entryKey{id: cmp.Or(entry.String(tag.MDEntryRefID), entry.String(tag.MDEntryID))}
		if named := entry.symbol(); named != "" {
			symbol = named
		} else if key.id != "" && !d.has(symbol, key) {
			for t := range d.books {
				if d.has(t, key) {
					symbol = t
				}
			}
		}
		if b := d.books[symbol]; b != nil {
			if touched = append(touched, symbol); !b.update(&entry) && !slices.Contains(unsure, symbol) {
				unsure = append(unsure, symbol)
			}
		}
	}
	quotes := d.quotes(touched...)
	quotes.Unsure = unsure
	return quotes
}

func (d *AwayDecoder) has(symbol venue.Ticker, key entryKey) (found bool) {
	if b := d.books[symbol]; b != nil {
		_, found = b.entries[key]
	}
	return found
}

func (d *AwayDecoder) quotes(symbols ...venue.Ticker) *venue.AwayQuotes {
	slices.Sort(symbols)
	quotes := &venue.AwayQuotes{}
	for _, t := range slices.Compact(symbols) {
		q := venue.Quote{Symbol: t}
		if !d.closed {
			q.Bid, q.Offer = d.books[t].best(bidEntry), d.books[t].best(offerEntry)
		}
		quotes.Quotes = append(quotes.Quotes, q)
	}
	return quotes
}
