"""From a config to a checked plan: every case and method, and all that their numbers depend on."""
