// Floor is the least that a durable answer can cost: one loopback round trip,
// and one sync. It speaks just enough FIX for "gateway bench" to time it exactly
// as it times the gateway, and writes over space that is already allocated,
// which is the cheapest kind of sync.
//
// Usage: floor ADDRESS FILE
package main

import (
	"log"
	"net"
	"os"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/wire"
)

const (
	fileSize   = 16 << 20
	recordSize = 512 // about what the gateway journals for an order
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: floor ADDRESS FILE")
	}
	file, err := vfs.Default.Create(os.Args[2], vfs.WriteCategoryUnspecified)
	check(err)
	for range fileSize / 4096 {
		_, err = file.Write(make([]byte, 4096))
		check(err)
	}
	check(file.Sync())
	listener, err := net.Listen("tcp", os.Args[1])
	check(err)
	for {
		conn, err := listener.Accept()
		check(err)
		serve(fixclient.Over(conn, fixclient.Options{Sender: "FLOOR", NextOut: 1}), file)
		check(conn.Close())
	}
}

func serve(c *fixclient.Client, file vfs.File) {
	record := make([]byte, recordSize)
	var m wire.Fields
	var answer wire.Body
	for offset := int64(0); ; offset = (offset + recordSize) % fileSize {
		var err error
		if m, err = c.Next(m); err != nil || m.Is(tag.MsgType, "5") {
			return
		}
		_, err = file.WriteAt(record, offset)
		check(err)
		check(file.SyncData())
		answer = answer[:0]
		answer.String(tag.ClOrdID, m.String(tag.ClOrdID))
		answer.String(tag.TestReqID, m.String(tag.TestReqID))
		check(c.Send(map[string]string{"A": "A", "D": "8", "1": "0"}[m.String(tag.MsgType)], answer))
	}
}
