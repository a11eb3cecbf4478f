package main

import "github.com/spf13/cobra"

func newDemoCommand(*console) *cobra.Command { return &cobra.Command{Use: "demo"} }
