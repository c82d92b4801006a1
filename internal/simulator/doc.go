// Package simulator has only tests. They drive the sequencer, the journal and
// the engine with many clients, every order type, disconnects, crashes, time and
// the operator's interventions, while an auditor that knows nothing of the engine
// checks what the clients saw.
//
// A run is decided by its seed alone. To repeat or lengthen one:
//
//	go test ./internal/simulator -seed 17 -seeds 1
//	go test ./internal/simulator -seeds 500 -timeout 1h -v
package simulator
