package config

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/floorgate/floorgate/internal/calendar"

	"golang.org/x/text/encoding/unicode"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

const minimal = "[[symbol]]\nname = 'XYZ'\n[[session]]\ncomp_id = 'CUST1'\n"

func TestDefaults(t *testing.T) {
	v, err := Parse("venue.toml", []byte(minimal))
	if err != nil {
		t.Fatal(err)
	}
	want := venue.Reference{
		Listings: []venue.Listing{{Ticker: "XYZ", Symbol: engine.Symbol{RoundLot: 100, LRPRefresh: 30 * time.Second, SlowPeriod: 10 * time.Second}}},
		Members:  []venue.Member{{CompID: "CUST1", Role: venue.Customer, Dialect: venue.Dialect{Version: venue.FIX42, VenueTags: true}}},
	}
	if !reflect.DeepEqual(v.Reference, want) || v.Listen != "127.0.0.1:9878" || v.CompID != "FLOORGATE" || v.Console != nil {
		t.Errorf("got %+v", v)
	}
}

func TestAPriceIsExactHoweverItIsWritten(t *testing.T) {
	for _, price := range []string{`"1020.10"`, `1020.10`, `1020.1`, `1_020.10`, `1.0201e3`, `+1020.1000`} {
		v, err := Parse("venue.toml", []byte("[[symbol]]\nname = 'XYZ'\nreference_price = "+price+"\n[[session]]\ncomp_id = 'C'"))
		if err != nil || v.Reference.Listings[0].ReferencePrice != 10_201_000 {
			t.Errorf("%s: got %+v, %v", price, v, err)
		}
	}
}

func TestASequenceResetsTimeIsTheVenuesUnlessItHasAZone(t *testing.T) {
	noon := time.Date(2009, time.July, 20, 12, 0, 0, 0, time.UTC)
	for key, want := range map[string]string{
		`"17:00"`: "19 16:00", `17:00:00`: "19 16:00", `"00:00 UTC"`: "20 00:00", `" 6:30  America/Chicago "`: "20 11:30",
	} {
		v, err := Parse("venue.toml", []byte("[schedule]\ntime_zone = 'Europe/London'\n"+minimal+"sequence_reset = "+key))
		if err != nil {
			t.Fatal(err)
		}
		if r := v.Sessions["CUST1"].SequenceReset; r.At.Latest(noon, r.Zone).UTC().Format("02 15:04") != want {
			t.Errorf("%s was last due at %v, want %s UTC", key, r.At.Latest(noon, r.Zone).UTC(), want)
		}
	}
}

