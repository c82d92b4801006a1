package engine

// A side holds the bids, or the offers. Each kind of interest has a ladder of
// its own, so a sweep learns with one comparison that it will meet none of it.
type side struct {
	Side
	contra *side
	symbol *Symbol

	displayed ladder // orders that show shares, with their reserve, by price
	dark      ladder // by price
	reaches   ladder // d-Quotes with discretion left, by reach; each is also in one of the above
	ccs       ladder
	tracking  ladder
	stops     ladder      // those not yet elected; see holdStop
	away      []awayQuote // best first, then oldest first

	lrp     rank // an incoming order may not trade below it; noPrice if there is none
	anchor  rank // the price that pegs stand at; noPrice while all are parked
	wheel   wheel
	guarded int // resting orders that ask for self-trade prevention
	supply  supply
	touched []touch
	sweep   sweep // scratch for the order that is meeting this side
}

func (s *side) init(b *Book, which Side) {
	s.Side, s.contra, s.symbol = which, b.side(which.Opposite()), &b.symbol
	for _, d := range []*ladder{&s.displayed, &s.dark, &s.reaches, &s.ccs, &s.tracking, &s.stops} {
		d.init()
	}
	s.lrp, s.anchor = noPrice, noPrice
	s.sweep.book, s.sweep.bids, s.sweep.toBeat = b, s, map[*seat]rivals{}
}

func (s *side) bestAway() rank {
	if len(s.away) == 0 {
		return noPrice
	}
	return s.away[0].rank
}

// national returns this side of the NBBO.
func (s *side) national() rank { return max(s.bestQuoted(), s.bestAway()) }

// keenest returns a price that no order resting on this side can work above.
func (s *side) keenest() rank {
	return max(s.displayed.best.rank, s.dark.best.rank, s.reaches.best.rank)
}
