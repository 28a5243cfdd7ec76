"""From statements to a `Network`: the values that the input lacks are derived here."""
