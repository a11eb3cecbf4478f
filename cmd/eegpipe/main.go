// Command eegpipe finds the sources in EEG recorded under photic stimulation.
// Run `eegpipe help` for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

// The exit codes, which scripts rely on.
const (
	exitDone        = 0
	exitFailed      = 1
	exitUsage       = 2
	exitPartial     = 3
	exitInterrupted = 130
)

// grace is how long an interrupted command may take to wind down. Results are
// renamed into place whole, so leaving earlier loses nothing.
const grace = 500 * time.Millisecond

// usageError is a mistake in the arguments or the config.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// partialError says that some results failed and the rest are written.
type partialError struct{ error }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	code := execute(ctx, &console{out: os.Stdout, err: os.Stderr})
	stop()
	os.Exit(code)
}

func execute(ctx context.Context, c *console) int {
	root, started := newRootCommand(c), false
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	done := make(chan error, 1)
	go func() {
		command, err := root.ExecuteContextC(ctx)
		if err != nil && !started {
			err = usageError{fmt.Errorf("%w\nSee `%s --help`", err, command.CommandPath())}
		}
		done <- err
	}()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		select {
		case err = <-done:
		case <-time.After(grace):
		}
	}
	if ctx.Err() != nil {
		c.fail("interrupted; any finished results are kept")
		return exitInterrupted
	}
	if err != nil {
		c.fail(err.Error())
	}
	return exitCode(err)
}

func exitCode(err error) int {
	switch {
	case err == nil:
		return exitDone
	case errors.As(err, new(usageError)):
		return exitUsage
	case errors.As(err, new(partialError)):
		return exitPartial
	default:
		return exitFailed
	}
}
