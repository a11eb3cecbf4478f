package main

import "github.com/spf13/cobra"

func newSimulateCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "simulate",
		Short: "Test the method on data whose truth is known",
		Args:  cobra.NoArgs,
		RunE:  func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(newSimulateStudyCommand(c), newSimulateDetectionCommand(c))
	return command
}
