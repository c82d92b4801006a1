package vocabulary

import (
	"fmt"
	"strings"
	"time"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"github.com/floorgate/floorgate/internal/calendar"
)

// LongestDuration is the longest that anything can be told to last.
const LongestDuration = 10_000 * time.Hour

// Duration reads one with a unit, from least to most.
func Duration(word string, least, most time.Duration) (time.Duration, error) {
	d, err := time.ParseDuration(strings.ToLower(strings.ReplaceAll(word, " ", "")))
	if err != nil || d < least || d > most {
		short := strings.NewReplacer("h0m0s", "h", "m0s", "m")
		return 0, fmt.Errorf("%q is not a duration from %v to %s; give it a unit, as in 500ms, 30s or 1h30m", word, least, short.Replace(most.String()))
	}
	return d, nil
}

// TimeOfDay reads 16:00, 16:00:00 or 4:00 PM.
func TimeOfDay(word string) (calendar.TimeOfDay, error) {
	for _, layout := range []string{"15:04", "15:04:05", "3pm", "3:04pm", "3:04:05pm"} {
		if t, err := time.Parse(layout, strings.ToLower(strings.ReplaceAll(word, " ", ""))); err == nil {
			return calendar.TimeOfDay(t.Hour()*3600 + t.Minute()*60 + t.Second()), nil
		}
	}
	return 0, fmt.Errorf("%q is not a time of day such as 09:30, 16:00:00 or 4:00pm", word)
}

// A market's clock follows the summer, so a zone's short name stands for its place and not for a fixed offset.
var (
	zoneNames = map[string][]string{
		"America/New_York":    {"est", "edt", "et", "eastern", "eastern_time", "new_york"},
		"America/Chicago":     {"cdt", "ct", "central", "central_time", "chicago"},
		"America/Denver":      {"mdt", "mt", "mountain", "mountain_time", "denver"},
		"America/Los_Angeles": {"pst", "pdt", "pt", "pacific", "pacific_time", "los_angeles"},
		"Europe/London":       {"london"},
		"UTC":                 {"utc", "gmt", "z"},
	}
	ambiguousZones = map[string]string{
		"mst": "America/Denver, or America/Phoenix for no summer time", "cst": "America/Chicago or Asia/Shanghai",
		"bst": "Europe/London or Asia/Dhaka", "ist": "Asia/Kolkata, Europe/Dublin or Asia/Jerusalem",
	}
)

// Zone reads a time zone.
func Zone(word string) (*time.Location, error) {
	name := strings.TrimSpace(word)
	if choices, ok := ambiguousZones[Fold(name)]; ok {
		return nil, fmt.Errorf("%q is ambiguous: write %s", word, choices)
	}
	for place, names := range zoneNames {
		if _, err := Choice(name, names...); err == nil {
			name = place
		}
	}
	zone, err := time.LoadLocation(name)
	if err != nil {
		titled := cases.Title(language.English).String(strings.ReplaceAll(name, "_", " "))
		zone, err = time.LoadLocation(strings.ReplaceAll(titled, " ", "_"))
	}
	if err != nil || name == "" {
		return nil, fmt.Errorf(`%q is not a time zone; use a name such as "America/New_York" or "UTC"`, word)
	}
	return zone, nil
}
