"""What a director reads on a page: rounded figures, in text and tables that need no script."""
