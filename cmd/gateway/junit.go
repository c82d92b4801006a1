package main

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"os"
	"strings"

	"github.com/floorgate/floorgate/acceptance"
)

type junitSuite struct {
	XMLName  xml.Name    `xml:"testsuite"`
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Skipped  int         `xml:"skipped,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Class   string     `xml:"classname,attr"`
	Name    string     `xml:"name,attr"`
	Seconds string     `xml:"time,attr"`
	Failure *junitNote `xml:"failure"`
	Skipped *junitNote `xml:"skipped"`
	Output  string     `xml:"system-out,omitempty"`
}

type junitNote struct {
	Message string `xml:"message,attr"`
	Detail  string `xml:",chardata"`
}

func writeJUnit(path string, results []acceptance.Result) error {
	suite := junitSuite{Name: "floorgate", Tests: len(results)}
	_, suite.Failures, suite.Skipped = tally(results)
	for _, r := range results {
		c := junitCase{Class: r.File, Name: cmp.Or(r.Name, r.File), Seconds: fmt.Sprintf("%.3f", r.Took.Seconds())}
		if r.Err != nil {
			headline, _, _ := strings.Cut(r.Err.Error(), "\n")
			c.Failure, c.Output = &junitNote{headline, r.Err.Error()}, r.Transcript
		} else if r.Skipped != "" {
			c.Skipped = &junitNote{Message: r.Skipped}
		}
		suite.Cases = append(suite.Cases, c)
	}
	report, err := xml.MarshalIndent(struct {
		XMLName xml.Name `xml:"testsuites"`
		Suite   junitSuite
	}{Suite: suite}, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(path, []byte(xml.Header+string(report)+"\n"), 0o644)
}
