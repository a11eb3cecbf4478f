package main

import (
	"errors"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// TestMain lets the test binary stand in for eegpipe, so that tests see real exit codes and signals.
func TestMain(m *testing.M) {
	if os.Getenv("EEGPIPE_TEST_AS_MAIN") != "" {
		main()
	}
	os.Exit(m.Run())
}

// outcome is how a command ended.
type outcome struct {
	stdout, stderr string
	code           int
}

// process is a command that can be started, and signalled while it runs.
type process struct {
	*exec.Cmd
	stdout, stderr strings.Builder
}

func newProcess(t *testing.T, dir string, args ...string) *process {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	p := &process{Cmd: exec.CommandContext(t.Context(), self, args...)}
	p.Dir, p.Env = dir, append(os.Environ(), "EEGPIPE_TEST_AS_MAIN=1", "GORACE=atexit_sleep_ms=0")
	p.Stdout, p.Stderr = &p.stdout, &p.stderr
	return p
}

// ended takes the error of Run or Wait.
func (p *process) ended(t *testing.T, err error) outcome {
	t.Helper()
	if err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Fatal(err)
	}
	return outcome{p.stdout.String(), p.stderr.String(), p.ProcessState.ExitCode()}
}

// eegpipe runs a command in a folder.
func eegpipe(t *testing.T, dir string, args ...string) outcome {
	t.Helper()
	p := newProcess(t, dir, args...)
	return p.ended(t, p.Run())
}

// want checks the exit code, and that each text is on standard output or error.
func (o outcome) want(t *testing.T, code int, texts ...string) outcome {
	t.Helper()
	if o.code != code {
		t.Fatalf("exit code %d, want %d\n%s%s", o.code, code, o.stdout, o.stderr)
	}
	for _, text := range texts {
		if !strings.Contains(o.stdout+o.stderr, text) {
			t.Errorf("the output lacks %q:\n%s%s", text, o.stdout, o.stderr)
		}
	}
	return o
}
