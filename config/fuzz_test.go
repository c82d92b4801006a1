package config

import (
	"strings"
	"testing"
	"time"
)

func FuzzParse(f *testing.F) {
	f.Add([]byte(demo))
	_, tables, _ := strings.Cut(demo, "[fix]")
	f.Add([]byte(strings.NewReplacer("# ", "", "tls_", "# ", "password_", "# ").Replace("[fix]" + tables)))
	f.Add([]byte(demo + demoCluster))
	f.Add([]byte("[schedule]\nopen = 09:30:00\nclose = '16:00'\nweekdays = ['Mon']\nholidays = [2009-09-07]\n" + minimal + "price_collar = '5%'"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if strings.Contains(strings.ToLower(strings.ReplaceAll(string(data), "\x00", "")), "tls_") {
			t.Skip("it would read whichever files it names")
		}
		v, err := Parse("fuzz.toml", data)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "fuzz.toml:") {
				t.Fatalf("the error does not name the file: %v", err)
			}
			return
		}
		for _, l := range v.Reference.Listings {
			if err := l.Validate(); err != nil {
				t.Fatalf("a symbol passed that the engine refuses: %v", err)
			}
		}
		now := time.Date(2009, time.March, 8, 0, 0, 0, 0, time.UTC)
		if day := v.Schedule.After(now); !day.Close.After(now) || day.Open.Before(day.Begin) || day.Close.Before(day.Open) {
			t.Fatalf("the schedule gives %+v", day)
		}
	})
}
