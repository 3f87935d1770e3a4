"""What a problem is, the generators of random ones, and the files that users keep theirs in."""
