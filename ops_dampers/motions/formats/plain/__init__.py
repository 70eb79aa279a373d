"""Records as plain numbers, under whatever titles people give them."""
