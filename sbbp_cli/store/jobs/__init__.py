"""What a job keeps in a result folder while it works: its finished runs, its lock and its progress."""
