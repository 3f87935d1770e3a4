"""Config → plan → trials → result folder."""
