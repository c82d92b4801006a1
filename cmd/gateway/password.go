package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/crypto/bcrypt"
	"golang.org/x/term"

	"github.com/floorgate/floorgate/internal/textfile"
)

func newHashPassword() *cobra.Command {
	return &cobra.Command{
		Use:   "hash-password",
		Short: "Read a password from standard input, and print a session's password_hash line",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			typed, err := readPassword(c.InOrStdin())
			if err != nil {
				return err
			}
			password := strings.TrimRight(textfile.Decode(typed), "\n")
			if password == "" || strings.Contains(password, "\n") {
				return errors.New("give one password, on one line")
			}
			hash, err := bcrypt.GenerateFromPassword([]byte(password), bcrypt.DefaultCost)
			if err == nil {
				_, err = fmt.Fprintf(c.OutOrStdout(), "password_hash = %q\n", hash)
			}
			return err
		},
	}
}

func readPassword(in io.Reader) ([]byte, error) {
	if in != os.Stdin || !isTerminal(os.Stdin) {
		return io.ReadAll(io.LimitReader(in, 4<<10))
	}
	fmt.Fprint(os.Stderr, "Password: ")
	defer fmt.Fprintln(os.Stderr)
	return term.ReadPassword(int(os.Stdin.Fd()))
}
