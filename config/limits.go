package config

import "github.com/floorgate/floorgate/internal/settings"

type limitsTable struct {
	MaxMessageBytes value `toml:"max_message_bytes"`
	MaxConnecting   value `toml:"max_connecting"`
	LogonTimeout    value `toml:"logon_timeout"`
	StallTimeout    value `toml:"stall_timeout"`
	MaxAboveGap     value `toml:"max_above_gap"`
	MaxBacklogBytes value `toml:"max_backlog_bytes"`
}

type journalTable struct {
	CheckpointBytes value `toml:"checkpoint_bytes"`
	KeepDays        value `toml:"keep_days"`
	CrowdBytes      value `toml:"crowd_bytes"`
}

func (c *checker) readLimits(v *settings.Venue, t *limitsTable) {
	c.table = "[limits]"
	v.Limits = settings.Limits{
		MaxMessage:   int(c.count("max_message_bytes", t.MaxMessageBytes, 16<<20)),
		MaxWaiting:   int(c.count("max_connecting", t.MaxConnecting, 1<<16)),
		LogonTimeout: c.duration("logon_timeout", t.LogonTimeout),
		StallTimeout: c.duration("stall_timeout", t.StallTimeout),
		MaxAboveGap:  int(c.count("max_above_gap", t.MaxAboveGap, 1<<20)),
		MaxBacklog:   int(c.count("max_backlog_bytes", t.MaxBacklogBytes, 1<<30)),
	}
}

func (c *checker) readJournal(v *settings.Venue, t *journalTable) {
	c.table = "[journal]"
	v.Journal.CheckpointEvery = int(c.count("checkpoint_bytes", t.CheckpointBytes, 1<<30))
	v.Journal.CrowdBytes = int(c.count("crowd_bytes", t.CrowdBytes, 1<<40))
	v.Journal.KeepDays = int(c.count("keep_days", t.KeepDays, 100_000))
}
