package scenario

// What follows each verb of a drill.

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
)

func readSkip(d *Drill, words []string) error {
	n, err := oneCount(d, words, "a number of messages", mostMessages)
	d.Shares = engine.Shares(n)
	return err
}

func readAskResend(d *Drill, words []string) (err error) {
	d.Count, err = oneCount(d, words, "a number of messages", mostMessages)
	return err
}

func oneDuration(d *Drill, words []string, longest time.Duration) (time.Duration, error) {
	if len(words) == 0 {
		return 0, fmt.Errorf("%q needs a duration", d.Verb)
	}
	span, err := vocabulary.Duration(words[0], 0, longest)
	return span, cmp.Or(err, NoMore(words[1:]))
}

func readDelay(d *Drill, words []string) (err error) {
	if len(words) > 1 && strings.HasPrefix(words[1], "+") {
		if d.Jitter, err = oneDuration(d, words[1:], longestDelay); err != nil {
			return err
		}
		words = words[:1]
	}
	d.For, err = oneDuration(d, words, longestDelay)
	return err
}

func readMute(d *Drill, words []string) (err error) {
	d.For, err = oneDuration(d, words, longestMute)
	return err
}

func readText(d *Drill, words []string) error {
	if len(words) == 0 {
		return nil
	}
	if d.Text = words[0]; len(d.Text) > longestText {
		return fmt.Errorf("%.20q... is longer than %d bytes", d.Text, longestText)
	}
	return NoMore(words[1:])
}

func readReject(d *Drill, words []string) error {
	err := readText(d, words)
	d.Text = cmp.Or(d.Text, "rejected by a drill")
	return err
}

func readNumbers(d *Drill, words []string) (err error) {
	if len(words) == 0 {
		return errors.New(`"numbers" needs one or both`)
	}
	for _, word := range words {
		name, value, _ := strings.Cut(strings.ToLower(word), "=")
		number := map[string]*int{"in": &d.In, "out": &d.Out}[name]
		if number == nil || *number != 0 {
			return fmt.Errorf("%q is not in=N or out=N, once each", word)
		}
		if *number, err = oneCount(d, []string{value}, "a MsgSeqNum", highestSeq); err != nil {
			return fmt.Errorf("%q: %w", word, err)
		}
	}
	return nil
}

// readAmount reads a quantity or a percentage of the order's, and then a price or "better". Each is optional.
func readAmount(d *Drill, words []string) (err error) {
	isPrice := func(word string) bool { return strings.HasPrefix(word, "@") || strings.EqualFold(word, "better") }
	if len(words) > 0 && !isPrice(words[0]) {
		if percent, isPart := strings.CutSuffix(words[0], "%"); isPart && d.Verb != "correct" {
			d.Percent, err = oneCount(d, []string{percent}, "a percentage", 100)
		} else {
			var n int
			n, err = oneCount(d, words[:1], "a number of shares", int(engine.MaxShares))
			d.Shares = engine.Shares(n)
		}
		words = words[1:]
	}
	if err == nil && len(words) > 0 && isPrice(words[0]) {
		if d.Better = words[0][0] != '@'; !d.Better {
			d.Price, err = vocabulary.Price(words[0][1:])
		}
		words = words[1:]
	}
	return cmp.Or(err, NoMore(words))
}

func readRestatement(d *Drill, words []string) error {
	if len(words) == 0 {
		return errors.New(`"restate" needs the order's new quantity`)
	}
	if err := readAmount(d, words[:1]); err != nil || d.Shares > 0 || d.Percent > 0 {
		return cmp.Or(err, NoMore(words[1:]))
	}
	return fmt.Errorf("%q is not a number of shares", words[0])
}

func readCorrection(d *Drill, words []string) error {
	if len(words) == 0 {
		return errors.New(`"correct" needs a quantity, a price or both`)
	}
	return readAmount(d, words)
}

func readMood(d *Drill, words []string) error {
	i, err := vocabulary.Choice(words[0], venue.MoodNames...)
	d.Mood = venue.Off + venue.Mood(i)
	return err
}

func readShock(d *Drill, words []string) error {
	const most = 50 * engine.Dollar
	number, isPercent := strings.CutSuffix(words[0], "%")
	percent, err := engine.ParsePrice(strings.TrimPrefix(number, "+")) // a decimal like any other
	if d.BasisPoints = int(percent / engine.Cent); err != nil || !isPercent || percent%engine.Cent != 0 || percent == 0 || max(percent, -percent) > most {
		return fmt.Errorf("%q is not a percentage from 0.01%% to 50%%, up or down", words[0])
	}
	return nil
}