func TestAFileSavedOnWindowsReadsTheSame(t *testing.T) {
	want, err := Parse("venue.toml", []byte(demo))
	if err != nil {
		t.Fatal(err)
	}
	crlf := strings.ReplaceAll(demo, "\n", "\r\n")
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, bom).NewEncoder().String(crlf)
		return text
	}
	for name, text := range map[string]string{
		"CRLF": crlf, "BOM": "\ufeff" + crlf, "code page in a comment": "# Z\xfcrich\r\n" + crlf,
		"UTF-16LE": utf16(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE": utf16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE with no mark": utf16(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		if got, err := Parse("venue.toml", []byte(text)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestAnErrorNamesTheFileTheKeyAndTheFix(t *testing.T) {
	symbol := func(keys string) string { return "[[symbol]]\nname = 'ABC'\n" + keys + "\n" + minimal }
	session := func(keys string) string { return minimal + "[[session]]\ncomp_id = 'S2'\n" + keys }
	for text, want := range map[string]string{
		symbol("round_lots = 10"):                                  `venue.toml:3: symbol.round_lots: unknown key; did you mean "round_lot"?`,
		"[fixx]\n" + minimal:                                       `venue.toml:1: fixx: unknown key; did you mean "fix"?`,
		symbol("lrp = '0,05'"):                                     `[[symbol]] "ABC": lrp: "0,05" is not a price; write it with a decimal point, as 0.05`,
		symbol("lrp = [1, 2]"):                                     `venue.toml:3: lrp: takes a single value`,
		symbol("lrp.x = 1"):                                        `lrp`,
		session("role = 'dmm'\nsymbols = 'XYZ'"):                   `symbols: cannot be read`,
		symbol("lrp = 0"):                                          `lrp: "0" is not a price`,
		symbol("lrp = 1e999999999"):                                `lrp`,
		symbol("tick = 0.00001"):                                   `tick: "0.00001" is finer than the smallest tick`,
		symbol("reference_price = 20.105"):                         `reference_price: 20.1050 is not a multiple of the tick, 0.01; move it`,
		symbol("slow_period = 10"):                                 `slow_period: "10" is not a duration from 1ms to 10000h; give it a unit`,
		symbol("slow_period = 10s"):                                `venue.toml:3: slow_period: cannot be read; put text, addresses and durations in quotes`,
		symbol("round_lot = 1.5"):                                  `round_lot: "1.5" is not a whole number`,
		symbol("allocation = 'price-tiem'"):                        `allocation: "price-tiem" is not known; did you mean "price_time"?`,
		symbol("name = 'again'"):                                   `venue.toml:3: name: is set twice`,
		symbol("lrp = “0.05”"):                                     `curly quotes`,
		"[symbol]\nname = 'XYZ'\n" + minimal:                       `double brackets`,
		minimal + "[[symbol]]\nname = 'XYZ'":                       `[[symbol]] "XYZ": name: is listed twice`,
		minimal + "[[symbol]]\nlrp = 1":                            `[[symbol]] number 2: name: is missing; add a line such as name = "XYZ"`,
		"":                                                         `there is no symbol; add a [[symbol]] table`,
		session("role = 'broker'"):                                 `role: "broker" is not known; use one of customer, floor_broker`,
		session("begin_string = 'FIX.4.3'"):                        `begin_string: "FIX.4.3" is not a version that the venue speaks`,
		session("venue_tags = 'never'"):                            `venue_tags: "never" is not known; use true or false`,
		session("sequence_reset = 'daily'"):                        `sequence_reset: "daily" is not "auto", "never", or a time such as "17:00"`,
		session("sequence_reset = '17:00 MST'"):                    `sequence_reset: "MST" is ambiguous`,
		session("sequence_reset = false"):                          `sequence_reset: "false" is not`,
		session("sequence_reset = 'never'\nreset_on_logon = true"): `sequence_reset: reset_on_logon already resets at every Logon`,
		session("symbols = ['XYZ']"):                               `symbols: applies only to role = "dmm"`,
		session("password = 'Z\xfcrich'"):                          `password: has characters in an unknown code page; save the file as UTF-8`,
		session("password = hunter2"):                              `password: cannot be read`,

		"[schedule]\nopen = '09:30'\n" + minimal:                           `[schedule]: open, close: a schedule needs both`,
		"[schedule]\nopen = '9.30'\nclose = '16:00'\n" + minimal:           `open: "9.30" is not a time of day`,
		"[schedule]\ntime_zone = 'New Yrok'\n" + minimal:                   `time_zone: "New Yrok" is not a time zone`,
		"[schedule]\nholidays = ['07/09/2009']\n" + minimal:                `holidays: "07/09/2009" is not a date`,
		symbol("primary_market = 'CUST1'"):                                 `primary_market: "CUST1" is not an away_market session`,
		session("connect = '127.0.0.1:1'"):                                 `connect: applies only to role = "away_market"`,
		session("role = 'dmm'\nsymbols = ['NOPE']"):                        `symbols: "NOPE" is not a symbol`,
		session("role = 'dmm'\n[[session]]\ncomp_id = 'S3'\nrole = 'dmm'"): `[[session]] "S3": symbols: XYZ already has a DMM, S2`,
		minimal + "[[session]]\ncomp_id = 'CUST1'":                         `comp_id: is used by two sessions`,
		"[fix]\nlisten = 9878\n" + minimal:                                 `[fix]: listen: "9878" is not a host and port`,
		"[fix]\nlisten = '0.0.0.0:9878'\n" + minimal:                       `[[session]] "CUST1": password: is needed because`,
	} {
		_, err := Parse("venue.toml", []byte(text))
		if err == nil || !strings.HasPrefix(err.Error(), "venue.toml:") || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestEveryProblemIsReportedAtOnce(t *testing.T) {
	_, err := Parse("venue.toml", []byte("[[symbol]]\nname = 'XYZ'\nlrp = 'x'\ntick = 'y'\n[[session]]\nrole = 'z'"))
	if err == nil || strings.Count(err.Error(), "venue.toml:") != 4 {
		t.Errorf("got %v, want four problems", err)
	}
}

func TestAScheduleTakesTOMLsOwnDatesAndTimes(t *testing.T) {
	v, err := Parse("venue.toml", []byte("[schedule]\ntime_zone = 'UTC'\nopen = 09:30:00\nclose = '16:00'\n"+
		"weekdays = ['Sunday', 'mon']\nholidays = [2009-11-26, '2009-09-07']\n"+minimal))
	want := calendar.Schedule{
		Zone: time.UTC, HasHours: true, Open: 9*3600 + 1800, Close: 16 * 3600,
		Weekdays: []time.Weekday{time.Sunday, time.Monday}, Holidays: []venue.Date{20090907, 20091126},
	}
	if err != nil || !reflect.DeepEqual(v.Schedule, want) {
		t.Errorf("got %+v, %v", v, err)
	}
}

func TestAFileTakesTheWordsThatEverythingElseDoes(t *testing.T) {
	v, err := Parse("venue.toml", []byte(`
[schedule]
time_zone = "EST"
open = "9:30 AM"
close = "4pm"
[[symbol]]
name = "XYZ"
reference_price = "$1,200.50"
allocation = "Price-Time"
[[session]]
comp_id = "FB1"
role = "floor-broker"
begin_string = "FIX.5.0SP2"
max_order_qty = "1,200"
max_notional = "$5,000,000"
venue_tags = "no"
sequence_reset = "5 PM ET"
[[session]]
comp_id = "CUST1"
begin_string = 4.4
`))
	if err != nil {
		t.Fatal(err)
	}
	july, l, m := v.Schedule.After(time.Date(2009, 7, 20, 12, 0, 0, 0, time.UTC)), v.Reference.Listings[0], v.Reference.Members
	got := fmt.Sprintln(july.Open.Format("15:04"), july.Close.Format("15:04"), l.ReferencePrice, l.Allocation, m[0].Role, m[0].Version, m[0].MaxQty, m[0].MaxNotional,
		m[0].VenueTags, v.Sessions["FB1"].SequenceReset.At, m[1].Version)
	if want := "13:30 20:00 1200.50 price-time floor_broker FIXT.1.1 1200 5000000 false 17:00:00 FIX.4.4\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
}
