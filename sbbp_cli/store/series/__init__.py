"""The stored trials of one method on one case: what they say of a measure, and when two may be compared."""
