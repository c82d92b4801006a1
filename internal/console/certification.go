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

func (c *desk) obey(r *http.Request) (struct{}, error) {
	command, err := readJSON[certify.Command](r)
	switch {
	case c.Certification == nil:
		return struct{}{}, errNotCertifying
	case err != nil:
		return struct{}{}, err
	}
	return struct{}{}, c.refusalOf(c.Certification.Obey(command))
}
