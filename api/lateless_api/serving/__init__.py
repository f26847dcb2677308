"""The HTTP server under the Flask application."""
