"""From the bytes of a request to jobs that are ready to store."""
