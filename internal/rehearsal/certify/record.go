package certify

import (
	"slices"
	"sync"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// A message is something that passed on the wire: a FIX message, bytes that are none, or the end of a connection.
type message struct {
	time       time.Time
	connection *connection
	fromClient bool
	fields     wire.Fields // without passwords; nil if it is not a message
	garbled    string      // what is wrong with the bytes
	isEnd      bool
	isAnswer   bool // it is a Heartbeat that a TestRequest asked for; some engines put a TestReqID in every one

	release func() // lets a request that the relay holds go on to the venue; nil if it is not one
}

func (m *message) is(msgTypes ...string) bool {
	return slices.Contains(msgTypes, m.fields.String(tag.MsgType))
}

func (m *message) number(t wire.Tag) int {
	n, _ := wire.Uint(m.fields.Get(t))
	return n
}

func (m *message) isDuplicate() bool { return m.fields.Is(tag.PossDupFlag, "Y") }

// isRequest reports whether the client enters, cancels or replaces an order, for the first time.
func (m *message) isRequest() bool {
	return m.fromClient && m.is("D", "F", "G") && !m.isDuplicate() && !m.fields.Is(tag.PossResend, "Y")
}

// An identity is a session as its Logon names it.
type identity struct {
	sender, target venue.CompID
	version        venue.Version
}

// A gap is numbers of the venue's that did not reach the client.
type gap struct {
	first      int
	isAskedFor bool
}

const (
	mostMessages = 500_000 // a client that sends more fails
	mostCallers  = 100     // whose habits are watched until one logs on
)

// A record is all that has passed between the venue and the first client to log on. Until one has, it has everyone's attempts.
type record struct {
	mu      sync.Mutex
	changed chan struct{} // closed, and made again, at each change

	messages []*message
	habits   map[identity][]*habit
	client   identity
	loggedOn *connection     // nil while it is not
	latest   *connection     // on which it was
	interval time.Duration   // its HeartBtInt
	nextOut  int             // the venue's number that the client should see next
	gap      *gap            // the latest
	asked    map[string]bool // the venue's TestReqIDs
	isOver   bool
}

func (r *record) locked(do func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	do()
}

// change is locked, for a change that someone may be waiting for.
func (r *record) change(do func()) {
	r.locked(func() {
		do()
		close(r.changed)
		r.changed = make(chan struct{})
	})
}

// add reports whether the message is part of the record.
func (r *record) add(m *message) (added bool) {
	r.change(func() {
		who := m.connection.identity
		if added = !r.isOver && (r.client == identity{} || r.client == who) && len(r.messages) < mostMessages; !added {
			return
		}
		m.time, r.messages = time.Now(), append(r.messages, m)
		if r.follow(m); r.habits[who] == nil && (len(r.habits) < mostCallers || r.client == who) {
			r.habits[who] = newHabits()
		}
		for _, h := range r.habits[who] {
			h.see(r, m)
		}
	})
	return added
}

func (r *record) follow(m *message) {
	switch {
	case m.isEnd && r.loggedOn == m.connection:
		r.loggedOn = nil
	case m.fields == nil:
	case m.fromClient && m.is("A"):
		r.interval = time.Duration(m.number(tag.HeartBtInt)) * time.Second
		m.connection.nextExpected = m.number(tag.NextExpectedMsgSeqNum)
	case m.fromClient && m.is("5"):
		m.connection.hasLoggedOut = true
	case m.fromClient && m.is("0"):
		m.isAnswer = r.asked[m.fields.String(tag.TestReqID)]
	case m.fromClient && m.is("2") && r.gap != nil:
		last := m.number(tag.EndSeqNo)
		r.gap.isAskedFor = r.gap.isAskedFor || m.number(tag.BeginSeqNo) <= r.gap.first && (last == 0 || last >= r.gap.first)
	case !m.fromClient && !m.isDuplicate() && (m.is("A") || r.loggedOn == m.connection):
		r.followVenue(m)
	case !m.fromClient && m.is("5"):
		m.connection.isRefused = true
	}
}

func (r *record) followVenue(m *message) {
	seqNum := m.number(tag.MsgSeqNum)
	if m.is("1") {
		r.asked[m.fields.String(tag.TestReqID)] = true
	}
	if r.nextOut > 0 && seqNum > r.nextOut {
		expected := m.connection.nextExpected // which asks for a resend as well as a ResendRequest does
		r.gap = &gap{first: r.nextOut, isAskedFor: m.is("A") && expected > 0 && expected <= r.nextOut}
	}
	if r.nextOut = seqNum + 1; m.is("A") {
		r.client, r.loggedOn, r.latest = m.connection.identity, m.connection, m.connection
	}
}

// habitsOfClient returns the client's or, if none logged on, those of whoever tried last.
func (r *record) habitsOfClient() []*habit {
	who := r.client
	if n := len(r.messages); who.sender == "" && n > 0 {
		who = r.messages[n-1].connection.identity
	}
	if r.habits[who] == nil {
		return newHabits()
	}
	return r.habits[who]
}

// find returns the first message from an index on that has a property, or nil. The caller holds the lock.
func (r *record) find(from int, has func(*message) bool) *message {
	if i := slices.IndexFunc(r.messages[from:], has); i >= 0 {
		return r.messages[from+i]
	}
	return nil
}
