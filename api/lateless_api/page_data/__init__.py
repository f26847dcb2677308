"""What the web page needs beyond /v1. These routes ask for the key too.

They spare the page from reading dates, durations and calendars as users spell them.
"""
