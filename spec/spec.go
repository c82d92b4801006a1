// Package spec holds the venue's data dictionaries, in the XML form that the
// QuickFIX engines load. They list only what the venue speaks, and the gateway
// checks incoming messages against the same files.
package spec

import (
	"embed"
	"strings"
)

//go:embed *.xml
var files embed.FS

// Dictionary returns the dictionary for "FIX.4.2", "FIX.4.4", "FIXT.1.1" or
// "FIX.5.0SP2", or false if the venue does not speak that version.
func Dictionary(beginString string) ([]byte, bool) {
	xml, err := files.ReadFile(strings.ReplaceAll(beginString, ".", "") + ".xml")
	return xml, err == nil
}
