package recording

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/floorgate/floorgate/engine"
)

func describe(file string) string {
	events, err := Read([]byte(file))
	if err == nil {
		err = Check(events, engine.Symbol{})
	}
	if err != nil {
		return err.Error()
	}
	var all []string
	for _, e := range events {
		all = append(all, fmt.Sprint(e.At, " ", e.Level, " ", e.Offer))
	}
	return strings.Join(all, ", ")
}

func TestQuotesAsSpreadsheetsSaveThem(t *testing.T) {
	const plain = "time,bid,offer,bid_size,offer_size\n09:30:00,999.99,1000.05,1200,300\n13:00:01.5,1000,1000.1,100,200\n"
	var wide, zipped bytes.Buffer
	for _, unit := range utf16.Encode([]rune("\ufeff" + strings.ReplaceAll(plain, ",", "\t"))) {
		wide.Write([]byte{byte(unit), byte(unit >> 8)})
	}
	z := gzip.NewWriter(&zipped)
	if _, err := z.Write([]byte(plain)); err != nil || z.Close() != nil {
		t.Fatal("cannot zip")
	}
	for name, file := range map[string]string{
		"a title, and exponents": "Quotes for 20 July\n\ntime;bid;offer;bid_size;offer_size\n20 Jul 2009 9:30;9,9999E+02;1000,05;1,2E+03;300\n20 Jul 2009 13:00:01,5;1000;1000,1;100;200",
		"plain":                  plain, "UTF-16 with tabs": wide.String(), "gzipped": zipped.String(),
		"no headings, in seconds":              "34200,999.99,1000.05,1200,300\n46801.5,1000,1000.1,100,200",
		"Windows, with blank rows and columns": "\ufeffTime,Bid,Ask,Bid Size,Ask Size,,\r\n,,,,,,\r\n9:30:00 AM,$999.99 ,\"$1,000.05\",\"1,200\",300.00,,\r\n1:00:01.500 PM,\"1,000.00\",1000.10,100,200,,\r\n\r\n",
		"European":                             "sep=;\nTime;Bid;Offer;Bid size;Offer size\n20.07.2009 09:30;999,99;1.000,05;1.200;300\n20.07.2009 13:00:01,5;1000;1 000,10;100;200\n",
		"other columns, in another order":      "# from a vendor\nDate,Time,Symbol,BidSize,BidPx,AskSize,AskPx (USD)\n7/20/2009,9:30,X,1200,999.99,300,1000.05\n7/20/2009,13:00:01.5,X,100,1000,200,1000.1\n",
		"ISO times, typed with spaces":         "timestamp, bid, ask, bsize, asize\r2009-07-20T09:30:00Z, 999.99, 1000.05, 1200, 300\r2009-07-20T13:00:01.5Z, 1000, 1000.1, 100, 200\r",
	} {
		if got, want := describe(file), "9h30m0s {999.99 1200} {1000.05 300}, 13h0m1.5s {1000.00 100} {1000.10 200}"; got != want {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestWhatMayBeLeftOutAndWhatIsNamedByLine(t *testing.T) {
	const first = "time,bid,offer,bid_size,offer_size\n\n9:30,20,20.05,100,100\n"
	for file, want := range map[string]string{
		"9:30,20,20.05":                                      "9h30m0s {20.00 100} {20.05 100}",
		"9:30,,20.05,,200":                                   "9h30m0s {0.00 0} {20.05 200}",
		"30:00.5,20,20.05,0,200":                             "30m0.5s {0.00 0} {20.05 200}",
		"34200,5;1;11;100;200000;-1":                         "9h30m0.5s {20.00 100} {0.00 0}",
		"a,b,c,d,e,f\n1.5,7,0,0,-1,-1":                       "1.5s {-0.0001 0} {0.00 0}",
		"":                                                   "no rows",
		"time,bid,offer":                                     "no rows",
		"PK\x03\x04":                                         "save the sheet as CSV",
		"when,bid,offer\n9:30,20,21":                         "line 1: the headings must be",
		"time,bid,size,ask,size\n1,2,3,4,5":                  `line 1: the heading "size"`,
		"time,bid,ask,offer\n1,2,3,4":                        `line 1: the headings "ask" and "offer"`,
		first + "9:31,twenty,20.05,100,100":                  `line 4: the bid, "twenty"`,
		first + "9:31,20,20.05,100,1.5":                      `line 4: the offer's size, "1.5"`,
		first + "9:31,20,20.05,100":                          `line 4: the offer's size, ""`,
		first + "9:31,20,20.05":                              `line 4: the bid's size, ""`,
		first + "9:31,20,20.05,1,200,100":                    "line 4: it has 6 columns",
		"0.395833333,20,20.05\n0.5,20,20.05":                 "line 1: its time looks like",
		"1,20.010000000000002,20.049999999999997,1\xa0200,1": "1s {20.01 1200} {20.05 1}",
		"time,bid,offer\nn/a,n/a,n/a":                        `line 2: "n/a" is not a time`,
		"1,1,1.6E+07,100,200000,1":                           `line 1: "1.6E+07" in column 3`,
		first + "9:31,20":                                    "line 4: it needs",
		first + "25:00,20,20.05,100,100":                     `line 4: "25:00" is not a time`,
		first + "9:29,20,20.05,100,100":                      "line 4: its time, 09:29:00, is before",
		first + "9:31,20.05,20.05,100,100":                   "line 4: the bid, 20.05, is not below",
		first + "9:31,20.005,20.05,100,100":                  "line 4: 20.0050 is not a multiple",
		first + "9:31,-20,20.05,100,100":                     `line 4: the bid, "-20"`,
		"1,1,11,100,200000,1\n2,9,1,1,1,1":                   "line 2: a LOBSTER row",
		"1,1,11,100,200000,1\n2,1,12,100,20":                 `line 2: "" in column 6`,
	} {
		if got := describe(file); !strings.Contains(got, want) {
			t.Errorf("%q: %s, want %s", file, got, want)
		}
	}
}
