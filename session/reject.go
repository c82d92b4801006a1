package session

import (
	"fmt"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/wire"
)

// SessionRejectReason values.
const (
	valueIsIncorrect    = 5
	decryptionProblem   = 7
	sendingTimeAccuracy = 10
)

var errSendingTime = quickfix.NewMessageRejectError("SendingTime accuracy problem", sendingTimeAccuracy, nil)

// isRefusal reports whether a message does nothing but refuse another. It is
// never answered, or two engines could refuse each other for ever.
func isRefusal(msgType []byte) bool {
	switch string(msgType) {
	case "3", "j", "9", "Y", "AG", "Q":
		return true
	}
	return false
}

func isAdmin(msgType []byte) bool {
	return len(msgType) == 1 && (msgType[0] >= '0' && msgType[0] <= '5' || msgType[0] == 'A')
}

// reject sends a Reject that the library has made, if it should be sent.
func (l *link) reject(m wire.Fields) {
	p, refType := l.peer, m.Get(tag.RefMsgType)
	refused, _ := wire.Uint(m.Get(tag.RefSeqNum))
	// A request above a gap will come again, and must not be both rejected and carried out.
	comesAgain := refused > p.state.NextIn() && !isAdmin(refType)
	if farewell := l.farewell.Load(); comesAgain && farewell != nil { // the library's own Logout would not say why
		l.logOut(*farewell)
	}
	if m.Is(tag.Text, errPutOff.Error()) || comesAgain {
		return
	}
	if !m.Is(tag.RefMsgType, "4") { // a SequenceReset may carry any number
		p.count(refused) // which the library leaves undone if it is about to log out
	}
	if isRefusal(refType) {
		return
	}
	p.server.metrics.SessionRejects.Inc()
	p.noisyLog.Warn().Str("ref_tag", m.String(tag.RefTagID)).Str("reason", m.String(tag.Text)).Msg("malformed message rejected")
	l.say(m)
}

// checkHeader applies the rules that the library applies only to a message whose number is too low, or not at all.
func checkHeader(m wire.Fields) quickfix.MessageRejectError {
	if m.Has(tag.SecureDataLen) {
		return quickfix.NewMessageRejectError("Decryption problem", decryptionProblem, new(tag.SecureDataLen))
	}
	if !m.Is(tag.PossDupFlag, "Y") {
		return nil
	}
	switch {
	case !m.Has(tag.OrigSendingTime) && !m.Is(tag.MsgType, "4"): // a gap fill was never sent before
		return quickfix.RequiredTagMissing(tag.OrigSendingTime)
	case isFirstSentLater(m, time.Second):
		return errSendingTime
	}
	return nil
}

// isFirstSentLater reports whether OrigSendingTime is after SendingTime, to a precision.
func isFirstSentLater(m wire.Fields, precision time.Duration) bool {
	sent, timed := wire.Time(m.Get(tag.SendingTime))
	first, known := wire.Time(m.Get(tag.OrigSendingTime))
	return timed && known && first.Truncate(precision).After(sent)
}

// checkSeqNums range-checks the numbers that the library would loop over or store.
func checkSeqNums(m wire.Fields) quickfix.MessageRejectError {
	seqNum, _ := wire.Uint(m.Get(tag.MsgSeqNum))
	begin, beginOK := wire.Uint(m.Get(tag.BeginSeqNo))
	end, endOK := wire.Uint(m.Get(tag.EndSeqNo))
	next, nextOK := wire.Uint(m.Get(tag.NewSeqNo))
	switch resend, reset := m.Is(tag.MsgType, "2"), m.Is(tag.MsgType, "4"); {
	case resend && (!beginOK || begin < 1 || begin > maxSeqNum):
		return quickfix.ValueIsIncorrect(tag.BeginSeqNo)
	case resend && (!endOK || end != 0 && end < begin):
		return quickfix.ValueIsIncorrect(tag.EndSeqNo)
	case reset && (!nextOK || next > maxSeqNum):
		return quickfix.ValueIsIncorrect(tag.NewSeqNo)
	case reset && m.Is(tag.GapFillFlag, "Y") && next <= seqNum:
		text := fmt.Sprintf("attempt to lower sequence number, invalid value NewSeqNo(36)=%d", next)
		return quickfix.NewMessageRejectError(text, valueIsIncorrect, new(tag.NewSeqNo))
	}
	return nil
}
