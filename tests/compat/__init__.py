"""What each release promised, in a folder named after it, and the means to compare it."""
