"""What follows from the demands to come. Plans and the next steps both use it."""
