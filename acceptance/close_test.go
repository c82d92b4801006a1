package acceptance

import "testing"

func TestTheLaterTypesAndTheCutOffsOutlastARestartAndAreExplained(t *testing.T) {
	t.Parallel()
	const tables = withConsole + nyseHours + "on_close_cutoff = '15:40'\nd_quote_cutoff = '3:59:50 PM'\n[rehearsal]\ndrills = true\n" +
		"[[symbol]]\nname = 'XYZ'\nreference_price = 20\nimprovement_tick = 0.001\n"
	p := newProcess(t, configure(tables, "CUST1", "CUST2\ncancel_on_disconnect = true"))
	p.args = append(p.args, "--clock", "2009-07-20T15:00")
	send := "send --config venue.toml --addr " + p.address
	p.start().run(send+" CUST1 <<<b buy 500 @20\na sell 100 @20.10\np buy 100 @20.004\nm buy 100 mid\nx sell 200 stop 20.00", 0, "stop=20.00")
	p.logon("CUST2").order("moc buy 900 close").order("day buy 100 @19").expect("150=0", "150=0")
	p.run("drill --data data clock 15:45", 0)
	p.run("reload --data data", 0)

	for _, stop := range []func(){p.kill, p.terminate} { // from the records, and from a checkpoint
		stop()
		p.start().run(send+" CUST1 buy 100 moc", 1, "only a sell can offset the imbalance, which was 800 shares to buy")
		p.run(send+" CUST2 cancel moc", 1, "the cut-off for orders on close has passed")
		p.run(send+" CUST2 status day", 0, "canceled") // on disconnect, which the order on close outlasts
		p.run(send+" CUST1 status x", 0, "has not been elected")
	}
	p.run(send+" CUST2 s sell 300 @20", 0, "100 @20.05", "100 @20.0040", "100 @20.00 ")
	explain := "explain --data data CUST1 "
	p.run(explain+"x", 0, "sell 200 stop=20.00", "Held off the book with 200 shares, for a trade at or below 20.00", "Elected by a trade at 20.00", "200 @20.00 with CUST1 b")
	p.run(explain+"m", 0, "buy 100 midpoint", "Rests with 100 shares at 20.05, 0 displayed", "100 @20.05 with CUST2 s")
	p.run(explain+"p", 0, "Price Improving order it is displayed at 20.00")
	p.run("journal trades --data data --format csv", 0, ",100,20.0040,CUST1,p,")
	p.run("journal scenario --data data --symbol XYZ", 0, "on_close_cutoff=15:40:00 d_quote_cutoff=15:59:50", "improvement_tick=0.0010", "sell 200 stop=20.00")

	p.writeFile("late.toml", configure(nyseHours+"on_close_cutoff = '16:10'\n[[symbol]]\nname = 'A'\nimprovement_tick = 0.003\n", "CUST1"))
	p.run("serve --config late.toml", 1, "on_close_cutoff: 16:10:00 must be after the open and before the close", "improvement_tick: 0.0030 does not divide the tick, 0.01")
}

func TestALateCutOffDoesNotDelayTheClosingIndication(t *testing.T) {
	t.Parallel()
	p := newProcess(t, configure(withConsole+nyseHours+"on_close_cutoff = '15:58'\n", "CUST1"))
	p.args = append(p.args, "--clock", "2009-07-20T15:52")
	p.start().api("data").call("GET /api/venue", 200, `"stage":"pre-close"`)
}
