package cluster

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/rs/zerolog"
)

// libraryLog routes Raft's messages to ours. It reports each retry to a node
// that is down, and watchPeers says so once, so only its other errors are above debug.
func libraryLog(log zerolog.Logger) hclog.Logger {
	intercept := hclog.NewInterceptLogger(&hclog.LoggerOptions{Output: io.Discard, Level: hclog.Off})
	intercept.RegisterSink(&sink{log, log.Sample(&zerolog.BurstSampler{Burst: 5, Period: 10 * time.Second})})
	return intercept
}

type sink struct{ log, sampled zerolog.Logger }

func (s *sink) Accept(_ string, level hclog.Level, message string, args ...any) {
	event := s.log.Debug()
	if text := fmt.Sprint(message, args); level >= hclog.Error && !slices.ContainsFunc(routine, func(r string) bool { return strings.Contains(text, r) }) {
		event = s.sampled.Warn()
	}
	for i := 0; i+1 < len(args) && event.Enabled(); i += 2 {
		event.Str(fmt.Sprint(args[i]), fmt.Sprint(args[i+1]))
	}
	event.Msg("raft: " + message)
}

var routine = []string{
	"failed to heartbeat", "failed to appendEntries", "failed to pipeline", "failed to start pipeline", "failed to make requestVote",
	"failed to decode incoming", "failed to accept", "failed to get log", "failed to flush", errNotNow.Error(),
}
