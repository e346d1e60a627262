"""What a pour is, and how a pour file is read."""
