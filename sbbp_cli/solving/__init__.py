"""`sbbp solve`: the stages that look for a solution, and the verdict that they reach."""
