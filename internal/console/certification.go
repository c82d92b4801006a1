package console

import (
	"net/http"

	"github.com/floorgate/floorgate/internal/rehearsal/certify"
)

var errNotCertifying = fail(http.StatusNotFound, `no client is being certified here; "gateway certify" does that`)

func (c *desk) certification(*http.Request) (certify.Status, error) {
	if c.Certification == nil {
		return certify.Status{}, errNotCertifying
	}
	return c.Certification.Status(), nil
}

func (c *desk) obey(_ *http.Request, command certify.Command) (struct{}, error) {
	if c.Certification == nil {
		return struct{}{}, errNotCertifying
	}
	return struct{}{}, c.refusalOf(c.Certification.Obey(command))
}
