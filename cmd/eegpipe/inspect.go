package main

import "github.com/spf13/cobra"

func newInspectCommand(*console) *cobra.Command { return &cobra.Command{Use: "inspect"} }
