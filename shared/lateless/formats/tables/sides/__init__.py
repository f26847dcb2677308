"""The tables beside that of the tasks: people, days off, set-ups and links."""
