package lab

import (
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/pwsrx/pwsrx/event"
)

type junitSuites struct {
	XMLName xml.Name   `xml:"testsuites"`
	Name    string     `xml:"name,attr"`
	Suite   junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Seconds  float64     `xml:"time,attr"`
	Date     string      `xml:"timestamp,attr,omitempty"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr"`
	Text    string `xml:",chardata"`
}

// WriteJUnit writes a test case for the verdict, and one for each code among the
// findings. Those that failed the verdict are failures. An inconclusive verdict is an error.
func (r *Report) WriteJUnit(out io.Writer) error {
	const class = "pwsrx.check"
	words := strings.TrimSpace(VerdictInWords(r.Verdict))
	headline, _, _ := strings.Cut(words, "\n")
	suite := junitSuite{Name: r.Signal, Seconds: seconds(r.check.endS)}
	if start := r.check.stamps.at(0).Time; !start.IsZero() {
		suite.Date = start.UTC().Format(time.RFC3339)
	}
	verdict := junitCase{Class: class, Name: "verdict"}
	switch problem := (&junitProblem{headline, r.Outcome(), words}); {
	case r.Verdict.Pass:
		verdict.Output = words
	case r.Verdict.Inconclusive:
		verdict.Error, suite.Errors = problem, 1
	default:
		verdict.Failure, suite.Failures = problem, 1
	}
	suite.Cases = append(suite.Cases, verdict)
	findings := r.Findings()
	for _, first := range findings {
		if slices.ContainsFunc(suite.Cases, func(c junitCase) bool { return c.Name == first.Code }) {
			continue
		}
		c := junitCase{Class: class, Name: first.Code, Output: allOf(findings, first.Code)}
		if verdict.Failure != nil && slices.Contains(r.Verdict.Errors, first.Code) {
			c.Failure, c.Output = &junitProblem{first.Message, first.Code, c.Output}, ""
			suite.Failures++
		}
		suite.Cases = append(suite.Cases, c)
	}
	suite.Tests = len(suite.Cases)
	document, err := xml.MarshalIndent(junitSuites{Name: Generator, Suite: suite}, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(out, "%s%s\n", xml.Header, document)
	}
	return err
}

func allOf(findings []event.Finding, code string) string {
	var text strings.Builder
	for _, f := range findings {
		if f.Code == code {
			fmt.Fprintf(&text, "%s: %s\n%s\n", f.Level, f.Message, strings.TrimSpace(f.Fix+" "+f.Clause))
		}
	}
	return text.String()
}
