"""Dates, durations and calendars, the engine's ticks, and the way back to users' units."""
