package main

import (
	"github.com/spf13/cobra"

	"github.com/eegpipe/eegpipe/internal/config"
)

func newSchemaCommand(c *console) *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the config's JSON Schema, for editors",
		Long: `Print the config's JSON Schema. With it, an editor completes and checks keys:

  eegpipe schema > config.schema.json

and make this the first line of the config:

  # yaml-language-server: $schema=config.schema.json`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			_, err := c.out.Write(config.Schema())
			return err
		},
	}
}
