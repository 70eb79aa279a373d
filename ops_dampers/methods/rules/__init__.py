"""Rules on how many dampers stand in a storey, and keeping them where sizes are free."""
