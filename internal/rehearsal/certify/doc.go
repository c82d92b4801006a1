// Package certify takes a FIX client through a plan, and gives a verdict on it.
//
// The client connects to a relay in front of a sandbox, so the record has what was really
// on the wire. The relay also holds each of the client's requests until the plan is ready for it.
//
//	plan.go, pattern.go   the language of plans; the built-in ones are in plans/
//	relay.go, record.go   the wire, and what has passed on it
//	run.go, wait.go       the steps, and waiting
//	client.go             the lines that await the client's requests
//	engine.go             the lines that await its FIX engine
//	house.go              the lines in which the venue plays the other side
//	question.go           what cannot be seen on the wire
//	habits.go             what is watched for throughout, and spotters.go how
//	verdict.go, html.go   the result
package certify
