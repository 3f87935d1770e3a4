"""What the files of a result folder hold, and how each is written as bytes and read again."""
