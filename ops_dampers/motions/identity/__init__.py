"""What each record is: its event, station and component, and which others were recorded with it."""
