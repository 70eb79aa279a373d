"""What a design is judged by: its peaks under records, or one of three criteria of the linear frame."""
