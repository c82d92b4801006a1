package vocabulary

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/floorgate/floorgate/internal/venue"
)

// expect checks what each word reads as. A want that starts with "!" is part of its error.
func expect[T any](t *testing.T, read func(string) (T, error), cases map[string]string) {
	t.Helper()
	for word, want := range cases {
		got, err := read(word)
		if problem, isError := strings.CutPrefix(want, "!"); isError && (err == nil || !strings.Contains(err.Error(), problem)) || !isError && (err != nil || fmt.Sprint(got) != want) {
			t.Errorf("%q reads as %v, %v; want %s", word, got, err, want)
		}
	}
}

func TestNumbers(t *testing.T) {
	expect(t, Price, map[string]string{
		"20.05": "20.05", "$20.05": "20.05", "20": "20.00", ".03": "0.03", "20.050": "20.05", "1,200.50": "1200.50", "1,200,000": "1200000.00", "2e1": "20.00",
		"20,050": "!ambiguous: write 20.050, or 20050", "$1,200": "!ambiguous", "20,05": "!as 20.05", "0,030": "!as 0.030", "1.200,50": "!not a price",
		"20 05": "!not a price", "1,20,0.5": "!not a price", "": "!not a price", "$": "!not a price", "-1": "!above zero", "0": "!above zero",
		"20.00001": "!finer", "1e99": "!largest",
	})
	expect(t, Shares, map[string]string{
		"1200": "1200", "1,200": "1200", "1_200": "1200", "5k": "5000", "1.2K": "1200", "100.00": "100", "0": "0",
		"1.200": "!ambiguous", "1.000": "!write 1000", "1,20": "!not a number", "12,00,000": "!not a number", "1,200k": "!not a number", "5m": "!not a number",
		"1 200": "!not a number", "10.5": "!not a number", "-5": "!not a number", "$100": "!not a number", "k": "!not a number", "1e30": "!not a number",
	})
}

func TestWords(t *testing.T) {
	expect(t, func(word string) (int, error) { return Choice(word, venue.RoleNames...) }, map[string]string{
		"floor-broker": "1", "Floor Broker": "1", "FloorBroker": "1", "DMM": "2", "flor_broker": `!did you mean "floor_broker"`, "": "!not known",
	})
	expect(t, Version, map[string]string{
		"4.2": "FIX.4.2", "4.4": "FIX.4.4", "fix44": "FIX.4.4", "FIX 4.4": "FIX.4.4", "FIX.5.0SP2": "FIXT.1.1", "5.0 SP2": "FIXT.1.1", "FIXT.1.1": "FIXT.1.1",
		"FIX.4.3": "!FIX.4.2, FIX.4.4", "": "!not a version",
	})
	expect(t, Flag, map[string]string{"true": "true", "Y": "true", "no": "false", "OFF": "false", "maybe": "!true or false"})
	r := &venue.Reference{Members: []venue.Member{{CompID: "CUST1"}, {CompID: "ab"}, {CompID: "AB"}}}
	expect(t, func(word string) (venue.CompID, error) { return Session(r, venue.CompID(word)), nil }, map[string]string{
		"cust1": "CUST1", "ab": "ab", "AB": "AB", "Ab": "Ab", "other": "other",
	})
}

func TestTimes(t *testing.T) {
	expect(t, TimeOfDay, map[string]string{"9:30": "09:30:00", "15:59:50": "15:59:50", "4:00 PM": "16:00:00", "12am": "00:00:00", "930": "!not a time", "24:00": "!not a time"})
	expect(t, Zone, map[string]string{
		"EST": "America/New_York", "et": "America/New_York", "New York": "America/New_York", "america/new_york": "America/New_York", "PST": "America/Los_Angeles",
		"Asia/Tokyo": "Asia/Tokyo", "GMT": "UTC", "MST": "!ambiguous", "CST": "!America/Chicago or", "UTC-5": "!not a time zone", "": "!not a time zone",
	})
	expect(t, func(word string) (time.Duration, error) { return Duration(word, time.Millisecond, time.Hour) }, map[string]string{
		"30 s": "30s", "500MS": "500ms", "30": "!give it a unit", "2h": "!from 1ms to 1h;",
	})
}
