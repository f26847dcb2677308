"""Users' text: quoted in messages, cut to a width, and measured before it is parsed."""
