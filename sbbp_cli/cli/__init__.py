"""The `sbbp` command. `main` declares the commands; each imports its work only when it runs."""
