package calendar

import (
	"fmt"
	"testing"
	"time"

	"github.com/floorgate/floorgate/internal/venue"
)

func at(text string) TimeOfDay {
	t, _ := time.Parse("15:04", text)
	return TimeOfDay(t.Hour()*3600 + t.Minute()*60)
}

func TestTradingDays(t *testing.T) {
	nyse := Schedule{HasHours: true, PreOpen: at("07:30"), Open: at("09:30"), Close: at("16:00"), Holidays: []venue.Date{20090907}}
	london, _ := time.LoadLocation("Europe/London")
	// In 2009 New York's clocks went forward on 8 March and back on 1 November, at 02:00; London's on 29 March and 25 October, at 01:00 UTC.
	for _, c := range []struct {
		name        string
		schedule    Schedule
		after, want string // in UTC
	}{
		{"mid-session", nyse, "07-20 15:00", "20090720 07-20 13:30 to 07-20 20:00"},
		{"at the close", nyse, "07-20 20:00", "20090721 07-21 13:30 to 07-21 20:00"},
		{"before spring", nyse, "03-06 12:00", "20090306 03-06 14:30 to 03-06 21:00"},
		{"over spring", nyse, "03-06 21:00", "20090309 03-09 13:30 to 03-09 20:00"},
		{"over autumn", nyse, "10-30 20:00", "20091102 11-02 14:30 to 11-02 21:00"},
		{"over Labor Day", nyse, "09-04 20:00", "20090908 09-08 13:30 to 09-08 20:00"},
		{"always open, 23 hours", Schedule{}, "03-08 12:00", "20090308 03-08 05:00 to 03-09 04:00"},
		{"always open, 25 hours", Schedule{}, "11-01 04:00", "20091101 11-01 04:00 to 11-02 05:00"},
		{"rolling at 17:00", Schedule{Close: at("17:00")}, "07-20 21:00", "20090721 07-20 21:00 to 07-21 21:00"},
		{"rolling in the skipped hour", Schedule{Close: at("02:30")}, "03-08 01:00", "20090308 03-07 07:30 to 03-08 07:00"},
		{"rolling in the repeated hour", Schedule{Close: at("01:30")}, "11-01 01:00", "20091101 10-31 05:30 to 11-01 05:30"},
		{"London's skipped hour", Schedule{Zone: london, Close: at("01:30")}, "03-28 12:00", "20090329 03-28 01:30 to 03-29 01:00"},
		{"London's repeated hour", Schedule{Zone: london, Close: at("01:30")}, "10-24 12:00", "20091025 10-24 00:30 to 10-25 00:30"},
	} {
		const layout = "01-02 15:04"
		after, _ := time.Parse("2006-"+layout, "2009-"+c.after)
		day := c.schedule.After(after)
		if got := fmt.Sprintf("%d %s to %s", day.Date, day.Open.Format(layout), day.Close.Format(layout)); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestPrimaryUntilIsNewYorkTimeWhereverTheVenueIs(t *testing.T) {
	s := Schedule{Zone: time.UTC, HasHours: true, Open: at("08:00"), Close: at("20:00")}
	for month, want := range map[time.Month]string{time.January: "14:45", time.July: "13:45"} {
		if got := s.After(time.Date(2009, month, 20, 9, 0, 0, 0, time.UTC)).PrimaryUntil.Format("15:04"); got != want {
			t.Errorf("%v: got %s, want %s", month, got, want)
		}
	}
}
